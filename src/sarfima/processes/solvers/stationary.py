"""Solvers for any regressors and a Toeplitz covariance."""

import math
from dataclasses import dataclass

import numpy as np

from sarfima.kernels.short_regression import gradient_by_lag, regress
from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import EXACTLY, Conditional, Regression
from sarfima.processes.gaps import Gaps
from sarfima.processes.solvers.interface import LeastSquares
from sarfima.processes.toeplitz import SingularCovarianceError, Toeplitz
from sarfima.series.products import lag_products


@dataclass
class ToeplitzSolver:
    """For a series of any length, with gaps or without.

    Below the series' length, `order` makes the gaps' share of the determinant banded and
    approximate: see `Conditional`. If it is None, the first covariance sets it.
    """

    values: Floats
    regressors: Floats
    gaps: Gaps
    order: int | None
    tolerance: float = EXACTLY

    def solve(self, covariance: Floats) -> LeastSquares:
        matrix = Conditional(Toeplitz(covariance), self.gaps, self.order)
        self.order = matrix.order
        fitted = Regression(matrix, self.regressors, self.values, self.tolerance)

        def gradient(variance: float, restricted: bool) -> Floats:
            by_lag = matrix.determinant_gradient() - lag_products(
                fitted.scores(variance, restricted)
            )
            by_lag[0] /= 2
            return by_lag

        return fitted.least_squares(matrix.log_determinant, gradient)


class LevinsonSolver:
    """For a short and complete series, where plain recursions beat FFTs."""

    def __init__(self, values: Floats, regressors: Floats) -> None:
        self._rows = np.vstack([regressors, values])

    def solve(self, covariance: Floats) -> LeastSquares:
        count, size = self._rows.shape
        work, predictor = np.empty((count, 2 * size + count)), np.empty(size)
        squares = np.empty(count)
        log_determinant = regress(covariance, self._rows, work, predictor, squares)
        if math.isnan(log_determinant):
            raise SingularCovarianceError("The covariance matrix is singular to rounding.")
        *precisions, left = squares.tolist()

        def gradient(variance: float, restricted: bool) -> Floats:
            divisors = squares * restricted
            divisors[-1] = variance
            return gradient_by_lag(work, predictor, divisors)

        return LeastSquares(
            log_determinant,
            sum(map(math.log, precisions)),
            left,
            -work[-1, 2 * size : -1],
            lambda: work[:-1, 2 * size : -1] / np.sqrt(squares[:-1, None]),
            gradient,
        )
