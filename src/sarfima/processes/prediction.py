"""Best linear predictors from a finite past (Brockwell and Davis, 1991, §5.2)."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import fft

from sarfima.kernels.innovations import next_columns, prediction_variances
from sarfima.kernels.types import Floats, Integers
from sarfima.processes.gaps import Gaps
from sarfima.processes.toeplitz import Toeplitz


class Predictor:
    """Predicts the `steps` values after a stationary series, from autocovariances for both."""

    def __init__(self, acvf: Floats, steps: int) -> None:
        self.acvf, self.steps, self.size = acvf, steps, acvf.size - steps
        self.matrix = Toeplitz(acvf[: self.size])

    def extend(self, solved: Floats) -> Floats:
        """The predictions for each row, given the inverse covariance times that row."""
        return self._covary(solved, self.size)

    def predict(self, rows: Floats) -> Floats:
        """The predictions for each row, by one solution a row or one a step, whichever is fewer."""
        if len(rows) <= self.steps:
            return self.extend(self.matrix.solve(rows))
        covariances = np.lib.stride_tricks.sliding_window_view(self.acvf[1:], self.size)
        return rows @ self.matrix.solve(covariances[:, ::-1]).T

    def variances(self, differences: Mapping[int, int], ends: Integers) -> Floats:
        """The mean square error of the total of the steps up to each end, from the one before,
        for the series with these differences undone. The last end is `steps`."""
        periods = [period for period, order in differences.items() for _ in range(order)]
        return prediction_variances(*self._state(), np.array(periods, np.int64), ends)

    def errors(self, noise: Floats) -> Floats:
        """Rows of standard noise, as draws of the errors at each step."""
        (forward, backward), errors = self._state(), np.zeros(noise.shape)
        block = max(16, min(256, 2**22 // self.steps))
        for first in range(0, self.steps, block):
            columns = np.zeros((min(block, self.steps - first), self.steps - first))
            next_columns(forward[first:], backward, columns)
            errors[:, first:] += noise[:, first : first + block] @ columns
        return errors

    def responses(self, gaps: Gaps, count: int) -> Floats:
        """How the predictions move with each of the last `count` unknowns, a row each."""
        first = len(gaps) - count
        if 40 * count < self.steps:
            solved = (self.matrix.solve(gaps.changes(unit)) for unit in gaps.unit_rows(first))
            return np.vstack([self.extend(rows) for rows in solved])
        return np.array([gaps.collect(row[None])[0, first:].copy() for row in self._weights()]).T

    def _weights(self) -> Iterator[Floats]:
        """Each step's weights on the past. A shift of one step's, mended at both ends, is the
        next one's."""
        acvf, size = self.acvf, self.size
        weights = nearest = self.matrix.solve(acvf[None, size:0:-1])[0]
        oldest = self.matrix.predictor / self.matrix.variances[-1]
        for step in range(1, self.steps):
            yield weights
            later = weights[-1] * nearest
            later += (acvf[size + step] - acvf[1 : size + 1] @ weights) * oldest
            later[1:] += weights[:-1]
            weights = later
        yield weights

    def _state(self) -> tuple[Floats, Floats]:
        """Of the lattice, at the last observation."""
        predictor = self.matrix.predictor[None]
        forward = self._covary(predictor, self.size)
        return forward[0].copy(), self._covary(predictor[:, ::-1], self.size - 1)[0].copy()

    def _covary(self, rows: Floats, first: int) -> Floats:
        """Σ_j row_j γ(t − j), at `steps` times t from `first`."""
        padded = fft.next_fast_len(self.acvf.size, real=True)
        product = fft.rfft(rows, padded) * fft.rfft(self.acvf, padded)
        return fft.irfft(product, padded)[:, first : first + self.steps]
