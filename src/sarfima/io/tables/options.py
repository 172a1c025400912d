"""The options that settle how a file is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sarfima.errors import ModelError

CHOICES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "repeated": ("sum", "mean", "first", "last"),
}


@dataclass(frozen=True)
class ReadOptions:
    """The keyword arguments of `read_series`, which describes them."""

    time: str | Sequence[str] | Literal[False] | None = None
    date_order: str | None = None
    timezone: str | None = None
    repeated: str | None = None
    decimal: str | None = None
    missing: str | float | Sequence[str | float] = ()
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip: int = 0
    wrapped: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise ModelError(f"{name} is one of {', '.join(map(repr, choices))}, not {value!r}")
        if not isinstance(self.skip, int) or self.skip < 0:
            raise ModelError(f"skip is a number of lines, not {self.skip!r}")


def option(name: str, *values: str) -> str:
    """Name an option for users of the command and of the library alike."""
    flag = "--" + name.replace("_", "-")
    return f"{' or '.join(f'{flag} {value}' for value in values) or flag} ({name}= in Python)"


def quoted(cell: str) -> str:
    """A cell as messages show it: short, and with control characters escaped."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:20])) + (", ..." if len(names) > 20 else "")
