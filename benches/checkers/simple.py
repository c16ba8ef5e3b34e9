"""Checks the simply typed lambda calculus, and runs it in small steps by substitution."""

import itertools

from reading import Refusal, serve, written

LIST = ("list", "int")
CONSTANTS = {
    "nil": LIST,
    "cons": ("int", "->", (LIST, "->", LIST)),
    "hd": (LIST, "->", "int"),
    "tl": (LIST, "->", LIST),
    "+": ("int", "->", ("int", "->", "int")),
}


def look_up(name, context):
    for bound, its_type in context:
        if bound == name:
            return its_type
    raise Refusal("unbound variable")


def type_of(term, context):
    match term:
        case int():
            return "int"
        case str():
            return CONSTANTS[term] if term in CONSTANTS else look_up(term, context)
        case ("lambda", (name, its_type), body):
            return (its_type, "->", type_of(body, [(name, its_type), *context]))
        case (function, argument):
            match type_of(function, context):
                case (taken, "->", given) if type_of(argument, context) == taken:
                    return given
    raise Refusal("ill-typed application")


def words(term):
    return {word for part in term for word in words(part)} if isinstance(term, tuple) else {term}


def fresh(name, taken):
    """`name`, or else the first numbered form of it that is not among the words of `taken`."""
    numbered = (name.rstrip("0123456789") + str(number) for number in itertools.count(1))
    return next(other for other in itertools.chain([name], numbered) if other not in words(taken))


def rename(term, old, new):
    if isinstance(term, tuple):
        return tuple(rename(part, old, new) for part in term)
    return new if term == old else term


def substitute(term, name, value):
    match term:
        case str() if term == name:
            return value
        case ("lambda", (parameter, its_type), body) if parameter != name:
            other = fresh(parameter, (name, parameter, body))
            return ("lambda", (other, its_type), substitute(rename(body, parameter, other), name, value))
        case (function, argument):
            return (substitute(function, name, value), substitute(argument, name, value))
    return term


def is_value(term):
    match term:
        case ("cons" | "+", first):
            return is_value(first)
        case (("cons", item), others):
            return is_value(item) and is_value(others)
    return isinstance(term, int) or term in CONSTANTS or (len(term) == 3 and term[0] == "lambda")


def step(term):
    match term:
        case (function, argument) if not is_value(function):
            return (step(function), argument)
        case (function, argument) if not is_value(argument):
            return (function, step(argument))
        case (("lambda", (name, _), body), argument):
            return substitute(body, name, argument)
        case (("+", int(left)), int(right)):
            return left + right
        case ("hd", (("cons", item), _)):
            return item
        case ("tl", (("cons", item), others)):
            return others
    raise Refusal("no step can be taken")


def shown(value):
    items = []
    while isinstance(value, tuple) and isinstance(value[0], tuple):
        (_, item), value = value
        items.append(item)
    if value == "nil":
        return str(items)
    return str(value) if isinstance(value, int) else "<fun>"


def answer(term):
    its_type = type_of(term, [])
    while not is_value(term):
        term = step(term)
    return f"{shown(term)} : {written(its_type)}"


serve(answer)
