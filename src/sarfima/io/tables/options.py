"""The options that settle how a file is read."""

import datetime
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, TypeAlias, get_args

from sarfima.errors import DataWarning, FileFormatError, ModelError

Moment: TypeAlias = str | float | datetime.date
LayoutName: TypeAlias = Literal[
    "plain", "wrapped", "year-rows", "decade-rows", "series-rows", "ghcn", "tsf"
]
TimeUnit: TypeAlias = Literal["year", "jd", "mjd"]

CHOICES = {
    "layout": get_args(LayoutName),
    "time_unit": get_args(TimeUnit),
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "repeated": ("sum", "mean", "first", "last"),
}


class UnevenTimesError(FileFormatError):
    """The rows' times are not those of one regular series."""


class LineError(FileFormatError):
    """A fault of one line, so that the series on other lines can still be read."""

    def __init__(self, message: str, line: int = 0, others: Iterable[tuple[int, str]] = ()) -> None:
        super().__init__(message)
        self.line, self.others = line, others  # other lines with their faults, if they are known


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
    series: str | int | Sequence[str] | None = None
    table: str | int | None = None
    start: Moment | None = None
    end: Moment | None = None
    layout: LayoutName | None = None
    time_unit: TimeUnit | None = None
    borrowed: bool = False  # from another file, so that those which do not apply are no mistake

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise ModelError(f"{name} is one of {', '.join(map(repr, choices))}, not {value!r}")
        if self.wrapped and self.layout in ("plain", "series-rows"):
            raise ModelError(f"{option('wrapped')} contradicts the layout {self.layout}; give one")
        if not isinstance(self.skip, int) or self.skip < 0:
            raise ModelError(f"skip is a number of lines, not {self.skip!r}")
        if isinstance(self.table, bool) or not isinstance(self.table, str | Integral | None):
            raise ModelError(
                f"table is a number from 1, a title or a frequency, not {self.table!r}"
            )

    @property
    def marks(self) -> list[str]:
        """The user's marks of a missing value."""
        return _texts(self.missing)

    @property
    def wanted_series(self) -> list[str]:
        return _texts(self.series)

    def warn_unused(self, names: Iterable[str], reason: str) -> None:
        """Say so if any of these options is given, since it can have no effect."""
        for name in () if self.borrowed else names:
            if getattr(self, name) not in (None, False, (), []):
                warn(f"{option(name)} has no effect, since {reason}")


def _texts(given: object) -> list[str]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [str(item).strip() for item in given]
    return [] if given is None else [str(given).strip()]


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


def option(name: str, *values: str) -> str:
    """Name an option for users of the command and of the library alike."""
    flag = "--" + name.replace("_", "-")
    return f"{' or '.join(f'{flag} {value}' for value in values) or flag} ({name}= in Python)"


def quoted(cell: str) -> str:
    """A cell as messages show it: short, and with control characters escaped."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:20])) + (", ..." if len(names) > 20 else "")
