"""The parts of a model. Each names its parameters and says how a search may move them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sarfima.kernels.polynomials import from_partials, to_partials
from sarfima.kernels.types import Floats, Integers

# How far a search keeps a partial autocorrelation from ±1.
ROOT_MARGIN = 1e-4
PERSISTENT_START, CANCELLING_START = 1, 3  # Places among a polynomial's starts.
_LEAST_MARGIN = 1e-6  # Any nearer, and rounding swamps the exact likelihood.


class Part(ABC):
    """Some parameters, and a map to them from coordinates that move freely within a box.

    Attributes:
        kind: "memory", "ar", "ma", "rate" (of a continuous-time polynomial) or "other".
        period: Of the season that the parameters belong to, or 1.
    """

    kind: str
    period: int

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]: ...

    @abstractmethod
    def bounds(self) -> list[tuple[float, float]]:
        """The range of each coordinate."""

    @abstractmethod
    def starts(self) -> list[Floats]:
        """Coordinates to search from, the most plausible first."""

    @abstractmethod
    def fault(self, values: Floats) -> str | None:
        """What is wrong with these values, if anything."""

    def coordinate_bounds(self) -> list[tuple[Floats, float, float]]:
        """Weights on the coordinates, and the ranges that a search keeps their sums in."""
        box = self.bounds()
        return [(row, *bound) for row, bound in zip(np.eye(len(box)), box, strict=True)]

    def linear_bounds(self) -> list[tuple[Floats, float, float]]:
        """Weights and ranges that valid values keep, to guide a search with some of them fixed."""
        return []

    def to_values(self, coordinates: Floats) -> Floats:
        return coordinates

    def to_coordinates(self, values: Floats) -> Floats:
        return values


@dataclass(frozen=True)
class Parameter(Part):
    """One number, strictly between `low` and `high`. In a `MemoryRange`, its kind is memory."""

    name: str
    low: float = -math.inf
    high: float = math.inf
    start: float = 0.1
    kind: str = "other"
    period: int = 1

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name,)

    def bounds(self) -> list[tuple[float, float]]:
        return [(self.low + ROOT_MARGIN, self.high - ROOT_MARGIN)]

    def starts(self) -> list[Floats]:
        return [np.array([self.start])]

    def fault(self, values: Floats) -> str | None:
        if self.low < values[0] < self.high:
            return None
        return f"{self.name} = {values[0]:g} must lie between {self.low:g} and {self.high:g}."


@dataclass(frozen=True)
class Polynomial(Part):
    """1 − φ₁B − ... if `kind` is "ar", or 1 + θ₁B + ... if "ma", in powers of B^period."""

    kind: str
    order: int
    period: int = 1

    @property
    def sign(self) -> int:
        return -1 if self.kind == "ar" else 1

    @cached_property
    def names(self) -> tuple[str, ...]:
        prefix = self.kind if self.period == 1 else f"{self.kind}.S{self.period}"
        return tuple(f"{prefix}.L{lag}" for lag in range(1, self.order + 1))

    def bounds(self) -> list[tuple[float, float]]:
        return [(ROOT_MARGIN - 1, 1 - ROOT_MARGIN)] * self.order

    def coordinate_bounds(self) -> list[tuple[Floats, float, float]]:
        box = super().coordinate_bounds()
        if self.kind == "ma" or self.order < 2:
            return box
        # Two roots near ±1, as of a slow cycle, put the first partial within their distance squared
        # of ±1. So its margin shrinks as the second nears −1.
        first, second = box[0][0], box[1][0]
        ends = [(end * first + ROOT_MARGIN * second, -math.inf, 1 - ROOT_MARGIN) for end in (1, -1)]
        return [*ends, (first, _LEAST_MARGIN - 1, 1 - _LEAST_MARGIN), *box[1:]]

    def at_bound(self, values: Floats) -> bool:
        """Whether a root is about as near the unit circle as a search lets it come."""
        x = self.to_coordinates(values)
        if np.abs(x).max() <= 1 - 4 * ROOT_MARGIN:
            return False
        margins = np.full(self.order, ROOT_MARGIN)
        if self.kind == "ar" and self.order > 1:
            margins[0] = max(ROOT_MARGIN * (1 + x[1]), _LEAST_MARGIN)
        return bool((1 - np.abs(x) < 2 * margins).any())

    def linear_bounds(self) -> list[tuple[Floats, float, float]]:
        # Positive at ±1, with a last coefficient under 1: up to order 2, that is the whole region.
        at_ends = [self.sign * end ** np.arange(1.0, self.order + 1) for end in (1, -1)]
        last = (np.eye(self.order)[-1], *self.bounds()[-1])
        return [*((weights, ROOT_MARGIN - 1, math.inf) for weights in at_ends), last]

    def starts(self) -> list[Floats]:
        # A root near 1 imitates long memory, and near-cancelling roots make modes of their own.
        # The AR and MA lists pair up: alone, then nearly cancelling at 0, at π, and between.
        partials = {
            "ar": [(0, 0), (0.85, 0), (0, 0), (0.95, 0), (-0.9, 0), (0.9, -0.8), (0.3, 0.85)],
            "ma": [(0, 0), (0, 0), (0.8, 0), (0.85, 0), (-0.8, 0), (0.9, -0.6), (0.3, 0.7)],
        }[self.kind][: 5 if self.order < 2 else None]
        return [np.array([*pair, *[0.0] * self.order][: self.order], float) for pair in partials]

    def fault(self, values: Floats) -> str | None:
        if to_partials(np.array(values), self.sign, 1.0):
            return None
        quality, remedy = {
            "ar": ("stationary", "A unit root is an integer difference, r or R. AR is 1 − φB."),
            "ma": ("invertible", "Its invertible twin has the same covariances. MA is 1 + θB."),
        }[self.kind]
        given = ", ".join(f"{n} = {v:g}" for n, v in zip(self.names, values, strict=True))
        return f"{given} is not {quality}: a root lies on or in the unit circle. {remedy}"

    def to_values(self, coordinates: Floats) -> Floats:
        values = np.array(coordinates)
        from_partials(values, self.sign)
        return values

    def to_coordinates(self, values: Floats) -> Floats:
        coordinates = np.array(values)
        to_partials(coordinates, self.sign, 1.0)
        return coordinates

    def log_gain(self, values: Floats, frequencies: Floats) -> Floats:
        """What the polynomial adds to a log spectral density."""
        if not self.order:
            return np.zeros(frequencies.size)
        circle = np.exp(1j * self.period * frequencies)
        polynomial = np.polynomial.polynomial.polyval(circle, np.r_[1, self.sign * values])
        return 2 * self.sign * np.log(np.abs(polynomial))


@dataclass(frozen=True)
class MemoryRange:
    """The open range of a sum of memory parameters, such as the order of one pole."""

    names: tuple[str, ...]
    low: float = -0.5
    high: float = 0.5
    floor: float | None = None  # a bound that only estimates keep, and that they may reach
    remedy: str = ""  # what to do at the upper end

    @property
    def label(self) -> str:
        return " + ".join(self.names)


class FactorPlaces(NamedTuple):
    """Where the parameters of one period lie among a model's."""

    period: int
    memory: int | None
    ar: slice
    ma: slice

    @property
    def indices(self) -> list[int]:
        arma = list(range(self.ar.start, self.ma.stop))
        return arma if self.memory is None else [self.memory, *arma]

    def terms(self, values: Floats) -> tuple[float, Floats, Floats]:
        """The factor's memory, and its AR and MA coefficients."""
        return 0.0 if self.memory is None else values[self.memory], values[self.ar], values[self.ma]


def polynomial_table(parts: Iterable[tuple[Part, slice]], periods: Sequence[int] = ()) -> Integers:
    """The table by which the kernels know the polynomials among some parts, with their places."""
    rows = [
        (place.start, part.order, part.sign, periods.index(part.period) if periods else 0)
        for part, place in parts
        if isinstance(part, Polynomial) and part.order
    ]
    return np.array(rows, np.int64).reshape(-1, 4)
