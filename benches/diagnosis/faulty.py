"""CPython with planted faults, as a `jsonl` target. Each fault rewrites the syntax tree.

`faulty.py list` prints each fault's name, witness and broken rules. `faulty.py serve A,B` answers requests.
"""

import ast
import json
import os
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Rewriting = Callable[[Any], ast.AST | list[ast.stmt] | None]

# A fault can make a loop endless, and no generated program has nearly so many turns.
MOST_TURNS = 20_000


@dataclass
class Fault:
    witness: str
    breaks: list[str]
    node_type: type[ast.AST]
    rewriting: Rewriting


FAULTS: dict[str, Fault] = {}
# What the rewritten programs call.
HELPERS: dict[str, Callable[..., Any]] = {}


def plant(name: str, node_type: type[ast.AST], witness: str, breaks: str, rewriting: Rewriting) -> None:
    """`rewriting` gives `None` for a node that stays. With no `breaks`, the mistake `name` says which."""
    FAULTS[name] = Fault(witness, breaks.split(), node_type, rewriting)


def call(helper: Callable[..., Any], *operands: ast.expr) -> ast.expr:
    name = f"helper {id(helper)}"
    HELPERS[name] = helper
    return ast.Call(ast.Name(name, ast.Load()), list(operands), [])


def binary(operator: type[ast.operator], meaning: Callable[[Any, Any], Any]) -> Rewriting:
    return lambda node: call(meaning, node.left, node.right) if isinstance(node.op, operator) else None


def comparison(operator: type[ast.cmpop], meaning: Callable[[Any, Any], Any]) -> Rewriting:
    def rewrite(node: ast.Compare) -> ast.expr | None:
        is_chosen = len(node.ops) == 1 and isinstance(node.ops[0], operator)
        return call(meaning, node.left, node.comparators[0]) if is_chosen else None

    return rewrite


def built_in(name: str, meaning: Callable[..., Any]) -> Rewriting:
    def rewrite(node: ast.Call) -> ast.expr | None:
        return call(meaning, *node.args) if isinstance(node.func, ast.Name) and node.func.id == name else None

    return rewrite


def method(name: str, meaning: Callable[..., Any]) -> Rewriting:
    def rewrite(node: ast.Call) -> ast.expr | None:
        if isinstance(node.func, ast.Attribute) and node.func.attr == name:
            return call(meaning, node.func.value, *node.args)
        return None

    return rewrite


def setting(field: str, change: Callable[[Any], Any]) -> Rewriting:
    return lambda node: setattr(node, field, change(getattr(node, field)))


def truncated_quotient(left: Any, right: Any) -> Any:
    quotient = left // right
    return quotient + 1 if quotient < 0 and left % right else quotient


def whole_quotient(left: Any, right: Any) -> Any:
    quotient = left / right
    return int(quotient) if quotient.is_integer() else quotient


def cut_sum(left: Any, right: Any) -> Any:
    total = left + right
    return total[:4] if isinstance(total, str) else total


def equal_by_length(left: Any, right: Any) -> Any:
    return len(left) == len(right) if type(left) is type(right) is list else left == right


def item_from_start(container: Any, key: Any) -> Any:
    return container[-key - 1 if type(container) is list and type(key) is int and key < 0 else key]


def pop_first(items: Any) -> Any:
    return items.pop(0) if type(items) is list else items.pop()


def length_or_death(value: Any) -> int:
    if value == {}:
        os.abort()
    return len(value)


def printed_wrongly(is_hit: Callable[[Any], bool], change: Callable[[Any], Any]) -> Rewriting:
    def wrong(value: Any) -> Any:
        return change(value) if is_hit(value) else value

    def rewrite(node: ast.Call) -> None:
        if isinstance(node.func, ast.Name) and node.func.id == "print":
            node.args = [call(wrong, argument) for argument in node.args]

    return rewrite


def both_arms(node: ast.IfExp) -> ast.expr:
    return call(choose, node.test, node.body, node.orelse)


def choose(condition: Any, first: Any, second: Any) -> Any:
    return first if condition else second


def double_not(node: ast.UnaryOp) -> ast.expr | None:
    inner = node.operand
    if isinstance(inner, ast.UnaryOp) and type(node.op) is type(inner.op) is ast.Not:
        return inner.operand
    return None


def handlers_catch_all(node: ast.Try) -> None:
    for handler in node.handlers:
        handler.type = ast.Name("Exception", ast.Load())


def negative_index(node: ast.Subscript) -> ast.expr | None:
    return call(item_from_start, node.value, node.slice) if isinstance(node.ctx, ast.Load) else None


def boolean_logic(node: ast.BoolOp) -> ast.expr:
    return call(bool, node)


SHOWN = "E-Output E-Shown"
# fmt: off
plant("quotient-truncates", ast.BinOp, "print(-1 // 2)", "E-FloorDivide",
      binary(ast.FloorDiv, truncated_quotient))
plant("whole-quotient-is-integer", ast.BinOp, "print(2 / 1)", "E-Divide E-Quotient",
      binary(ast.Div, whole_quotient))
plant("product-loses-sign", ast.BinOp, "print(-1 * 2)", "E-Multiply",
      binary(ast.Mult, lambda a, b: abs(a * b) if type(a) is type(b) is int else a * b))
