"""Further starts, for the modes of an exact likelihood that Whittle's does not lead to."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sarfima.errors import ModelError
from sarfima.estimation.space import Space
from sarfima.kernels.types import Floats

_FAR_MEMORY, _FAR_ROOT = 0.4, 0.97
_COMMON_ROOTS = {"ar": 0.99, "ma": 0.999}


class Boundary(NamedTuple):
    """The part of a space where one coordinate lies near an end; with a start, and constraints."""

    place: int
    low: float
    high: float
    start: Floats
    constraints: Floats

    def holds(self, x: Floats) -> np.ndarray:
        return (x[..., self.place] > self.low - 0.02) & (x[..., self.place] < self.high + 0.02)


@lru_cache(maxsize=512)
def boundaries_of(space: Space) -> list[Boundary]:
    """An estimated mean favours low memory with a high AR root. And as an MA root and its inverse
    give the same likelihood, the unit circle is always level, and often a peak (Cryer and Ledolter,
    1981)."""
    boundaries = []
    for name, value in dict.fromkeys(_extremes(space)):
        place = space.free.tolist().index(space.names.index(name))
        start = space.starts[0].copy()
        start[place] = value
        start = space.project(start)
        low, high = -1.0 if value < 0 else start[place], 1.0 if value > 0 else start[place]
        sides = np.zeros((2, start.size + 1))
        sides[:, place], sides[:, -1] = (-1, 1), (-low, high)
        boundaries.append(Boundary(place, low, high, start, np.vstack([space.constraints, sides])))
    return boundaries


def _extremes(space: Space) -> Iterator[tuple[str, float]]:
    """Coordinates by their parameters' names, each with a value toward one end."""
    for part in space.polynomials:
        # A D is tried only where no shorter period has terms: elsewhere it gained next to nothing.
        if part.period == space.polynomials[0].period:
            for name in space.free_names("memory", part.period):
                yield from ((name, -_FAR_MEMORY), (name, _FAR_MEMORY))
        if part.kind == "ma":
            yield from ((part.names[0], _FAR_ROOT), (part.names[0], -_FAR_ROOT))
            if part.order > 1:
                yield part.names[1], -_FAR_ROOT


def nested_spaces(space: Space) -> Iterator[Space]:
    """With one regular AR or MA term fewer, or with the memory at frequency zero held at 0."""
    last = [part.names[-1] for part in space.polynomials if part.period == 1]
    for name in [*last, *space.free_names("memory", 1)]:
        yield from _without(space, [name])


def cancelled_spaces(space: Space) -> Iterator[Space]:
    """The one with a regular AR and a regular MA term fewer, if there is one."""
    last = [part.names[-1] for part in space.polynomials if part.period == 1]
    return _without(space, last) if len(last) == 2 else iter(())


def with_common_roots(space: Space, smaller: Mapping[str, float]) -> Iterator[Floats]:
    """A point of the cancelled space, with a factor put back that nearly cancels at 0 or at π.

    Such a factor fits a few ordinates there, and so makes a mode of its own.
    """
    for side in (1, -1):
        values = dict(smaller)
        for part in (part for part in space.polynomials if part.period == 1):
            shorter = np.r_[1, [part.sign * smaller[name] for name in part.names[:-1]]]
            product = np.convolve(shorter, [1, -side * _COMMON_ROOTS[part.kind]])
            values |= zip(part.names, part.sign * product[1:], strict=True)
        yield space.starting_at(values)


def _without(space: Space, names: list[str]) -> Iterator[Space]:
    """The space with these held at 0, unless that leaves it empty."""
    try:
        smaller = Space.of(space.model, space.fixed | dict.fromkeys(names, 0.0), space.margin)
        _ = smaller.starts
    except ModelError:
        return
    yield smaller
