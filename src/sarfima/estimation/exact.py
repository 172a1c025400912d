"""The exact Gaussian likelihood, plain or restricted, with scale and regression profiled out."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from sarfima.estimation.estimator import Estimator, Mode, Start
from sarfima.estimation.polishing import CovarianceLikelihood, Point, polish
from sarfima.estimation.polishing_rows import polish_rows
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.estimation.wave_design import WaveDesign
from sarfima.kernels.minimise import scale_terms
from sarfima.kernels.one_factor_exact import fit_exact
from sarfima.kernels.short_regression import regress, slopes_by_lag
from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import EXACTLY, ROUGHLY, Conditional, Regression
from sarfima.processes.effort import affordable_order, exact_order, sufficient_order
from sarfima.processes.toeplitz import SingularCovarianceError, Toeplitz
from sarfima.series.products import lag_products

_MOST_SHORT_WORK = 3_000_000


class RegressionLikelihood(CovarianceLikelihood):
    """A likelihood that knows its coefficients' errors."""

    _variances: Callable[[], Floats]

    def standard_errors(self) -> Floats:
        """Of the coefficients, at the last point."""
        return np.sqrt(self._variances() * self.last.variance)

    def __getstate__(self) -> dict[str, object]:
        """Without the closure, which cannot be pickled. The next evaluation makes another."""
        return {name: value for name, value in vars(self).items() if name != "_variances"}


class ExactLikelihood(RegressionLikelihood):
    """The restricted form integrates the regression out instead (Harville, 1974).

    That removes most of the downward bias in memory that comes from estimating a mean (Cheang and
    Reinsel, 2003). Its `llf` is still the plain likelihood, at the restricted estimates.

    If `banded`, the missing values' share of the determinant may be approximate: see `Conditional`.
    The first point that is evaluated sets its order, unless `order` has been set.
    """

    def __init__(
        self, space: Space, sample: Sample, restricted: bool = False, banded: bool = False
    ) -> None:
        super().__init__(space, sample)
        self.integrated = len(sample.regressors) if restricted else 0
        self.order = None if banded else exact_order(sample.gaps)
        self.tolerance = ROUGHLY if banded else EXACTLY

    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        sample = self.sample
        matrix = Conditional(Toeplitz(acvf), sample.gaps, self.order)
        self.order = matrix.order
        fitted = Regression(matrix, sample.regressors, sample.residuals, self.tolerance)
        count, log_determinant = float(sample.count - self.integrated), matrix.log_determinant
        scale, variance = scale_terms(fitted.squares, count, self.space.variance)
        objective = scale + (log_determinant + fitted.log_determinant(self.integrated)) / 2
        llf = -scale_terms(fitted.squares, float(sample.count), variance)[0] - log_determinant / 2
        coefficients = sample.least_squares + fitted.coefficients
        self._variances = lambda: (fitted.root**2).sum(axis=0)

        def by_lag() -> Floats:
            # The differential is tr{(Γ⁻¹ − WᵀW − wwᵀ / σ²) dΓ} / 2, and each lag is a diagonal.
            rows = np.vstack(
                [
                    fitted.whiten(fitted.solved[: self.integrated]),
                    fitted.weights / np.sqrt(variance),
                ]
            )
            slopes = matrix.determinant_slopes() - lag_products(rows)
            slopes[0] /= 2
            return slopes

        return Point(objective, llf, variance, coefficients), by_lag


class ShortLikelihood(RegressionLikelihood):
    """The same for a short and complete series, where plain recursions beat FFTs."""

    def __init__(self, space: Space, sample: Sample, restricted: bool = False) -> None:
        super().__init__(space, sample)
        self.rows = np.vstack([sample.regressors, sample.residuals])
        self.integrated = len(sample.regressors) * restricted

    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        (count, size), integrated = self.rows.shape, self.integrated
        work, predictor = np.empty((count, 2 * size + count)), np.empty(size)
        squares = np.empty(count)
        log_determinant = regress(acvf, self.rows, work, predictor, squares)
        if math.isnan(log_determinant):
            raise SingularCovarianceError("The covariance matrix is singular to rounding.")
        *precisions, left = squares.tolist()
        scale, variance = scale_terms(left, float(size - integrated), self.space.variance)
        objective = scale + (log_determinant + sum(map(math.log, precisions[:integrated]))) / 2
        llf = -scale_terms(left, float(size), variance)[0] - log_determinant / 2
        coefficients = self.sample.least_squares - work[-1, 2 * size : -1]
        self._variances = lambda: np.reciprocal(precisions) @ work[:-1, 2 * size : -1] ** 2
        squares[integrated:] = 0.0
        squares[-1] = variance
        by_lag = partial(slopes_by_lag, work, predictor, squares)
        return Point(objective, llf, variance, coefficients), by_lag


