"""Describes the public surface of whichever sarfima is importable.

tests/data/surface-5b8c5eb.json is this file's output at that release, and is never rewritten.
"""

import dataclasses
import inspect
import json

import sarfima
from sarfima.cli import main

# Only the library makes these, so their constructors are no part of the promise.
RESULTS = {"Fit", "Process", "ArmaEstimate"}


def arguments(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def library():
    """Each public name, with its arguments if it is callable."""
    found = {
        f"plots.{name}": arguments(getattr(sarfima.plots, name)) for name in sarfima.plots.__all__
    }
    for name in sarfima.__all__:
        value = getattr(sarfima, name)
        found[name] = arguments(value) if inspect.isfunction(value) else None
        if inspect.isclass(value) and not issubclass(value, Exception):
            found[name] = None if name in RESULTS else arguments(value)
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            for member in {*dir(value), *(field.name for field in fields)}:
                if not member.startswith("_"):
                    own = getattr(value, member, None)
                    found[f"{name}.{member}"] = arguments(own) if inspect.isfunction(own) else None
    return found


def flags():
    """Each command's flags, and whether each takes a value."""
    return {
        name: {flag: not getattr(p, "is_flag", False) for p in command.params for flag in p.opts}
        for name, command in main.commands.items()
    }


if __name__ == "__main__":
    rows = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in sorted(library().items())]
    print('{"flags": ' + json.dumps(flags()) + ',\n"library": {\n' + ",\n".join(rows) + "}}")
