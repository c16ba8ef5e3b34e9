"""What both checkers share: they read one S-expression a line, and answer it on one line."""

import re
import sys


class Refusal(Exception):
    """The program has no type, or cannot run."""


def read(tokens):
    token = tokens.pop(0)
    if token != "(":
        return int(token) if token.isdigit() else token
    items = []
    while tokens[0] != ")":
        items.append(read(tokens))
    tokens.pop(0)
    return tuple(items)


def written(tree):
    return f"({' '.join(map(written, tree))})" if isinstance(tree, tuple) else str(tree)


def serve(answer):
    for line in sys.stdin:
        try:
            print(answer(read(re.findall(r"[()]|[^\s()]+", line))), flush=True)
        except Refusal as refusal:
            print("error:", refusal, flush=True)
