"""What a script's ``main`` is given."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from toolkit.text import formatted


@dataclass(frozen=True)
class Number:
    """A table's cell that knows its key, its Monte Carlo error and its status in the ledger."""

    value: float
    key: str | None = None
    mc_se: float | None = None
    status: str | None = None
    text: str | None = None

    def __float__(self) -> float:
        return float(self.value)

    def shown_as(self, text: str) -> "Number":
        return replace(self, text=text)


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
    tables: list[dict[str, Any]] = field(default_factory=list)
    captions: dict[str, str] = field(default_factory=dict)
    errors: dict[str, dict[str, float]] = field(default_factory=dict)  # of each table's cells

    def cite(self, key: str, value: Any, digits: int = 4, format: str | None = None) -> Number:
        """Name a number or a text. It prints with so many decimals, or in a format such as ``.1e``.

        A summary from ``toolkit.ledger``, such as ``mean_of(values)``, brings its standard error.
        """
        extra = monte_carlo(value) | ({"format": format} if format else {})
        key, value = as_key(key), plain(float(value) if hasattr(value, "mc_se") else value)
        self.numbers.append({"key": key, "value": value, "digits": digits} | extra)
        if value is None:
            return Number(math.nan)
        return Number(value, key, extra.get("mc_se"), text=formatted(value, digits, format))


def monte_carlo(value: Any, prefix: str = "") -> dict[str, Any]:
    """The replicates and the standard error of a simulated value."""
    if not getattr(value, "replicates", None):
        return {}
    return {f"{prefix}replicates": value.replicates, f"{prefix}mc_se": plain(value.mc_se)}


def cited(record: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """A record's numbers, and our side of its ledger rows. One that is undefined gets no key."""
    yield from (number for number in record["numbers"] if number["value"] is not None)
    for row in record["ledger"]:
        key = as_key(f"{row['paper']}/{row['item']}/{row['quantity']}")
        shared = {"digits": decimals(row["published"]), "status": row["status"]}
        for column, prefix, end in [
            ("reproduced", "", ""),
            ("as_published", "as_published_", "/as-published"),
        ]:
            extra = {k: row[prefix + k] for k in ("replicates", "mc_se") if prefix + k in row}
            if row[column] is not None:
                yield {"key": key + end, "value": row[column]} | shared | extra


def decimals(published: str) -> int:
    if not isinstance(published, str):
        raise TypeError("give the published number as text, so that its last digit is known")
    return -Decimal(published).as_tuple().exponent


def as_key(text: str) -> str:
    """Replace whatever LaTeX or a reader would trip on by a hyphen."""
    parts = (re.sub(r"[^A-Za-z0-9.+=-]+", "-", part.strip(" ()")) for part in text.split("/"))
    return "/".join(parts)


def plain(value: Any) -> float | int | str | None:
    """A value that JSON can hold: no NumPy scalar, and None for NaN."""
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
