"""Best linear predictors from a finite past (Brockwell and Davis, 1991, §5.2)."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
from scipy import fft

from sarfima.kernels.innovations import next_columns, prediction_variances
from sarfima.kernels.types import Floats, Integers
from sarfima.processes.filters import convolve
from sarfima.processes.gaps import Gaps
from sarfima.processes.toeplitz import Toeplitz


class Predictor:
    """Predicts the `steps` values after a stationary series, from autocovariances for both."""

    def __init__(self, acvf: Floats, steps: int) -> None:
        self.acvf, self.steps, self.size = acvf, steps, acvf.size - steps
        self.matrix = Toeplitz(acvf[: self.size])

    def extend(self, rows: Floats, solved: Floats) -> Floats:
        """The predictions for each row, given the inverse covariance times that row.

        Near a unit root the autocovariances dwarf the innovation variance, and multiplying
        `solved` by them would magnify its rounding as much. So this predicts the errors of the
        longest autoregression, whose covariances with the past are small, and then runs it on.
        """
        size, steps, predictor = self.size, self.steps, self.matrix.predictor
        reach = min(size, steps)
        errors = convolve(np.pad(solved[:, :reach], ((0, 0), (0, steps - reach))), self._state[0])
        padded = fft.next_fast_len(size + reach, real=True)
        carried = fft.irfft(fft.rfft(rows, padded) * fft.rfft(predictor, padded), padded)
        errors[:, :reach] -= carried[:, size : size + reach]
        return convolve(errors, self._response)

    def predict(self, rows: Floats) -> Floats:
        """The predictions for each row, by one solution a row or one pass a step, whichever is
        fewer."""
        if len(rows) <= self.steps:
            return self.extend(rows, self.matrix.solve(rows))
        return np.transpose([rows @ weights for weights in self._weights()])

    def variances(self, differences: Mapping[int, int], ends: Integers) -> Floats:
        """The mean square error of the total of the steps up to each end, from the one before,
        for the series with these differences undone. The last end is `steps`."""
        periods = [period for period, order in differences.items() for _ in range(order)]
        forward, backward = self._state.copy()
        return prediction_variances(forward, backward, np.array(periods, np.int64), ends)

    def errors(self, noise: Floats) -> Floats:
        """Rows of standard noise, as draws of the errors at each step."""
        (forward, backward), errors = self._state.copy(), np.zeros(noise.shape)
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
            return np.vstack([self.predict(gaps.changes(unit)) for unit in gaps.unit_rows(first)])
        return np.array([gaps.collect(row[None])[0, first:].copy() for row in self._weights()]).T

    def _weights(self) -> Iterator[Floats]:
        """Each step's weights on the past.

        They are those of the step before, shifted by one, with the value that then enters replaced
        by its autoregression, plus a term in the first value's backward error. That term comes
        from the lattice: taken from the weights so far, it would feed their rounding back.
        """
        predictor, weights = self.matrix.predictor, np.zeros(self.size)
        weights[-1] = 1.0
        for covariance in self._state[0]:
            shifted = weights[:-1] - weights[-1] * predictor[:0:-1]
            weights = covariance / self.matrix.variances[-1] * predictor
            weights[1:] += shifted
            yield weights

    @cached_property
    def _state(self) -> Floats:
        """Of the lattice, at the last observation: the later values' covariances with the first
        value's backward error, and with the last value's forward error."""
        predictor = self.matrix.predictor[None]
        forward = self._covary(predictor, self.size)
        return np.vstack([forward, self._covary(predictor[:, ::-1], self.size - 1)])

    @cached_property
    def _response(self) -> Floats:
        """Of the longest autoregression, to one error. Newton's iteration doubles its length."""
        response = np.ones(1)
        while (known := response.size) < self.steps:
            left = convolve(np.pad(response, (0, known)), self.matrix.predictor)[known:]
            response = np.r_[response, -convolve(left, response)]
        return response[: self.steps]

    def _covary(self, rows: Floats, first: int) -> Floats:
        """Σ_j row_j γ(t − j), at `steps` times t from `first`."""
        padded = fft.next_fast_len(self.acvf.size, real=True)
        product = fft.rfft(rows, padded) * fft.rfft(self.acvf, padded)
        return fft.irfft(product, padded)[:, first : first + self.steps]
