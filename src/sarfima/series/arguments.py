"""Checks of plain arguments, with messages that name the argument."""

import math
from collections.abc import Collection
from numbers import Integral, Real

from sarfima.errors import ModelError


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """The value as an int, if it is a whole number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, (int, Integral)):
        raise ModelError(f"{name} must be a whole number, not {value!r}.")
    if int(value) < low:
        raise ModelError(f"{name} must be at least {low}, not {value}.")
    if int(value) > high:
        raise ModelError(f"{name} is {int(value):,}, past the limit of {high:,}.")
    return int(value)


def finite_number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ModelError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def probability(name: str, value: object) -> float:
    if not 0 < (number := finite_number(name, value)) < 1:
        raise ModelError(f"{name} must lie strictly between 0 and 1, not {value}.")
    return number


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ModelError(f"Unknown {name} {value!r}. Choose from: {', '.join(choices)}.")
    return value
