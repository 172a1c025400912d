"""Solvers for a covariance with no structure, and for sums of a stationary series."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import Regression
from sarfima.processes.contrasts import Contrasts, WeightedContrasts
from sarfima.processes.solvers.interface import LeastSquares, Solver
from sarfima.processes.toeplitz import SingularCovarianceError


@dataclass(frozen=True)
class DenseSolver:
    """It takes the whole covariance matrix, and its gradient is in each cell."""

    values: Floats
    regressors: Floats

    def solve(self, covariance: Floats) -> LeastSquares:
        matrix = _Cholesky(covariance)
        fitted = Regression(matrix, self.regressors, self.values)

        def gradient(variance: float, restricted: bool) -> Floats:
            rows = fitted.scores(variance, restricted)
            return (matrix.inverse() - rows.T @ rows) / 2

        return fitted.least_squares(matrix.log_determinant, gradient)


@dataclass(frozen=True)
class SumsSolver:
    """It takes the finer series' autocovariances. `inner` holds the contrasts' values."""

    contrasts: Contrasts | WeightedContrasts
    inner: Solver

    def solve(self, covariance: Floats) -> LeastSquares:
        fitted = self.inner.solve(self.contrasts.covariance(covariance))
        return fitted._replace(
            gradient=lambda *scale: self.contrasts.pullback(fitted.gradient(*scale))
        )


class _Cholesky:
    def __init__(self, covariance: Floats) -> None:
        try:
            self._root = linalg.cholesky(covariance, lower=True, check_finite=False)
        except linalg.LinAlgError:
            raise SingularCovarianceError(
                "The covariance matrix is singular to rounding."
            ) from None
        self.log_determinant = float(2 * np.log(self._root.diagonal()).sum())

    def solve(self, rows: Floats) -> Floats:
        return linalg.cho_solve((self._root, True), rows.T, check_finite=False).T

    def inverse(self) -> Floats:
        lower = linalg.lapack.dpotri(self._root, lower=1)[0]
        return lower + np.tril(lower, -1).T
