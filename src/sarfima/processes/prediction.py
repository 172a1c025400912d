"""Best linear predictors from a finite past (Brockwell and Davis, 1991, §5.2)."""

from collections.abc import Mapping

import numpy as np
from scipy import fft

from sarfima.kernels.innovations import prediction_variances
from sarfima.kernels.types import Floats
from sarfima.processes.toeplitz import Toeplitz


class Predictor:
    """Predicts the `steps` values after a stationary series, from autocovariances for both."""

    def __init__(self, acvf: Floats, steps: int) -> None:
        self.acvf, self.steps, self.size = acvf, steps, acvf.size - steps
        self.matrix = Toeplitz(acvf[: self.size])

    def extend(self, solved: Floats) -> Floats:
        """The predictions for each row, given the inverse covariance times that row."""
        return self._covary(solved, self.size)

    def variances(self, differences: Mapping[int, int]) -> Floats:
        """The mean square error at each horizon, for the series with these differences undone."""
        filters = np.array([self.matrix.predictor, self.matrix.predictor[::-1]])
        forward, backward = (
            self._covary(filters[:1], self.size),
            self._covary(filters[1:], self.size - 1),
        )
        periods = [period for period, order in differences.items() for _ in range(order)]
        return prediction_variances(
            forward[0].copy(), backward[0].copy(), np.array(periods, np.int64)
        )

    def _covary(self, rows: Floats, first: int) -> Floats:
        """Σ_j row_j γ(t − j), at `steps` times t from `first`."""
        padded = fft.next_fast_len(self.acvf.size, real=True)
        product = fft.rfft(rows, padded) * fft.rfft(self.acvf, padded)
        return fft.irfft(product, padded)[:, first : first + self.steps]
