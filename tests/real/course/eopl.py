"""A right interpreter for EOPL's PROC, with several bindings and arguments. The tests edit faults into it."""

import re


class Parser:
    def __init__(self, text):
        self.tokens = re.findall(r"-?\d+|[A-Za-z][\w?]*|\S", text)[::-1]

    def take(self, wanted):
        if not self.tokens or self.tokens.pop() != wanted:
            raise SyntaxError(f"expected {wanted}")

    def after(self, word):
        self.take(word)
        return self.expression()

    def expression(self):
        token = self.tokens.pop()
        if re.fullmatch(r"-?\d+", token):
            return ("const", int(token))
        if token in ("-", "zero?"):
            operands = [self.after("(")] + ([self.after(",")] if token == "-" else [])
            self.take(")")
            return (token, *operands)
        if token == "if":
            return ("if", self.expression(), self.after("then"), self.after("else"))
        if token == "let":
            bindings = []
            while self.tokens[-1] != "in":
                bindings.append((self.tokens.pop(), self.after("=")))
            return ("let", bindings, self.after("in"))
        if token == "proc":
            self.take("(")
            params = list(iter(self.tokens.pop, ")"))
            return ("proc", [param for param in params if param != ","], self.expression())
        if token == "(":
            parts = []
            while self.tokens[-1] != ")":
                parts.append(self.expression())
            self.take(")")
            return ("call", parts[0], parts[1:])
        if not token[0].isalpha():
            raise SyntaxError(f"unexpected {token}")
        return ("var", token)


def expect(kind, value):
    if type(value) is not kind:
        raise TypeError(f"expected {kind.__name__}")
    return value


def value_of(e, env):
    if e[0] == "const":
        return e[1]
    if e[0] == "var":
        return env[e[1]]
    if e[0] == "-":
        return expect(int, value_of(e[1], env)) - expect(int, value_of(e[2], env))
    if e[0] == "zero?":
        return expect(int, value_of(e[1], env)) == 0
    if e[0] == "if":
        return value_of(e[2] if expect(bool, value_of(e[1], env)) else e[3], env)
    if e[0] == "let":
        inner = dict(env)
        for name, init in e[1]:
            inner[name] = value_of(init, env)
        return value_of(e[2], inner)
    if e[0] == "proc":
        return lambda args: value_of(e[2], {**env, **dict(zip(e[1], args, strict=True))})
    return value_of(e[1], env)([value_of(arg, env) for arg in e[2]])


def run(text):
    parser = Parser(text)
    program = parser.expression()
    if parser.tokens:
        raise SyntaxError("text after the program")
    return value_of(program, {})
