"""The exact Gaussian likelihood, plain or restricted, with scale and regression profiled out."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sarfima.estimation.estimator import Estimator
from sarfima.estimation.polishing import CovarianceLikelihood, Point, polish, polish_rows
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.kernels.minimise import scale_terms
from sarfima.kernels.one_factor_exact import ExactProblem, fit_exact
from sarfima.kernels.types import Floats
from sarfima.processes.gaps import Regression
from sarfima.processes.toeplitz import Toeplitz, lag_products


class ExactLikelihood(CovarianceLikelihood):
    """The restricted form integrates the regression out instead (Harville, 1974).

    That removes most of the downward bias in memory that comes from estimating a mean (Cheang and
    Reinsel, 2003). Its `llf` is still the plain likelihood, at the restricted estimates.
    """

    def __init__(self, space: Space, sample: Sample, restricted: bool = False) -> None:
        super().__init__(space, sample)
        self.design = np.vstack([sample.indicators, sample.regressors])
        self.missing = len(sample.indicators)
        self.integrated = len(self.design) if restricted else self.missing

    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        matrix = Toeplitz(acvf)
        fitted = Regression(matrix, self.design, self.sample.residuals)
        count, log_determinant = float(acvf.size - self.integrated), matrix.log_determinant
        scale, variance = scale_terms(fitted.squares, count, self.space.variance)
        objective = scale + (log_determinant + fitted.log_determinant(self.integrated)) / 2
        plain = scale_terms(fitted.squares, float(self.sample.count), variance)[0]
        llf = -plain - (log_determinant + fitted.log_determinant(self.missing)) / 2
        coefficients = self.sample.least_squares + fitted.coefficients[self.missing :]

        def by_lag() -> Floats:
            # The differential is tr{(Γ⁻¹ − WᵀW − wwᵀ / σ²) dΓ} / 2, and each lag is a diagonal.
            rows = np.vstack(
                [
                    fitted.whiten(fitted.solved[: self.integrated]),
                    fitted.weights / np.sqrt(variance),
                ]
            )
            slopes = matrix.inverse_diagonal_sums() - lag_products(rows)
            slopes[0] /= 2
            return slopes

        return Point(objective, llf, variance, coefficients), by_lag


_restricted = partial(ExactLikelihood, restricted=True)

EXACT = Estimator(
    "exact maximum likelihood",
    COVARIANCE_MARGIN,
    lambda space, sample, start: polish(ExactLikelihood(space, sample), start),
    polish_rows(ExactProblem, fit_exact),
    ExactLikelihood,
)
RESTRICTED = Estimator(
    "exact restricted likelihood (REML)",
    COVARIANCE_MARGIN,
    lambda space, sample, start: polish(_restricted(space, sample), start),
    likelihood=_restricted,
)
