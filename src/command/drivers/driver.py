"""Loads FILE once; then, for each line of input, prints the value of CALL with that line for PROGRAM."""

import contextlib
import importlib.machinery
import importlib.util
import io
import os
import re
import sys
import traceback
from typing import Any


def load(path: str) -> dict[str, Any]:
    """The module's names, as far as it gets. It is not `__main__`, so its own command line stays idle."""
    sys.path[0] = os.path.dirname(path)
    sys.argv = [path]
    name = os.path.splitext(os.path.basename(path))[0]
    name = name + "_" if name in sys.modules or name == "__main__" else name
    loader = importlib.machinery.SourceFileLoader(name, path)
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(name, loader, origin=path))
    module.__file__ = path
    sys.modules[name] = module
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            loader.exec_module(module)
    except BaseException:
        traceback.print_exc(limit=-1)
        if not any(callable(value) for value in vars(module).values()):
            sys.exit(1)
    return vars(module)


def expression(call: str, program: str) -> str:
    """In quotes, PROGRAM stands for a string; elsewhere, for the text as it is."""
    return re.sub(r"""(['"])PROGRAM\1|PROGRAM""", lambda found: repr(program) if found[1] else program, call)


def answer(source: str, names: dict[str, Any]) -> str:
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            value = eval(source, names)
        if value is None:
            return (printed.getvalue().strip().splitlines() or ["None"])[-1]
        if isinstance(value, (int, float)):
            return str(int(value) if isinstance(value, bool) else value)
        if callable(value):
            return "<fun>"
        return str(value) or "''"
    except BaseException as error:
        return f"error: {type(error).__name__}: {error}"


def main() -> None:
    path, call = sys.argv[1:]
    sys.dont_write_bytecode = True
    # The streams become the driver's alone, whatever the module does with its own.
    programs = os.fdopen(os.dup(0), encoding="utf-8")
    answers = os.fdopen(os.dup(1), "w", encoding="utf-8", errors="replace")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    names = load(path)
    for line in programs:
        text = answer(expression(call, line.rstrip("\n")), names)
        print(" ".join(text.split())[:4000], file=answers, flush=True)


if __name__ == "__main__":
    main()
