"""A right mal at a prompt, which reports errors on standard error. The tests edit faults into it."""

import json
import operator
import re
import sys
from collections import ChainMap


class Symbol(str):
    pass


class Vector(list):
    pass


class Thrown(Exception):
    pass


def read(tokens):
    token = tokens.pop()
    if token in ("(", "["):
        items = [] if token == "(" else Vector()
        while tokens[-1] not in (")", "]"):
            items.append(read(tokens))
        tokens.pop()
        return items
    if re.fullmatch(r'-?\d+|true|false|nil|".*', token):
        return None if token == "nil" else json.loads(token)
    return Symbol(token)


def show(value, readably=True):
    if isinstance(value, list):
        return ("[{}]" if type(value) is Vector else "({})").format(joined(value, readably))
    if isinstance(value, dict):
        return f"(atom {show(value['held'])})"
    if callable(value):
        return "#<function>"
    return "nil" if value is None else value if type(value) is str and not readably else json.dumps(value)


def joined(values, readably, gap=" "):
    return gap.join(show(value, readably) for value in values)


def same(a, b):
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(same, a, b))
    return type(a) is type(b) and a == b


def is_false(value):
    return value is None or value is False


def throw(value):
    raise Thrown(value)


def reset(atom, value):
    atom["held"] = value
    return value


CORE = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.floordiv, "=": same},
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"not": is_false, "throw": throw, "reset!": reset, "nth": operator.getitem},
    "list": lambda *items: list(items),
    "list?": lambda value: type(value) is list,
    "empty?": lambda items: not items,
    "count": lambda items: len(items or []),
    "prn": lambda *values: print(joined(values, True)),
    "println": lambda *values: print(joined(values, False)),
    "pr-str": lambda *values: joined(values, True),
    "str": lambda *values: joined(values, False, ""),
    "atom": lambda value: {"held": value},
    "atom?": lambda value: isinstance(value, dict),
    "deref": lambda atom: atom["held"],
    "swap!": lambda atom, function, *others: reset(atom, function(atom["held"], *others)),
    "cons": lambda item, items: [item, *items],
    "concat": lambda *lists: [item for items in lists for item in items],
    "first": lambda items: items[0] if items else None,
    "rest": lambda items: list((items or [])[1:]),
    "map": lambda function, items: [function(item) for item in items],
    "apply": lambda function, *others: function(*others[:-1], *others[-1]),
}


def bound(params, args):
    if "&" not in params:
        return dict(zip(params, args, strict=True))
    return {**bound(params[:-2], args[: len(params) - 2]), params[-1]: list(args[len(params) - 2 :])}


def evaluate(form, env):
    match form:
        case Symbol():
            return env[form]
        case Vector():
            return Vector(evaluate(item, env) for item in form)
        case [Symbol("def!"), name, e]:
            env[name] = evaluate(e, env)
            return env[name]
        case [Symbol("let*"), bindings, body]:
            inner = env.new_child()
            for name, e in zip(bindings[::2], bindings[1::2], strict=True):
                inner[name] = evaluate(e, inner)
            return evaluate(body, inner)
        case [Symbol("do"), *forms]:
            return [evaluate(e, env) for e in forms][-1]
        case [Symbol("if"), condition, then, *otherwise]:
            return evaluate([*otherwise, None][0] if is_false(evaluate(condition, env)) else then, env)
        case [Symbol("fn*"), params, body]:
            return lambda *args: evaluate(body, env.new_child(bound(params, args)))
        case [Symbol("try*"), body, [_, name, handler]]:
            try:
                return evaluate(body, env)
            except (Thrown, LookupError) as thrown:
                return evaluate(handler, env.new_child({name: thrown.args[0]}))
        case [callee, *operands]:
            return evaluate(callee, env)(*[evaluate(e, env) for e in operands])
    return form


def main():
    env = ChainMap(CORE)
    while True:
        line = input("user> ")
        try:
            print(show(evaluate(read(re.findall(r'"(?:\\.|[^"])*"|[][()]|[^][()\s]+', line)[::-1]), env)))
        except Exception as failure:
            print(f"no good: {failure.args}", file=sys.stderr)


main()
