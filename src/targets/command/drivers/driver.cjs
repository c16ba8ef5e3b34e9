// Loads FILE once, and then makes a call in it for each request.
//
// A request is a call and a program, each a JSON string on a line. The call writes to the real streams. Then a mark goes
// to each stream, and after the one on standard output a line of JSON with the call's value, its exception or its exit
// status. With no call, the program `definitions` gives what the file defines, and any other gives nothing.

"use strict";
const fs = require("fs");
const Module = require("module");
const readline = require("readline");
const { pathToFileURL } = require("url");
const { inspect } = require("util");

const MOST_TEXT = 4000;
const MARK = "\0bigstep";
// Comments and strings may stand before the directive.
const STRICT = /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/|"[\w ]*";?|'[\w ]*';?)*?(["'])use strict\1/;
const file = process.argv[2];
const [toStdout, toStderr] = [process.stdout, process.stderr].map((stream) => stream.write.bind(stream));
const requests = readline.createInterface({ input: process.stdin, crlfDelay: Infinity })[Symbol.asyncIterator]();
// The status of the first `process.exit` of a call. The code may catch what that throws, but has no more say.
let exitStatus = null;

process.argv = [process.argv[0], file];
process.stdout.write = (...parts) => exitStatus !== null || toStdout(...parts);
process.stderr.write = (...parts) => exitStatus !== null || toStderr(...parts);
Object.defineProperty(process, "stdin", { value: require("stream").Readable.from([]) });
process.exit = (code) => {
  exitStatus ??= Number(code ?? process.exitCode ?? 0) & 255;
  throw new Error(`exit status ${exitStatus}`);
};

// Gives a function that works out an expression among the file's names, and those names.
async function load() {
  const source = fs.readFileSync(file, "utf8").replace(/^\uFEFF?#!.*/, "");
  let names;
  let evaluate = (text) => (0, eval)(text);
  if (file.endsWith(".mjs") || /^\s*(export\s|import\s[^(])/m.test(source)) {
    names = await import(pathToFileURL(file).href);
  } else {
    // The hook comes first and is hoisted, so that it sees the names of a file that fails halfway.
    const module = new Module(file);
    module.filename = file;
    module.paths = Module._nodeModulePaths(require("path").dirname(file));
    const strict = STRICT.test(source) ? '"use strict";' : "";
    try {
      module._compile(`${strict}module.evaluate = (bigstepText) => eval(bigstepText);${source}`, file);
    } catch (error) {
      if (!module.evaluate) throw error;
      console.error(error);
    }
    [names, evaluate] = [module.exports, module.evaluate];
  }
  for (const [name, value] of Object.entries(names ?? {})) globalThis[name] ??= value;
  const declared = source.matchAll(/^(?:async +)?(?:function|class|const|let|var) +([\w$]+)/gm);
  return [evaluate, new Set([...Object.keys(names ?? {}), ...[...declared].map((found) => found[1])])];
}

function definitions(evaluate, names) {
  return [...names].flatMap((name) => {
    try {
      const value = evaluate(name);
      const isClass = /^class\b/.test(String(value));
      return [{ name, arities: typeof value === "function" && !isClass ? [value.length] : [] }];
    } catch {
      return [];
    }
  });
}

function shown(value) {
  if (typeof value === "function") return "<fun>";
  if (value === undefined) return null;
  if (typeof value === "string") return value;
  if (typeof value === "boolean") return String(Number(value));
  const text = typeof value === "object" ? inspect(value, { breakLength: Infinity }) : String(value);
  return text.replace(/\s+/g, " ").slice(0, MOST_TEXT);
}

async function answer(evaluate, call, program) {
  // In quotes, PROGRAM stands for a string; elsewhere, for the text as it is.
  const text = call.replace(/(['"`])PROGRAM\1|PROGRAM/g, (_, quote) => (quote ? JSON.stringify(program) : program));
  let result;
  exitStatus = null;
  process.exitCode = 0;
  try {
    result = { value: shown(await evaluate(text)) };
  } catch (error) {
    result = { error: (error instanceof Error ? String(error) : inspect(error)).slice(0, MOST_TEXT) };
  }
  if (exitStatus !== null) return { status: exitStatus };
  return process.exitCode && !result.error ? { status: Number(process.exitCode) } : result;
}

async function main() {
  const [evaluate, names] = await load();
  for (let line; !(line = await requests.next()).done; ) {
    const [call, program] = [line.value, (await requests.next()).value].map((text) => JSON.parse(text));
    let result = {};
    if (call) result = await answer(evaluate, call, program);
    else if (program === "definitions") result = { value: JSON.stringify(definitions(evaluate, names)) };
    toStderr(`${MARK}\n`);
    toStdout(`${MARK}${JSON.stringify(result)}\n`);
  }
}

main().catch((error) => {
  exitStatus = null;
  console.error(error);
  process.reallyExit(1);
});
