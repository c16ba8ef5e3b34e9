"""A small ML with inference, for the tests. It reads one program a line.

Its arguments say what it prints (`types`, `values`, `both` or `ok`), and how it writes a function
(`fn`, `backslash` or `annotated`).
"""

import re
import sys

ANNOTATED = "annotated" in sys.argv
OPEN, ARROW = ("fn", "=>") if "fn" in sys.argv else ("\\", ".") if "backslash" in sys.argv else ("fun", "->")
KEYWORDS = {"let", "in", "if", "then", "else", "true", "false", OPEN}


class Refusal(Exception):
    pass


class Unknown:
    known = None


class Parser:
    def __init__(self, text):
        self.tokens = [*re.findall(r"[\w']+|->|=>|\S", text), ""]

    def take(self, token):
        is_there = self.tokens[0] == token
        if is_there:
            self.tokens.pop(0)
        return is_there

    def need(self, token):
        if not self.take(token):
            raise Refusal(f"expected {token}")

    def is_name(self):
        return self.tokens[0][:1].isalpha() and self.tokens[0] not in KEYWORDS

    def name(self):
        if not self.is_name():
            raise Refusal("expected a name")
        return self.tokens.pop(0)

    def after(self, token):
        self.need(token)
        return self.expression()

    def type(self):
        if self.take("("):
            left = self.type()
            self.need(")")
        elif self.tokens[0] in ("Int", "Bool"):
            left = self.tokens.pop(0)
        else:
            raise Refusal("expected a type")
        return (left, self.type()) if self.take("->") else left

    def parameter(self):
        if not ANNOTATED:
            return self.name(), None
        self.need("(")
        name = self.name()
        self.need(":")
        written = self.type()
        self.need(")")
        return name, written

    def expression(self):
        if self.take("let"):
            return ("let", self.name(), self.after("="), self.after("in"))
        if self.take("if"):
            return ("if", self.expression(), self.after("then"), self.after("else"))
        if self.take(OPEN):
            return ("fun", *self.parameter(), self.after(ARROW))
        left = self.application()
        while self.tokens[0] in ("+", "-"):
            left = (self.tokens.pop(0), left, self.application())
        return left

    def application(self):
        left = self.atom()
        while self.is_name() or self.tokens[0].isdigit() or self.tokens[0] in ("(", "true", "false"):
            left = ("apply", left, self.atom())
        return left

    def atom(self):
        if self.take("("):
            inner = self.expression()
            self.need(")")
            return inner
        if self.tokens[0] in ("true", "false"):
            return ("Bool", self.tokens.pop(0) == "true")
        return ("Int", int(self.tokens.pop(0))) if self.tokens[0].isdigit() else ("name", self.name())


def resolved(t):
    if isinstance(t, tuple):
        return (resolved(t[0]), resolved(t[1]))
    return resolved(t.known) if isinstance(t, Unknown) and t.known else t


def unknowns(t):
    t = resolved(t)
    if isinstance(t, tuple):
        return unknowns(t[0]) + unknowns(t[1])
    return [t] if isinstance(t, Unknown) else []


def unify(a, b):
    a, b = resolved(a), resolved(b)
    if a == b:
        return
    if isinstance(a, Unknown) and a not in unknowns(b):
        a.known = b
    elif isinstance(b, Unknown) and b not in unknowns(a):
        b.known = a
    elif isinstance(a, tuple) and isinstance(b, tuple):
        unify(a[0], b[0])
        unify(a[1], b[1])
    else:
        raise Refusal("types differ")


def instance(t, fresh):
    t = resolved(t)
    return (instance(t[0], fresh), instance(t[1], fresh)) if isinstance(t, tuple) else fresh.get(t, t)


def infer(e, scope):
    """`scope` has, for each name, the unknowns that stand for any type, and its type."""
    if e[0] in ("Int", "Bool"):
        return e[0]
    if e[0] == "name":
        if e[1] not in scope:
            raise Refusal("unbound name")
        general, t = scope[e[1]]
        return instance(t, {unknown: Unknown() for unknown in general})
    if e[0] == "fun":
        argument = e[2] or Unknown()
        return (argument, infer(e[3], {**scope, e[1]: ([], argument)}))
    if e[0] == "let":
        t = infer(e[2], scope)
        fixed = [u for general, outer in scope.values() for u in unknowns(outer) if u not in general]
        return infer(e[3], {**scope, e[1]: ([u for u in unknowns(t) if u not in fixed], t)})
    if e[0] == "if":
        unify(infer(e[1], scope), "Bool")
        yes = infer(e[2], scope)
        unify(yes, infer(e[3], scope))
        return yes
    if e[0] == "apply":
        result = Unknown()
        unify(infer(e[1], scope), (infer(e[2], scope), result))
        return result
    unify(infer(e[1], scope), "Int")
    unify(infer(e[2], scope), "Int")
    return "Int"


def evaluate(e, scope):
    if e[0] in ("Int", "Bool"):
        return e[1]
    if e[0] == "name":
        return scope[e[1]]
    if e[0] == "fun":
        return lambda value: evaluate(e[3], {**scope, e[1]: value})
    if e[0] == "let":
        return evaluate(e[3], {**scope, e[1]: evaluate(e[2], scope)})
    if e[0] == "if":
        return evaluate(e[2] if evaluate(e[1], scope) else e[3], scope)
    left, right = evaluate(e[1], scope), evaluate(e[2], scope)
    if e[0] == "apply":
        return left(right)
    return left + right if e[0] == "+" else left - right


def written(t, names):
    t = resolved(t)
    if isinstance(t, tuple):
        return f"({written(t[0], names)} -> {written(t[1], names)})"
    return names.setdefault(t, f"t{len(names)}") if isinstance(t, Unknown) else t


def answer(text):
    parser = Parser(text)
    program = parser.expression()
    parser.need("")
    t = written(infer(program, {}), {})
    if "ok" in sys.argv:
        return "OK"
    if "types" in sys.argv:
        return t
    value = evaluate(program, {})
    shown = "<closure>" if callable(value) else str(value)
    return f"{shown} : {t}" if "both" in sys.argv else shown


for line in sys.stdin:
    try:
        print(answer(line), flush=True)
    except (Refusal, TypeError) as refusal:
        print("error:", refusal, flush=True)
