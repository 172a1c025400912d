"""What a script's ``main`` is given."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any


@dataclass
class Job:
    """``input``, ``output``, ``params`` and ``wildcards`` are as the rule named them.

    The outputs are drafts, which take their real names once the script has returned. ``data``
    takes the checksum of each data set that the job reads from its source.
    """

    input: SimpleNamespace
    output: SimpleNamespace
    params: SimpleNamespace
    wildcards: SimpleNamespace
    exhibits: dict[str, dict[str, Path]] = field(default_factory=dict)
    gathered: list[dict[str, Any]] = field(default_factory=list)
    data: dict[str, str] = field(default_factory=dict)
    threads: int = 1
    numbers: list[dict[str, Any]] = field(default_factory=list)
    ledger: list[dict[str, Any]] = field(default_factory=list)

    def cite(self, key: str, value: float | str, digits: int = 4) -> None:
        r"""Name a number for ``\result{key}``, which prints it with so many decimals."""
        self.numbers.append({"key": as_key(key), "value": plain(value), "digits": digits})


def as_key(text: str) -> str:
    """Replace whatever LaTeX or a reader would trip on by a hyphen."""
    parts = (re.sub(r"[^A-Za-z0-9.+=-]+", "-", part.strip(" ()")) for part in text.split("/"))
    return "/".join(parts)


def plain(value: Any) -> float | int | str | None:
    """A value that JSON can hold: no NumPy scalar, and None for NaN."""
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
