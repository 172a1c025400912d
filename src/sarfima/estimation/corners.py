"""The corners of a region where an exact likelihood often has a mode that Whittle's lacks.

An estimated mean favours low memory with a high AR root. And as an MA root and its inverse give
the same likelihood, the unit circle is always level, and often a peak (Cryer and Ledolter, 1981).
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sarfima.estimation.space import Space
from sarfima.kernels.types import Floats
from sarfima.models.parts import Polynomial

_FAR_MEMORY, _FAR_ROOT = 0.4, 0.97


class Corner(NamedTuple):
    """The part of a space where one coordinate lies in a range; with a start, and constraints."""

    place: int
    low: float
    high: float
    start: Floats
    constraints: Floats

    def holds(self, x: Floats) -> np.ndarray:
        return (x[..., self.place] > self.low - 0.02) & (x[..., self.place] < self.high + 0.02)


@lru_cache(maxsize=512)
def corners_of(space: Space) -> list[Corner]:
    corners = []
    for name, value in dict.fromkeys(_extremes(space)):
        place = space.free.tolist().index(space.names.index(name))
        start = space.starts[0].copy()
        start[place] = value
        start = space.project(start)
        low, high = -1.0 if value < 0 else start[place], 1.0 if value > 0 else start[place]
        sides = np.zeros((2, start.size + 1))
        sides[:, place], sides[:, -1] = (-1, 1), (-low, high)
        corners.append(Corner(place, low, high, start, np.vstack([space.constraints, sides])))
    return corners


def _extremes(space: Space) -> Iterator[tuple[str, float]]:
    """Coordinates by their parameters' names, each with a value toward one end."""
    free = [
        part
        for part in space.model.parts()
        if isinstance(part, Polynomial) and part.order and not set(part.names) & set(space.fixed)
    ]
    for part in free:
        # A D is tried only where no shorter period has terms: elsewhere it gained next to nothing.
        memory = "d" if part.period == 1 else f"D.{part.period}"
        if memory in space.names and memory not in space.fixed and part.period == free[0].period:
            yield from ((memory, -_FAR_MEMORY), (memory, _FAR_MEMORY))
        if part.kind == "ma":
            yield from ((part.names[0], _FAR_ROOT), (part.names[0], -_FAR_ROOT))
            if part.order > 1:
                yield part.names[1], -_FAR_ROOT
