"""Searches on a costly likelihood, from the modes of Whittle's cheap one."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sarfima.errors import ModelError
from sarfima.estimation.estimator import Mode, RowEstimates, Start, best_of, distinct, new_searches
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.estimation.whittle import TooFewOrdinatesError, search_series
from sarfima.kernels.minimise import Searches, minimise
from sarfima.kernels.one_factor import Factor, FactorProblem
from sarfima.kernels.types import Flags, Floats
from sarfima.models.sarfima import Sarfima
from sarfima.processes.covariance import Covariances
from sarfima.processes.toeplitz import SingularCovarianceError

_TOLERANCE = 1e-8
# Exact likelihoods fall steeply at the edge of the region, so their searches start inside it.
_START_MARGIN = 0.02
# Only the best few modes are searched from. For a short series they must be within twice this of
# the best by Whittle's likelihood; for a longer one, but for two, within this by its own.
_MOST_MODES, _SHORT, _WITHIN = 4, 2000, 6.0


class Point(NamedTuple):
    """A likelihood at one set of values, with the scale and regression profiled out."""

    objective: float
    llf: float
    variance: float
    coefficients: Floats


class Likelihood(ABC):
    """An objective for `minimise`, which remembers its last and its best point."""

    def __init__(self, space: Space, sample: Sample) -> None:
        self.space, self.sample = space, sample
        self.last = self.best = Point(np.inf, -np.inf, np.nan, sample.least_squares)

    @abstractmethod
    def at(self, x: Floats, values: Floats, gradient: Floats | None) -> Point:
        """The point, setting the gradient in the coordinates if there is room for it."""

    def evaluate(
        self,
        x: Floats,
        gradient: Floats | None,
        curvature: Floats | None = None,
        scoring: bool = False,
    ) -> float:
        values = self.space.values(x)
        if not self.space.allows(values):
            return np.inf
        try:
            self.last = self.at(x, values, gradient)
        except SingularCovarianceError:
            return np.inf
        if self.last.objective < self.best.objective:
            self.best = self.last
        return self.last.objective


class CovarianceLikelihood(Likelihood):
    """A likelihood that depends on the parameters through the autocovariances alone."""

    def __init__(self, space: Space, sample: Sample) -> None:
        super().__init__(space, sample)
        self.covariances = Covariances(space.model, sample.residuals.size)

    @abstractmethod
    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        """The point, and a function that gives the objective's derivative in each lag."""

    def at(self, x: Floats, values: Floats, gradient: Floats | None) -> Point:
        acvf, pullback = self.covariances.with_pullback(values)
        point, by_lag = self.of_acvf(acvf)
        if gradient is not None and gradient.size and np.isfinite(point.objective):
            gradient[:] = pullback(by_lag(), self.space.directions(x))
        return point


def polish(likelihood: Likelihood, start: Start) -> list[Mode]:
    """The distinct modes of a likelihood, the best first."""
    space, sample = likelihood.space, likelihood.sample
    searches, wanted = _first_guesses(space, sample.residuals[None], sample.silenced, start)
    chosen = np.flatnonzero(wanted[0])
    if chosen.size > 2 and sample.count > _SHORT:
        heights = np.array([likelihood.evaluate(searches.x[0, k], None) for k in chosen])
        ranking = heights.argsort()[:_MOST_MODES]
        chosen = chosen[
            ranking[(np.arange(ranking.size) < 2) | (heights[ranking] < heights.min() + _WITHIN)]
        ]

    searches.outcomes[:], modes = np.inf, {}
    for k in chosen:
        x, curvature = searches.x[0, k], searches.curvatures[0, k]
        for _ in range(2):
            likelihood.best = likelihood.best._replace(objective=np.inf)
            value, converged = minimise(likelihood, x, curvature, space.constraints, 0, _TOLERANCE)
            if converged:
                break
            # Whittle's mode or curvature was no guide here.
            x[:] = x if np.isfinite(value) else space.starts[0]
            curvature[:] = sample.count * np.eye(x.size)
        objective, llf, variance, coefficients = likelihood.best
        searches.outcomes[0, k, 0] = objective
        modes[k] = Mode(objective, llf, space.values(x), variance, coefficients, converged)
    return sorted(
        (modes[k] for k in np.flatnonzero(distinct(searches)[0])), key=lambda m: m.objective
    )


def polish_rows(
    problem_type: type[FactorProblem], kernel: Callable[..., None]
) -> Callable[[Space, Floats, bool, Start], RowEstimates | None]:
    """The same inside a kernel, for short series of a `Sarfima` model with one period's terms."""

    def fit_rows(space: Space, rows: Floats, has_mean: bool, start: Start) -> RowEstimates | None:
        in_use = space.template.copy()
        in_use[space.free] = 1.0
        places = space.model.sole_factor(in_use) if isinstance(space.model, Sarfima) else None
        if places is None or rows.shape[1] > _SHORT:
            return None
        means = rows.mean(axis=1) * has_mean
        rows = rows - means[:, None]
        searches, wanted = _first_guesses(space, rows, np.empty(0), start)
        period, memory, ar, ma = places
        factor = Factor(
            period, -1 if memory is None else memory, ar.start, ma.start, ma.stop, has_mean
        )
        problem = problem_type(space.layout, factor, np.empty(rows.shape[1]), np.zeros(3))
        kernel(problem, space.constraints, rows, wanted, searches)
        best = best_of(space, searches)
        return best._replace(mean=means + best.mean)

    return fit_rows


def _first_guesses(
    space: Space, rows: Floats, silenced: Floats, start: Start
) -> tuple[Searches, Flags]:
    """Starts with their curvatures, and which of them are worth a search."""
    starts = space.starts if start is None else space.starting_at(start)[None]
    try:
        inner = Space.of(space.model, space.fixed, _START_MARGIN)
        searches = search_series(inner, rows, silenced, start)[0]
        wanted, heights = distinct(searches), searches.outcomes[..., 0]
        if rows.shape[1] <= _SHORT:
            wanted &= heights < heights.min(axis=1, keepdims=True) + 2 * _WITHIN
            wanted &= np.where(wanted, heights, np.inf).argsort().argsort() < _MOST_MODES
    except (TooFewOrdinatesError, ModelError):
        wanted = np.zeros((len(rows), 1), bool)
    if not wanted.any(axis=1).all():
        searches = new_searches(starts, len(rows))
        searches.curvatures[:] = rows.shape[1] * np.eye(space.free.size)
        return searches, np.ones(searches.converged.shape, bool)
    if start is not None:
        searches.x[:] = starts
    # A little more curvature keeps the first step short along a ridge of Whittle's likelihood.
    searches.curvatures[:] += np.eye(space.free.size)
    return searches, wanted