plant("long-sum-is-cut", ast.BinOp, 'print("abc" + "de")', "E-Add E-AddStrings", binary(ast.Add, cut_sum))
plant("subtraction-swapped", ast.BinOp, "print(2 - 1)", "", binary(ast.Sub, lambda a, b: b - a))
plant("less-includes-equal", ast.Compare, "print(1 < 1)", "", comparison(ast.Lt, lambda a, b: a <= b))
plant("lists-equal-by-length", ast.Compare, "print([1] == [2])", "E-Equal E-MatchingLists E-ItemsDiffer",
      comparison(ast.Eq, equal_by_length))
plant("in-searches-values", ast.Compare, "print(1 in {1: 2})", "E-Contains E-InDictionary",
      comparison(ast.In, lambda a, b: a in (list(b.values()) if type(b) is dict else b)))
plant("false-is-none", ast.Compare, "print(False is None)", "E-IsNone",
      comparison(ast.Is, lambda a, b: a is b or a is False))
plant("range-starts-at-zero", ast.Call, "for x in range(1, 2):\n    print(x)", "E-RangeFrom",
      built_in("range", lambda *ends: range(range(*ends).stop)))
plant("empty-dictionary-kills", ast.Call, "print(len({}))", "E-Size E-CountKeys",
      built_in("len", length_or_death))
plant("pop-takes-first", ast.Call, "print([1, 2].pop())", "E-Pop E-Popped", method("pop", pop_first))
plant("large-integer-misprinted", ast.Call, "print(100)", SHOWN + " E-Integer",
      printed_wrongly(lambda value: type(value) is int and value > 99, lambda value: value + 1))
plant("whole-double-misprinted", ast.Call, "print(1.0)", SHOWN + " E-ShownDouble E-WholeDouble",
      printed_wrongly(lambda value: type(value) is float and value.is_integer(), int))
plant("negative-index-from-start", ast.Subscript, "print([1, 2][-1])", "E-FromEnd E-ListItem E-Index",
      negative_index)
plant("both-arms-run", ast.IfExp, "print(1 if True else x)", "E-ChooseFirst E-ChooseSecond", both_arms)
plant("double-not-dropped", ast.UnaryOp, "print(not not 1)", "E-Not E-NotTrue E-NotFalse", double_not)
plant("logic-gives-boolean", ast.BoolOp, "print(1 and 2)", "", boolean_logic)
plant("filter-ignored", ast.comprehension, "print([x for x in [1] if False])", "E-Filtering E-Filtered",
      setting("ifs", lambda _: []))
plant("loop-else-skipped", ast.For, "for x in []:\n    pass\nelse:\n    print(1)", "E-ForElse E-Finished",
      setting("orelse", lambda _: []))
plant("handler-catches-all", ast.Try, "try:\n    x\nexcept KeyError:\n    pass",
      "E-Except E-ExceptAs E-Passes E-Catches", handlers_catch_all)
plant("defaults-are-none", ast.arguments, "def f(x=1):\n    print(x)\nf()", "E-Default E-Optional",
      setting("defaults", lambda defaults: [ast.Constant(None) for _ in defaults]))
plant("continue-is-break", ast.Continue, "for x in [1, 2]:\n    print(x)\n    continue", "",
      lambda _: ast.Break())
plant("global-ignored", ast.Global, "x = 1\ndef f():\n    global x\n    x = 2\nf()\nprint(x)",
      "E-GlobalName E-OldGlobal E-NewGlobal", lambda _: ast.Pass())
# fmt: on


class OutOfTurns(BaseException):
    """No handler of a program catches it."""


class Planter(ast.NodeTransformer):
    def __init__(self, faults: list[Fault]) -> None:
        self.faults = faults

    def visit(self, node: ast.AST) -> Any:
        result: Any = self.generic_visit(node)
        for fault in self.faults:
            if isinstance(result, fault.node_type):
                result = fault.rewriting(result) or result
        if isinstance(result, ast.While | ast.For):
            result.body.insert(0, ast.Expr(ast.Call(ast.Name("count turn", ast.Load()), [], [])))
        return result


def answer(program: str, planter: Planter) -> dict[str, str]:
    lines: list[str] = []
    turns = iter(range(MOST_TURNS))

    def count_turn() -> None:
        if next(turns, None) is None:
            raise OutOfTurns

    def write(*values: Any) -> None:
        lines.append(" ".join(map(str, values)) + "\n")

    try:
        tree = ast.fix_missing_locations(planter.visit(ast.parse(program)))
        exec(compile(tree, "program", "exec"), {**HELPERS, "print": write, "count turn": count_turn})
    except (Exception, OutOfTurns) as error:
        return {"output": "".join(lines), "error": type(error).__name__}
    return {"output": "".join(lines)}


def serve(names: str) -> None:
    warnings.simplefilter("ignore")
    planter = Planter([FAULTS[name] for name in names.split(",") if name])
    with open("requests", "ab", buffering=0) as requests:
        for line in sys.stdin:
            requests.write(b".")
            print(json.dumps(answer(json.loads(line)["program"], planter)), flush=True)


if sys.argv[1] == "serve":
    serve(sys.argv[2])
else:
    print(json.dumps([[name, fault.witness, fault.breaks] for name, fault in FAULTS.items()]))
