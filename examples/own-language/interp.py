"""An interpreter for simpl with booleans, pairs and boxes. It reads one program a line."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Node = tuple[Any, ...]
Env = dict[str, "Box"]

LEVELS = [["||"], ["&&"], ["==", "<", ">"], ["+", "-"], ["*", "/"]]
BUILT_IN = {"zero", "not", "pair", "fst", "snd", "box", "unbox", "setbox"}


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = ["", *reversed(re.findall(r"\w+|[=:]=|=>|&&|\|\||\S", text))]

    def eat(self, token: str) -> bool:
        return self.tokens[-1] == token and self.tokens.pop() == token

    def until(self, closer: str) -> Node:
        e = self.expression()
        if not self.eat(closer):
            raise SyntaxError(f"expected `{closer}`")
        return e

    def separated(self, item: Callable[[], Any], separator: str, closer: str) -> list[Any]:
        items: list[Any] = []
        while not self.eat(closer):
            if items and not self.eat(separator):
                raise SyntaxError(f"expected `{separator}` or `{closer}`")
            items.append(item())
        return items

    def binding(self) -> tuple[str, Node]:
        name = self.tokens.pop()
        self.eat("=")
        return name, self.expression()

    def expression(self, level: int = 0) -> Node:
        if level == len(LEVELS):
            e = self.atom()
            while self.eat("("):
                e = ("call", e, self.separated(self.expression, ",", ")"))
            return e
        e = self.expression(level + 1)
        while self.tokens[-1] in LEVELS[level]:
            e = (self.tokens.pop(), e, self.expression(level + 1))
        return e

    def atom(self) -> Node:
        token = self.tokens.pop()
        if token == "(":
            return ("seq", self.separated(self.expression, ";", ")"))
        if token in ("if", "when"):
            return (token, self.until("then"), self.until("else"), self.until("end"))
        if token in ("let", "letrec"):
            return (token, self.separated(self.binding, "and", "in"), self.until("end"))
        if token == "fun":
            return ("fun", self.separated(self.tokens.pop, ",", "=>"), self.expression())
        if token in BUILT_IN and self.eat("("):
            return (token, *self.separated(self.expression, ",", ")"))
        if token in ("true", "false"):
            return ("constant", token == "true")
        if token == "-" or token.isdigit():
            return ("constant", -int(self.tokens.pop()) if token == "-" else int(token))
        return ("assign", token, self.expression()) if self.eat(":=") else ("var", token)


@dataclass
class Box:
    content: Any


@dataclass
class Closure:
    params: list[str]
    body: Node
    env: Env


def expect(kind: type, value: Any) -> Any:
    if type(value) is not kind:
        raise TypeError(f"expected {kind.__name__}")
    return value


def arithmetic(op: str, a: int, b: int) -> int:
    if op == "/":
        return a // b if (a < 0) == (b < 0) else -(-a // b)
    return {"+": a + b, "-": a - b, "*": a * b, "==": int(a == b), "<": int(a < b), ">": int(a > b)}[op]


def evaluate(e: Node, env: Env) -> Any:
    def part(index: int, kind: type | None = None) -> Any:
        value = evaluate(e[index], env)
        return expect(kind, value) if kind else value

    match e[0]:
        case "constant":
            return e[1]
        case "var":
            return env[e[1]].content
        case "assign":
            env[e[1]].content = value = part(2)
            return value
        case "seq":
            return [evaluate(each, env) for each in e[1]][-1]
        case "if":
            return part(2 if part(1, int) != 0 else 3)
        case "let":
            return evaluate(e[2], env | {name: Box(evaluate(init, env)) for name, init in e[1]})
        case "letrec":
            inner = env | {name: Box(None) for name, _ in e[1]}
            for name, init in e[1]:
                inner[name].content = evaluate(init, inner)
            return evaluate(e[2], inner)
        case "fun":
            return Closure(e[1], e[2], env)
        case "call":
            callee, cells = part(1), [Box(evaluate(arg, env)) for arg in e[2]]
            expect(Closure, callee)
            return evaluate(callee.body, callee.env | dict(zip(callee.params, cells, strict=True)))
        case "zero":
            return part(1, int) == 0
        case "not":
            return not part(1, bool)
        case "&&":
            return part(1, bool) and part(2, bool)
        case "||":
            return part(1, bool) or part(2, bool)
        case "when":
            return part(2 if part(1, bool) else 3)
        case "pair":
            return (part(1), part(2))
        case "fst":
            return part(1, tuple)[0]
        case "snd":
            return part(1, tuple)[1]
        case "box":
            return Box(part(1))
        case "unbox":
            return part(1, Box).content
        case "setbox":
            box = part(1, Box)
            box.content = part(2)
            return box.content
    left, right = part(1), part(2)
    return arithmetic(e[0], expect(int, left), expect(int, right))


def show(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case Box(content):
            return f"box({show(content)})"
        case (first, second):
            return f"pair({show(first)}, {show(second)})"
    return "<fun>" if isinstance(value, Closure) else str(value)


if __name__ == "__main__":
    sys.setrecursionlimit(10_000)
    for line in sys.stdin:
        try:
            print(show(evaluate(Parser(line).until(""), {})), flush=True)
        except Exception as problem:
            print(f"error: {problem!r}", flush=True)
