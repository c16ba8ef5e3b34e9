"""Loads FILE once, and then makes a call in it for each request.

A request is a call and a program, each a JSON string on a line. The call writes to the real streams. Then a
mark goes to each stream, and after the one on standard output a line of JSON with the call's value, its
exception or its exit status. With no call, the program `definitions` gives what the file defines, and any
other gives nothing.
"""

from __future__ import annotations

import contextlib
import importlib.machinery
import importlib.util
import inspect
import io
import json
import os
import re
import sys
import traceback
from typing import Any, Iterator

MOST_TEXT = 4000
MARK = "\0bigstep"


def yield_to(folder: str) -> None:
    """Forgets each loaded module that a file of the user's, such as token.py, hides."""
    for name in list(sys.modules):
        top = name.partition(".")[0]
        own = top != "__main__" and top not in sys.builtin_module_names
        spec = importlib.machinery.PathFinder.find_spec(top, [folder]) if own else None
        if spec and spec.has_location:
            del sys.modules[name]


def load(path: str) -> dict[str, Any]:
    """The module's names, as far as it gets. It is not `__main__`, so its own command line stays idle."""
    sys.path[0] = os.path.dirname(path)
    sys.argv = [path]
    yield_to(sys.path[0])
    name = os.path.splitext(os.path.basename(path))[0]
    name = name + "_" if name in sys.modules else name
    loader = importlib.machinery.SourceFileLoader(name, path)
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(name, loader, origin=path))
    module.__file__ = path
    sys.modules[name] = module
    try:
        loader.exec_module(module)
    except BaseException:
        traceback.print_exc(limit=-1)
        if not any(callable(value) for value in vars(module).values()):
            sys.exit(1)
    return vars(module)


def arities(value: Any, bound: int = 0) -> list[int]:
    """The numbers of arguments that it takes, after `bound` others."""

    def takes(count: int) -> bool:
        try:
            inspect.signature(value).bind(*range(count + bound))
        except (TypeError, ValueError):
            return False
        return True

    return [count for count in range(5) if callable(value) and takes(count)]


def is_own(value: Any) -> bool:
    """Whether it comes from the user's files, not from a library."""
    if not (callable(value) or inspect.ismodule(value)):
        return True
    file = getattr(inspect.getmodule(value), "__file__", None) or ""
    return file.startswith(os.path.dirname(sys.path[0])) and not file.startswith(
        (sys.prefix, sys.base_prefix)
    )


def definitions(names: dict[str, Any], prefix: str = "") -> Iterator[dict[str, Any]]:
    for name, value in list(names.items()):
        if name.startswith("__") or not is_own(value):
            continue
        if inspect.ismodule(value):
            yield from () if prefix else definitions(vars(value), name + ".")
            continue
        yield {"name": prefix + name, "arities": arities(value)}
        for method, function in (
            inspect.getmembers(value, inspect.isfunction) if inspect.isclass(value) else ()
        ):
            if not method.startswith("__"):
                yield {"name": f"{prefix}{name}().{method}", "arities": arities(function, 1)}


def expression(call: str, program: str) -> str:
    """In quotes, PROGRAM stands for a string; elsewhere, for the text as it is."""
    return re.sub(r"""(['"])PROGRAM\1|PROGRAM""", lambda found: repr(program) if found[1] else program, call)


def shown(value: Any) -> str | None:
    if isinstance(value, (int, float)):
        return str(int(value) if isinstance(value, bool) else value)
    if callable(value):
        return "<fun>"
    if value is None or isinstance(value, str):
        return value
    return " ".join(str(value).split())[:MOST_TEXT]


def exit_status(code: object) -> int:
    """The status with which Python would end for `sys.exit(code)`."""
    if code is None or isinstance(code, int):
        return (code or 0) % 256
    print(code, file=sys.stderr)
    return 1


def answer(source: str, names: dict[str, Any]) -> dict[str, Any]:
    try:
        return {"value": shown(eval(source, names))}
    except SystemExit as request:
        return {"status": exit_status(request.code)}
    except BaseException as error:
        return {"error": f"{type(error).__name__}: {error}"[:MOST_TEXT]}


def flush_streams() -> None:
    for stream in (sys.stdout, sys.__stdout__, sys.stderr, sys.__stderr__):
        # The module may have closed a stream, or put anything in its place.
        with contextlib.suppress(Exception):
            if stream is not None:
                stream.flush()


def main() -> None:
    sys.dont_write_bytecode = True
    # These copies stay the driver's, whatever the module does with its own streams.
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    stdout = os.fdopen(os.dup(1), "wb")
    stderr = os.fdopen(os.dup(2), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    names = load(sys.argv[1])
    strings = map(json.loads, requests)
    for call, program in zip(strings, strings):
        result: dict[str, Any] = {}
        if call:
            result = answer(expression(call, program), names)
        elif program == "definitions":
            result = {"value": json.dumps(list(definitions(names)))}
        flush_streams()
        stderr.write(f"{MARK}\n".encode())
        stdout.write(f"{MARK}{json.dumps(result, ensure_ascii=False)}\n".encode(errors="replace"))
        stdout.flush()


if __name__ == "__main__":
    main()
