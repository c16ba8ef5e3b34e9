// A compiler from JavaScript to JavaScript that changes nothing, but for the one fault that FAULT names.
// Each fault is of a kind that a real compiler has had.

const acorn = require("acorn");

const isNode = (value) => typeof value?.type === "string";
const isFunction = (node) => node.type.includes("Function");
const children = (node) => Object.values(node).flat().filter(isNode);
const holds = (node, test) => test(node) || children(node).some((child) => holds(child, test));
const onlyStatement = (node) => (node.type === "BlockStatement" && node.body.length === 1 ? node.body[0] : node);

// Each gives the new text of `node`, or nothing. `text` gives that of a part, and `around` has the enclosing nodes.
const faults = {
  // Two operands with one text are taken to have one type, although their effects may tell them apart.
  "like-operands"(node, text) {
    if (["===", "!=="].includes(node.operator) && text(node.left) === text(node.right)) {
      return `(${text(node.left)}) ${node.operator.slice(0, 2)} (${text(node.right)})`;
    }
  },

  // An outer variable that is declared with no value is taken to have none each time that a function tests it.
  "guard-dropped"(node, text, around) {
    if (node.type !== "IfStatement" || node.alternate || !around.some(isFunction)) return;
    const { operator, left, right } = node.test;
    if (operator !== "==" || text(right) !== "null") return;
    const assignment = onlyStatement(node.consequent).expression;
    const declares = (other) => other.type === "VariableDeclarator" && other.id.name === left.name;
    const isBlank = (other) => declares(other) && !other.init;
    const inner = around.findLastIndex(isFunction);
    const declarations = around.slice(0, inner).flatMap(children).flatMap((other) => other.declarations ?? []);
    const isParameter = around.some((other) => other.params?.some((param) => holds(param, (part) => part.name === left.name)));
    const isOuterBlank = declarations.some(isBlank) && !holds(around[inner], declares) && !isParameter;
    if (assignment?.operator === "=" && text(assignment.left) === left.name && isOuterBlank) {
      return text(node.consequent);
    }
  },

  // An array is taken to be unchanged by a method, if a conditional chooses it as the receiver.
  "conditional-receiver"(node, text) {
    if (node.type === "CallExpression" && node.callee.object?.type === "ConditionalExpression") {
      const copy = `((a) => (Array.isArray(a) ? [...a] : a))(${text(node.callee.object)})`;
      const method = node.callee.computed ? `[${text(node.callee.property)}]` : `.${node.callee.property.name}`;
      return `${copy}${method}(${node.arguments.map((argument) => `(${text(argument)})`).join(", ")})`;
    }
  },

  // A function in the first clause of a loop shares its variables with all turns.
  "shared-loop-head"(node, text, around) {
    const isLabelled = around.at(-1).type === "LabeledStatement";
    if (node.type === "ForStatement" && node.init?.kind === "let" && holds(node.init, isFunction) && !isLabelled) {
      return `{ ${text(node.init)}; for (; ${text(node.test)}; ${text(node.update)}) ${text(node.body)} }`;
    }
  },
};

function compile(source) {
  const fault = faults[process.env.FAULT] ?? (() => undefined);
  const original = (node) => (node ? source.slice(node.start, node.end) : "");
  const rewritten = (node, around) => {
    const changed = around.length > 0 && fault(node, original, around);
    if (changed) return changed;
    let result = "";
    let position = node.start;
    for (const child of children(node).sort((a, b) => a.start - b.start)) {
      if (child.start < position) continue;
      result += source.slice(position, child.start) + rewritten(child, [...around, node]);
      position = child.end;
    }
    return result + source.slice(position, node.end);
  };
  return rewritten(acorn.parse(source, { ecmaVersion: "latest" }), []);
}

const usualGlobals = new Set(Object.keys(globalThis));

// Wrong code may assign a name that is not declared, and the next program must not see that.
function run(source) {
  for (const name of Object.keys(globalThis)) {
    if (!usualGlobals.has(name)) delete globalThis[name];
  }
  new Function(compile(source))();
}
