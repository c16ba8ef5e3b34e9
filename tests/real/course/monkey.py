"""A right Monkey at a prompt that keeps its globals. The tests edit faults and habits into it."""

import re
import sys

LEVELS = {"==": 1, "!=": 1, "<": 2, ">": 2, "+": 3, "-": 3, "*": 4, "/": 4, "(": 6, "[": 6}


class Failure(Exception):
    pass


class Returned(Exception):
    pass


class Parser:
    def __init__(self, text):
        self.tokens = ["", *re.findall(r'"[^"]*"|\d+|[A-Za-z_]+|[=!]=|\S', text)[::-1]]

    def takes(self, token):
        return self.tokens[-1] == token and self.tokens.pop() == token

    def need(self, token):
        if not self.takes(token):
            raise Failure(f"expected {token}")
        return self

    def listed(self, end, item):
        items = []
        while not self.takes(end):
            items.append((self.need(",") if items else self) and item())
        return items

    def statements(self, end):
        body = []
        while not self.takes(end):
            if self.takes("let"):
                body.append(("let", self.tokens.pop(), self.need("=").expression()))
            else:
                body.append(("return", self.expression()) if self.takes("return") else self.expression())
            self.takes(";")
        return ("block", body)

    def block(self):
        return self.need("{").statements("}")

    def operand(self):
        token = self.tokens.pop()
        if token.isdigit() or token in ("true", "false") or token.startswith('"'):
            return (
                "constant",
                int(token) if token.isdigit() else token[1:-1] if token[0] == '"' else token == "true",
            )
        if token in ("-", "!"):
            return ("prefix", token, self.expression(5))
        if token == "(":
            return (self.expression(), self.need(")"))[0]
        if token == "[":
            return ("array", self.listed("]", self.expression))
        if token == "{":
            return ("hash", self.listed("}", lambda: (self.expression(), self.need(":").expression())))
        if token == "fn":
            return ("fn", self.need("(").listed(")", self.tokens.pop), self.block())
        if token == "if":
            condition, then = self.need("(").expression(), self.need(")").block()
            return ("if", condition, then, self.block() if self.takes("else") else ("constant", None))
        if not re.fullmatch("[A-Za-z_]+", token):
            raise Failure(f"unexpected {token}")
        return ("name", token)

    def expression(self, least=0):
        left = self.operand()
        while LEVELS.get(self.tokens[-1], 0) > least:
            token = self.tokens.pop()
            if token == "(":
                left = ("call", left, self.listed(")", self.expression))
            elif token == "[":
                left = ("index", left, self.expression(), self.need("]"))
            else:
                left = ("infix", token, left, self.expression(LEVELS[token]))
        return left


def expect(value, *kinds):
    if type(value) not in kinds:
        raise Failure("type mismatch")
    return value


def key(value):
    return type(value), expect(value, int, bool, str)


def wrapped(n):
    return (n + 2**63) % 2**64 - 2**63


def show(value):
    if type(value) is list:
        return "[" + ", ".join(map(show, value)) + "]"
    return "null" if value is None else str(value).lower() if type(value) is bool else str(value)


def infix(sign, a, b):
    if sign in ("==", "!="):
        return (type(a) is type(b) and a == b) == (sign == "==")
    if sign == "+" and type(a) is str:
        return a + expect(b, str)
    a, b = expect(a, int), expect(b, int)
    if sign == "/":
        # As in the book, nothing catches a division by zero.
        return wrapped(abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1))
    return (
        a < b
        if sign == "<"
        else a > b
        if sign == ">"
        else wrapped({"+": a + b, "-": a - b, "*": a * b}[sign])
    )


def counted(count, function):
    return lambda args: function(*args) if len(args) == count else expect(None)


BUILT_IN = {
    "len": counted(1, lambda a: len(expect(a, str, list))),
    "first": counted(1, lambda a: a[0] if expect(a, list) else None),
    "last": counted(1, lambda a: a[-1] if expect(a, list) else None),
    "rest": counted(1, lambda a: a[1:] if expect(a, list) else None),
    "push": counted(2, lambda a, b: [*expect(a, list), b]),
    "puts": lambda args: print("".join(show(arg) + "\n" for arg in args), end=""),
}


def run(body, frames):
    try:
        return evaluate(body, frames)
    except Returned as returned:
        return returned.args[0]


def evaluate(node, frames):
    def value(e):
        return evaluate(e, frames)

    match node:
        case ("constant", constant):
            return constant
        case ("name", name):
            for frame in [*frames, BUILT_IN]:
                if name in frame:
                    return frame[name]
            raise Failure(f"identifier not found: {name}")
        case ("let", name, e):
            frames[0][name] = value(e)
        case ("return", e):
            raise Returned(value(e))
        case ("block", body):
            return [None, *map(value, body)][-1]
        case ("prefix", "-", e):
            return wrapped(-expect(value(e), int))
        case ("prefix", "!", e):
            return (own := value(e)) is None or own is False
        case ("infix", sign, left, right):
            return infix(sign, value(left), value(right))
        case ("if", condition, then, otherwise):
            return value(otherwise if value(("prefix", "!", condition)) else then)
        case ("fn", params, body):
            return lambda args: run(body, [{name: args[at] for at, name in enumerate(params)}, *frames])
        case ("call", callee, operands):
            function, args = value(callee), list(map(value, operands))
            return expect(function, type(run))(args)
        case ("array", items):
            return list(map(value, items))
        case ("hash", entries):
            return {key(value(name)): value(e) for name, e in entries}
        case ("index", left, right, _):
            whole, at = value(left), value(right)
            if type(expect(whole, list, dict)) is dict:
                return whole.get(key(at))
            return whole[at] if 0 <= expect(at, int) < len(whole) else None


def answer(text, frames):
    try:
        print(show(run(Parser(text).statements(""), frames)))
    except Failure as failure:
        print(f"ERROR: {failure}")


def main():
    print("Hello! This is the Monkey programming language, version 1.7.")
    frames = [{}]
    while print(">> ", end="", flush=True) or (line := sys.stdin.readline()):
        answer(line, frames)


main()
