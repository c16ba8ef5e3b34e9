"""A right interpreter for a PLAI language, as a student might write it. The tests edit faults into it."""

import re
import sys

OPERATORS = {"+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b}


class Closure:
    def __init__(self, param, body, env):
        self.param, self.body, self.env = param, body, env

    def __repr__(self):
        return "<closure>"


def read(tokens):
    token = tokens.pop()
    if token != "{":
        return int(token) if re.fullmatch(r"-?\d+", token) else token
    items = []
    while tokens[-1] != "}":
        items.append(read(tokens))
    tokens.pop()
    return items


def build(s):
    if not isinstance(s, list):
        return ("num" if isinstance(s, int) else "id", s)
    head = s[0] if s and isinstance(s[0], str) else None
    if head in OPERATORS and len(s) == 3:
        return ("op", head, build(s[1]), build(s[2]))
    if head == "if0" and len(s) == 4:
        return ("if0", build(s[1]), build(s[2]), build(s[3]))
    if head == "with" and len(s) == 3 and len(s[1]) == 2 and isinstance(s[1][0], str):
        return ("with", s[1][0], build(s[1][1]), build(s[2]))
    if head == "fun" and len(s) == 3 and isinstance(s[1], list) and len(s[1]) == 1:
        return ("fun", s[1][0], build(s[2]))
    if len(s) == 2:
        return ("app", build(s[0]), build(s[1]))
    raise SyntaxError(f"bad syntax: {s}")


def parse(text):
    return build(read(re.findall(r"[{}]|[^\s{}]+", text)[::-1]))


def number(value):
    if isinstance(value, Closure):
        raise TypeError("expected a number")
    return value


def lookup(name, env):
    for own, value in env:
        if own == name:
            return value
    raise NameError(f"free identifier {name}")


def interp(e, env):
    kind = e[0]
    if kind == "num":
        return e[1]
    if kind == "id":
        return lookup(e[1], env)
    if kind == "op":
        return OPERATORS[e[1]](number(interp(e[2], env)), number(interp(e[3], env)))
    if kind == "if0":
        return interp(e[2] if number(interp(e[1], env)) == 0 else e[3], env)
    if kind == "with":
        return interp(e[3], [(e[1], interp(e[2], env))] + env)
    if kind == "fun":
        return Closure(e[1], e[2], env)
    callee, value = interp(e[1], env), interp(e[2], env)
    if not isinstance(callee, Closure):
        raise TypeError("expected a function")
    return interp(callee.body, [(callee.param, value)] + callee.env)


if __name__ == "__main__":
    for line in sys.stdin:
        try:
            print(interp(parse(line), []), flush=True)
        except Exception as problem:
            print(f"error: {problem}", flush=True)
