"""An interpreter for the whole language. It reads programs in the `json` syntax, one a line.

bigstep check --syntax json --mode lines -- python3 interp.py
"""

import json
import sys
from typing import Any

Node = dict[str, Any]
Env = dict[str, list["Value"]]  # A name stands for a cell, which is a list of one value.


class Closure:
    def __init__(self, params: list[str], body: Node, env: Env) -> None:
        self.params, self.body, self.env = params, body, env


Value = int | Closure


class Failure(Exception):
    pass


def number(value: Value) -> int:
    if isinstance(value, Closure):
        raise Failure("not-a-number")
    return value


def cell(name: str, env: Env) -> list[Value]:
    if name not in env:
        raise Failure("unbound-variable")
    return env[name]


def operate(op: str, a: int, b: int) -> int:
    if op == "/":
        if b == 0:
            raise Failure("division-by-zero")
        return a // b if (a < 0) == (b < 0) else -(-a // b)
    return {"+": a + b, "-": a - b, "*": a * b, "==": int(a == b), "<": int(a < b), ">": int(a > b)}[op]


def evaluate(e: Node, env: Env) -> Value:
    match e["kind"]:
        case "num":
            return int(e["value"])
        case "var":
            return cell(e["name"], env)[0]
        case "binary":
            left, right = evaluate(e["left"], env), evaluate(e["right"], env)
            return operate(e["op"], number(left), number(right))
        case "if":
            return evaluate(e["then"] if number(evaluate(e["cond"], env)) != 0 else e["else"], env)
        case "let":
            return evaluate(e["body"], env | {b["name"]: [evaluate(b["init"], env)] for b in e["bindings"]})
        case "letrec":
            fresh: Env = {b["name"]: [0] for b in e["bindings"]}
            inner = env | fresh
            for binding in e["bindings"]:
                inner[binding["name"]][0] = evaluate(binding["init"], inner)
            return evaluate(e["body"], inner)
        case "fun":
            return Closure(e["params"], e["body"], env)
        case "call":
            function = evaluate(e["callee"], env)
            cells = [[evaluate(arg, env)] for arg in e["args"]]
            if not isinstance(function, Closure):
                raise Failure("not-a-function")
            if len(cells) != len(function.params):
                raise Failure("arity-mismatch")
            return evaluate(function.body, function.env | dict(zip(function.params, cells, strict=False)))
        case "assign":
            value = evaluate(e["value"], env)
            cell(e["name"], env)[0] = value
            return value
        case _:
            evaluate(e["first"], env)
            return evaluate(e["second"], env)


def run(text: str) -> str:
    try:
        value = evaluate(json.loads(text), {})
    except Failure as failure:
        return f"error: {failure}"
    return "<fun>" if isinstance(value, Closure) else str(value)


if __name__ == "__main__":
    for line in sys.stdin:
        print(run(line), flush=True)
