"""A series of which only some values, or some sums, are known.

Either way it is one series that agrees with what is known, plus unknown multiples of a few simple
patterns: 1 at a missing time, or 1 and −1 at neighbouring times of one sum. Integrating out those
unknowns leaves the exact likelihood of what is known (Gómez, Maravall and Peña, 1999).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sarfima.errors import DataError
from sarfima.kernels.precision import Touches, gather
from sarfima.kernels.types import Flags, Floats, Integers
from sarfima.processes.banded import Banded, block_edges
from sarfima.processes.filters import difference, lags_lost
from sarfima.series.gaps import interpolated
from sarfima.series.limits import MAX_BAND_CELLS, MAX_DESIGN_CELLS, MAX_MISSING

_NO_TIMES, _NOTHING = np.empty(0, np.int64), np.empty(0)


@dataclass(frozen=True)
class Gaps:
    """A series with placeholders, and the unknowns that would correct them.

    Attributes:
        positions: The time to which each unknown is added.
        taken: The multiple of it that is taken from the next time.
    """

    levels: Floats
    positions: Integers
    taken: Floats
    differences: Mapping[int, int]

    @classmethod
    def of(cls, levels: Floats, differences: Mapping[int, int]) -> "Gaps":
        """For a series with NaN where it is missing."""
        positions = np.isnan(levels).nonzero()[0]
        if not positions.size:
            return cls(levels, _NO_TIMES, _NOTHING, differences)
        if positions.size == levels.size:
            raise DataError("The series has only missing values.")
        return cls(interpolated(levels), positions, np.zeros(positions.size), differences).check()

    @classmethod
    def of_sums(
        cls, sums: Floats, edges: Integers, weights: Floats, differences: Mapping[int, int]
    ) -> "Gaps":
        """For weighted sums, each of the values from one edge up to the next."""
        levels = np.full(weights.size, np.nan)
        totals = np.add.reduceat(weights[: edges[-1]], edges[:-1])
        levels[edges[0] : edges[-1]] = (sums / totals).repeat(np.diff(edges))
        positions = np.delete(np.arange(weights.size), edges[1:][~np.isnan(sums)] - 1)
        taken = (weights / np.roll(weights, -1) * ~np.isnan(levels))[positions]
        return cls(interpolated(levels), positions, taken, differences).check()

    def __len__(self) -> int:
        return self.positions.size

    @cached_property
    def linked(self) -> Flags:
        return self.taken != 0

    @cached_property
    def values(self) -> Floats:
        """The differences of the series with its placeholders."""
        return difference(self.levels, self.differences)

    @cached_property
    def lost(self) -> int:
        return lags_lost(self.differences)

    @cached_property
    def differencing(self) -> Floats:
        """The weights of the differences, as one filter."""
        return self.undifferenced(np.ones(1))

    @cached_property
    def touches(self) -> Touches:
        owners = np.arange(len(self)).repeat(1 + self.linked)
        second = np.r_[False, owners[1:] == owners[:-1]]
        signs = np.where(second, -self.taken[owners], 1.0)
        return Touches(self.positions[owners] + second, owners, signs)

    @cached_property
    def touched(self) -> Flags:
        """The differences into which some unknown enters."""
        marked = np.zeros(self.levels.size, bool)
        marked[self.touches.times if len(self) else _NO_TIMES] = True
        size = marked.size - self.lost
        lags = np.flatnonzero(self.differencing)
        return np.logical_or.reduce([marked[lag : lag + size] for lag in lags])

    @cached_property
    def runs(self) -> Integers:
        """The length of each stretch of consecutive unknowns."""
        return np.diff(np.r_[0, np.flatnonzero(np.diff(self.positions) > 1) + 1, len(self)])

    def unit_rows(self, first: int = 0) -> Iterator[Floats]:
        """The identity on the unknowns, from a row on, in blocks that are small once spread."""
        count, block = len(self), max(1, 2**20 // self.levels.size)
        for row in range(first, count, block):
            yield np.eye(min(block, count - row), count, row)

    def spread(self, unknowns: Floats) -> Floats:
        """What each row of unknowns adds to the series."""
        added = np.zeros((len(unknowns), self.levels.size))
        added[:, self.positions] = unknowns
        added[:, self.positions[self.linked] + 1] -= (unknowns * self.taken)[:, self.linked]
        return added

    def changes(self, unknowns: Floats) -> Floats:
        """What each row of unknowns adds to the differences."""
        return difference(self.spread(unknowns), self.differences)

    def collect(self, weights: Floats) -> Floats:
        """The transpose of `changes`."""
        levels = self.undifferenced(weights)
        collected = levels[:, self.positions]
        if self.linked.any():
            collected -= levels[:, self.positions + self.linked] * self.taken
        return collected * self.differencing[-1]

    def undifferenced(self, filters: Floats) -> Floats:
        """Filters on the differences, as filters on the series."""
        if not self.lost:
            return filters
        padding = [(0, 0)] * (filters.ndim - 1) + [(self.lost, self.lost)]
        return difference(np.pad(filters, padding), self.differences)

    def edges(self, order: int) -> Integers:
        """The blocks of the unknowns' precision under an autoregression of this order."""
        if order + 1 >= self.values.size:
            return np.array([0, len(self)])
        return block_edges(self.positions, self.positions + self.linked, order + self.lost)

    def filters(self, predictor: Floats) -> Floats:
        """A prediction error filter and its mirror image, which generate the series' precision."""
        padded = np.pad(predictor, (0, self.values.size + 1 - predictor.size))
        return np.ascontiguousarray(self.undifferenced(np.array([padded, padded[::-1]])))

    def precision(self, predictor: Floats) -> Banded:
        """Of the unknowns, if the differences are an autoregression with unit innovations."""
        matrix, reach = Banded(self.edges(predictor.size - 1)), predictor.size - 1 + self.lost
        gather(self.filters(predictor), reach, self.touches, matrix.places, matrix.cells)
        return matrix

    def remove(self, rows: Floats) -> Floats:
        """Rows of differences, less their least-squares fit by the unknowns."""
        if not len(self):
            return rows
        if not (self.lost or self.linked.any()):
            return np.where(self.touched, 0.0, rows)
        for _ in range(2):  # Normal equations lose digits, which a second round wins back.
            rows = rows - self.changes(self._overlaps.solve(self.collect(rows)))
        return rows

    def check(self) -> "Gaps":
        """Refuse unknowns that are too many, or that the differences leave undetermined."""
        if len(self) > MAX_MISSING:
            raise DataError(
                f"{len(self):,} values are unknown, past the limit of {MAX_MISSING:,}. Use a "
                "shorter stretch, or a longer step."
            )
        if self.lost and len(self):
            _ = self._overlaps
        return self

    @cached_property
    def _overlaps(self) -> Banded:
        if band_cells(self.edges(0)) > MAX_BAND_CELLS:
            raise DataError(
                f"Too many values are unknown for differences that span {self.lost:,} steps. Use "
                "seasonal means in place of the seasonal difference, or a shorter stretch."
            )
        matrix = self.precision(np.ones(1))
        if not matrix.factor() or matrix.diagonal().min() < 1e-5:
            raise DataError(
                "Too many values are missing for these differences: some point of the cycle is "
                "never observed, or a gap is too long. Use seasonal means with few harmonics, or "
                "a difference fewer."
            )
        return matrix


def band_cells(edges: Integers) -> float:
    sizes = np.diff(edges).astype(float)
    return float(sizes @ sizes + sizes[1:] @ sizes[:-1])


def check_cells(length: int, columns: int, what: str) -> None:
    if columns * max(length, columns) > MAX_DESIGN_CELLS:
        raise DataError(
            f"{length:,} values times {columns:,} {what} is past the limit of "
            f"{MAX_DESIGN_CELLS:,}. Use a shorter stretch, or fewer {what}."
        )
