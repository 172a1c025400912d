"""The exact Gaussian likelihood, plain or restricted, with scale and regression profiled out."""

from collections.abc import Callable
from functools import partial

from sarfima.estimation.batch import in_kernel
from sarfima.estimation.estimator import Estimator, Mode, estimate, fitter
from sarfima.estimation.likelihood import CovarianceLikelihood
from sarfima.estimation.objective import Objective, Point
from sarfima.estimation.sample import Sample
from sarfima.estimation.search import SearchOptions
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.kernels.minimise import scale_terms
from sarfima.kernels.one_factor_exact import fit_exact
from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import ROUGHLY
from sarfima.processes.costs import affordable_order, sufficient_order
from sarfima.processes.solvers.interface import Solver
from sarfima.processes.solvers.stationary import ToeplitzSolver
from sarfima.processes.toeplitz import Toeplitz


class GaussianLikelihood(CovarianceLikelihood):
    """The restricted form integrates the regression out instead (Harville, 1974).

    That removes most of the downward bias in memory that comes from estimating a mean (Cheang and
    Reinsel, 2003). Its `llf` is still the plain likelihood, at the restricted estimates.
    """

    is_exact = True

    def __init__(
        self,
        space: Space,
        sample: Sample,
        restricted: bool = False,
        solver: Solver | None = None,
        lags: int | None = None,
    ) -> None:
        super().__init__(space, sample, lags)
        self.restricted, self.solver = restricted, solver or sample.solver()

    def within(self, space: Space) -> Objective:
        return GaussianLikelihood(space, self.sample, self.restricted, self.solver)

    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        fitted, restricted = self.solver.solve(acvf), self.restricted
        freedom = float(self.count - restricted * self.shape[1])
        scale, variance = scale_terms(fitted.squares, freedom, self.space.variance)
        objective = scale + (fitted.log_determinant + restricted * fitted.log_precision) / 2
        llf = fitted.log_likelihood(self.count, variance)
        coefficients = self.sample.least_squares + fitted.coefficients
        point = Point(objective, llf, variance, coefficients, fitted.root)
        return point, partial(fitted.gradient, variance, restricted)


def banded_likelihood(space: Space, sample: Sample, restricted: bool = True) -> GaussianLikelihood:
    return GaussianLikelihood(space, sample, restricted, sample.solver(banded=True))


def _fit_banded(space: Space, sample: Sample, search: SearchOptions) -> list[Mode]:
    """Search at a low order, and again from the best mode if that calls for a higher one."""

    def at(order: int) -> GaussianLikelihood:
        solver = ToeplitzSolver(sample.residuals, sample.regressors, sample.gaps, order, ROUGHLY)
        return GaussianLikelihood(space, sample, True, solver)

    if not (modes := estimate(rough := at(low := affordable_order(sample.gaps)), search)):
        return modes
    best = modes[0]
    high = sufficient_order(sample.gaps, Toeplitz(rough.covariances(best.values)).variances)
    if high == low:
        return modes
    better = estimate(at(high), search.starting_at(space.named(best.values)))[:1] or [best]
    return better + [m._replace(llf=m.llf + better[0].llf - best.llf) for m in modes[1:]]


_restricted = partial(GaussianLikelihood, restricted=True)

EXACT = Estimator(
    "exact maximum likelihood",
    COVARIANCE_MARGIN,
    fitter(GaussianLikelihood),
    in_kernel(fit_exact, GaussianLikelihood),
    GaussianLikelihood,
)
RESTRICTED = Estimator(
    "exact restricted likelihood (REML)",
    COVARIANCE_MARGIN,
    fitter(_restricted),
    likelihood=_restricted,
    restricted=True,
)
BANDED = Estimator(
    "restricted likelihood (REML), approximate in the gaps' determinant",
    COVARIANCE_MARGIN,
    _fit_banded,
    likelihood=banded_likelihood,
    restricted=True,
)
