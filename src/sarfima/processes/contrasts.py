"""What sums of a series say about its differences.

Combinations of neighbouring sums that the series' starting values do not enter are filters on its
stationary differences. Their likelihood is that of the sums, given the first few.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft, sparse

from sarfima.kernels.types import Floats, Integers
from sarfima.processes.filters import convolve, lags_lost


@dataclass(frozen=True)
class Contrasts:
    """Filters of a few shapes, each at its own place among the differences.

    Attributes:
        kinds: Which of the shapes each contrast has.
        offsets: Where each starts.
        even: One shape at equal distances, so that the contrasts are a stationary series.
    """

    shapes: list[Floats]
    kinds: Integers
    offsets: Integers
    even: bool

    @classmethod
    def of_even(cls, starts: Integers, width: int, differences: Mapping[int, int]) -> "Contrasts":
        """The same differences of evenly spaced sums: 1 − B^(sm) is 1 − B^s times m terms."""
        step, lost = int(starts[1] - starts[0]), lags_lost(differences)
        shape = np.pad(np.ones(width), (0, lost * (step - 1)))
        for period, order in differences.items():
            for _ in range(order):
                shape = convolve(shape, np.ones(step), period).round()
        count = starts.size - lost
        return cls([shape], np.zeros(count, np.int64), starts[:count], True)

    @classmethod
    def of_uneven(cls, starts: Integers, stops: Integers, order: int) -> "Contrasts":
        """Each sum less its extrapolation from the `order` before it, by a polynomial."""
        ends = np.lib.stride_tricks.sliding_window_view([starts, stops], order + 1, axis=1)
        layouts = (ends - ends[:1, :, :1]).transpose(1, 0, 2)
        layouts, kinds = np.unique(layouts, axis=0, return_inverse=True)
        shapes = [_shape(firsts, lasts, np.ones(lasts[-1])) for firsts, lasts in layouts]
        return cls(shapes, kinds.ravel(), starts[: starts.size - order], False)

    @cached_property
    def size(self) -> int:
        """How many autocovariances of the differences they depend on."""
        return int(self.offsets[-1] - self.offsets[0]) + self.shapes[self.kinds[-1]].size

    def of(self, rows: Floats) -> Floats:
        """The contrasts of each row of differences."""
        result = np.empty((len(rows), self.kinds.size))
        for shape, members in zip(self.shapes, self._members, strict=True):
            places = self.offsets[members, None] + np.arange(shape.size)
            for row, contrasts in zip(rows, result, strict=True):
                contrasts[members] = row[places] @ shape
        return result

    def covariance(self, acvf: Floats) -> Floats:
        """Their autocovariances if they are even, and otherwise their whole matrix."""
        spectrum = _spectrum(acvf, self._padded)
        result = np.empty((self.kinds.size,) * (1 if self.even else 2))
        for gain, cells, lags in self._blocks():
            result[cells] = fft.irfft(spectrum * gain, self._padded)[lags]
            if not self.even:
                result.T[cells] = result[cells]
        return result

    def pullback(self, derivatives: Floats) -> Floats:
        """From derivatives in what `covariance` gives, to those in each lag."""
        spectrum = np.zeros(self._padded // 2 + 1, complex)
        for gain, cells, lags in self._blocks():
            twice = not self.even and cells[0][0, 0] != cells[1][0, 0]
            by_lag = np.bincount(lags.ravel(), derivatives[cells].ravel(), self._padded)
            spectrum += (1 + twice) * fft.rfft(by_lag) * gain.conj()
        return _by_lag(spectrum, self._padded, self.size)

    @cached_property
    def _padded(self) -> int:
        return fft.next_fast_len(2 * self.size, real=True)

    @cached_property
    def _members(self) -> list[Integers]:
        return [np.flatnonzero(self.kinds == kind) for kind in range(len(self.shapes))]

    @cached_property
    def _gains(self) -> list[np.ndarray]:
        return [fft.rfft(shape, self._padded) for shape in self.shapes]

    def _blocks(self) -> Iterator[tuple[np.ndarray, tuple[Integers, ...], Integers]]:
        """For each pair of shapes: their joint gain, their cells, and the lag of each cell."""
        for a, rows in enumerate(self._members):
            for b, columns in enumerate(self._members[: a + 1]):
                gain = self._gains[a] * self._gains[b].conj()
                if self.even:
                    yield gain, (rows,), self.offsets - self.offsets[0]
                else:
                    lags = self.offsets[columns] - self.offsets[rows, None]
                    yield gain, np.ix_(rows, columns), lags % self._padded


class WeightedContrasts:
    """The same for weighted sums, where every contrast has a shape of its own."""

    def __init__(self, starts: Integers, stops: Integers, weights: Floats, order: int) -> None:
        self._first, self.size = int(starts[0]), int(stops[-1] - starts[0]) - order
        self._padded = fft.next_fast_len(2 * self.size, real=True)
        filters = np.zeros((starts.size - order, self.size))
        for k, row in enumerate(filters):
            own, start = slice(k, k + order + 1), starts[k]
            shape = _shape(starts[own] - start, stops[own] - start, weights[start : stops[own][-1]])
            row[start - self._first :][: shape.size] = shape
        self._filters, self._gains = sparse.csr_array(filters), fft.rfft(filters, self._padded)

    def of(self, rows: Floats) -> Floats:
        return (self._filters @ rows[:, self._first :][:, : self.size].T).T

    def covariance(self, acvf: Floats) -> Floats:
        spread = fft.irfft(self._gains * _spectrum(acvf, self._padded), self._padded)
        return self._filters @ spread[:, : self.size].T

    def pullback(self, derivatives: Floats) -> Floats:
        partners = fft.rfft(derivatives @ self._filters, self._padded)
        return _by_lag((partners * self._gains.conj()).sum(axis=0), self._padded, self.size)


def _shape(starts: Integers, stops: Integers, weights: Floats) -> Floats:
    """The last sum less its extrapolation from the others, as a filter on the differences."""
    times, order = np.arange(weights.size), starts.size - 1
    members = weights * ((times >= starts[:, None]) & (times < stops[:, None]))
    moments = members @ np.vander(times / times.size, order)
    shape = members[-1] - np.linalg.solve(moments[:-1].T, moments[-1]) @ members[:-1]
    for _ in range(order):
        shape = -shape.cumsum()[:-1]
    return shape


def _spectrum(acvf: Floats, padded: int) -> Floats:
    return fft.rfft(np.r_[acvf, np.zeros(padded - 2 * acvf.size + 1), acvf[:0:-1]]).real


def _by_lag(spectrum: np.ndarray, padded: int, size: int) -> Floats:
    """The transpose of `_spectrum`."""
    both = fft.irfft(2 * spectrum.real, padded)[:size]
    both[0] /= 2
    return both