class WaveLikelihood(RegressionLikelihood):
    """The same for a complete series with seasonal means, which cost as much as two regressors."""

    def __init__(self, space: Space, sample: Sample, restricted: bool = False) -> None:
        super().__init__(space, sample)
        self.design = WaveDesign(sample.regressors, sample.silenced, sample.cycle)
        self.restricted = restricted

    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        matrix, restricted = Toeplitz(acvf), self.restricted
        fitted = self.design.fit(matrix, self.sample.residuals)
        waves, rest, change = fitted.waves, fitted.rest, fitted.coefficients
        self._variances = lambda: (self.design.root(fitted) ** 2).sum(axis=0)
        count, log_determinant = acvf.size - change.size * restricted, matrix.log_determinant
        scale, variance = scale_terms(rest.squares, float(count), self.space.variance)
        own = waves.log_determinant + self.design.log_gain + rest.log_determinant(change.size)
        objective = scale + (log_determinant + own * restricted) / 2
        llf = -scale_terms(rest.squares, float(acvf.size), variance)[0] - log_determinant / 2

        def by_lag() -> Floats:
            rows, slopes = rest.weights[None] / np.sqrt(variance), matrix.inverse_diagonal_sums()
            if restricted:
                rows = np.vstack([rest.whiten(rest.solved), rows])
                slopes += waves.determinant_slopes()
            slopes -= lag_products(rows)
            slopes[0] /= 2
            return slopes

        return Point(objective, llf, variance, self.sample.least_squares + change), by_lag


def exact_likelihood(
    space: Space, sample: Sample, restricted: bool = False, banded: bool = False
) -> RegressionLikelihood:
    """The fastest form of the likelihood for this sample."""
    size, rows = sample.residuals.size, len(sample.regressors) + 1
    if sample.count == size and size * rows * (size + rows) <= _MOST_SHORT_WORK:
        return ShortLikelihood(space, sample, restricted)
    if WaveDesign.serves(sample.waves, sample.gaps):
        return WaveLikelihood(space, sample, restricted)
    return ExactLikelihood(space, sample, restricted, banded)


_restricted = partial(exact_likelihood, restricted=True)
_banded = partial(_restricted, banded=True)


def _fit_banded(space: Space, sample: Sample, start: Start) -> list[Mode]:
    """Search at a low order, and again from the best mode if that calls for a higher one."""
    rough = ExactLikelihood(space, sample, restricted=True, banded=True)
    rough.order = affordable_order(sample.gaps)
    if not (modes := polish(rough, start)):
        return modes
    best, fine = modes[0], ExactLikelihood(space, sample, restricted=True, banded=True)
    fine.order = sufficient_order(sample.gaps, Toeplitz(rough.covariances(best.values)).variances)
    if fine.order == rough.order:
        return modes
    better = polish(fine, dict(zip(space.names, best.values, strict=True)))[:1] or [best]
    return better + [m._replace(llf=m.llf + better[0].llf - best.llf) for m in modes[1:]]


EXACT = Estimator(
    "exact maximum likelihood",
    COVARIANCE_MARGIN,
    lambda space, sample, start: polish(exact_likelihood(space, sample), start),
    polish_rows(fit_exact, widely=True),
    exact_likelihood,
)
RESTRICTED = Estimator(
    "exact restricted likelihood (REML)",
    COVARIANCE_MARGIN,
    lambda space, sample, start: polish(_restricted(space, sample), start),
    likelihood=_restricted,
)
BANDED = Estimator(
    "restricted likelihood (REML), approximate in the gaps' determinant",
    COVARIANCE_MARGIN,
    _fit_banded,
    likelihood=_banded,
)
