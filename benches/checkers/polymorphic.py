"""Infers types with let-polymorphism and references. The unifier rewrites a list of equations."""

import itertools

from reading import Refusal, serve, written

NUMBERS = itertools.count()


def unknown():
    return f"t{next(NUMBERS)}"


def is_unknown(t):
    return isinstance(t, str) and t not in ("int", "unit", "list", "ref", "->")


def unknowns(t):
    if isinstance(t, tuple):
        return {found for part in t for found in unknowns(part)}
    return {t} if is_unknown(t) else set()


def replaced(t, types):
    return tuple(replaced(part, types) for part in t) if isinstance(t, tuple) else types.get(t, t)


def occurs(name, t):
    match t:
        case (taken, "->", given):
            return occurs(name, taken) or occurs(name, given)
        case ("list" | "ref", inner):
            return occurs(name, inner)
    return t == name


def eliminated(equations, name, t):
    return [(replaced(left, {name: t}), replaced(right, {name: t})) for left, right in equations]


def constant(name):
    a = unknown()
    types = {
        "nil": ("list", a),
        "cons": (a, "->", (("list", a), "->", ("list", a))),
        "new": (a, "->", ("ref", a)),
        "get": (("ref", a), "->", a),
        "set": (("ref", a), "->", (a, "->", "unit")),
        "+": ("int", "->", ("int", "->", "int")),
    }
    if name not in types:
        raise Refusal("unbound variable")
    return types[name]


def is_value(term):
    match term:
        case (("cons", item), others):
            return is_value(item) and is_value(others)
    return not isinstance(term, tuple) or term[0] == "lambda"


class Inference:
    def __init__(self):
        self.solved = {}

    def known(self, t):
        return replaced(t, self.solved)

    def unify(self, left, right):
        equations = [(self.known(left), self.known(right))]
        while equations:
            left, right = equations.pop(0)
            if left == right:
                continue
            if is_unknown(left):
                if occurs(left, right):
                    raise Refusal("a type would contain itself")
                equations = eliminated(equations, left, right)
                self.solved = {name: replaced(t, {left: right}) for name, t in self.solved.items()}
                self.solved[left] = right
            elif is_unknown(right):
                equations.insert(0, (right, left))
            elif isinstance(left, tuple) and isinstance(right, tuple) and len(left) == len(right):
                equations[:0] = zip(left, right, strict=True)
            else:
                raise Refusal("types differ")

    def scheme(self, t, context):
        """The unknowns of `t` that stand for any type, and `t`."""
        held = set()
        for general, outer in context.values():
            held |= unknowns(self.known(outer)) - general
        return unknowns(self.known(t)) - held, self.known(t)

    def infer(self, term, context):
        match term:
            case int():
                return "int"
            case str() if term in context:
                general, t = context[term]
                return replaced(t, {name: unknown() for name in general})
            case str():
                return constant(term)
            case ("lambda", name, body):
                parameter = unknown()
                return (parameter, "->", self.infer(body, {**context, name: (set(), parameter)}))
            case ("let", (name, init), body):
                t = self.infer(init, context)
                scheme = self.scheme(t, context) if is_value(init) else (set(), t)
                return self.infer(body, {**context, name: scheme})
            case (function, argument):
                callee = self.infer(function, context)
                given = self.infer(argument, context)
                result = unknown()
                self.unify(callee, (given, "->", result))
                return result
        raise Refusal("syntax error")


def answer(term):
    inference = Inference()
    return written(inference.known(inference.infer(term, {})))


serve(answer)
