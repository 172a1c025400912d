"""What a search minimises, and one local search of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sarfima.estimation.space import Space
from sarfima.kernels.minimise import (
    COEFFICIENTS,
    CURVATURE,
    GRADIENT,
    LLF,
    MOST_STEPS,
    OBJECTIVE,
    POINT,
    Searches,
    advance,
    goes_on,
    has_moved,
    new_search,
)
from sarfima.kernels.types import Flags, Floats
from sarfima.processes.information import information
from sarfima.processes.toeplitz import SingularCovarianceError


class Point(NamedTuple):
    """An objective at one set of values, with the scale and the regression profiled out.

    `root` gives a root R of the coefficients' covariance σ² RᵀR, where the objective knows it.
    """

    objective: float
    llf: float
    variance: float
    coefficients: Floats
    root: Callable[[], Floats] | None = None


_OUTSIDE = Point(np.inf, -np.inf, np.nan, np.empty(0))


class Objective(ABC):
    """A negative log-likelihood in the coordinates of a space, for one series or several.

    Attributes:
        count: The observations in each series.
        shape: The number of series, and of regression coefficients in each.
        scoring_steps: At so many of a search's first points, `at` is asked for the curvature.
        is_exact: It is an exact likelihood, whose further modes repay a wide search.
    """

    scoring_steps, is_exact = 0, False

    def __init__(self, space: Space, count: int, shape: tuple[int, int]) -> None:
        self.space, self.count, self.shape = space, count, shape

    @abstractmethod
    def at(
        self, x: Floats, values: Floats, gradient: Floats | None, curvature: Floats | None
    ) -> Point:
        """The point for a single series. It sets the gradient and curvature that it is given."""

    def of_series(self, row: int) -> "Objective":
        """The objective of one of the series alone."""
        return self

    def within(self, space: Space) -> "Objective | None":
        """The same in another space of the model, if that can be had."""
        return None

    def pilot(self) -> "Objective | None":
        """A cheap objective whose optima are good starts for this one."""
        return None

    def starts(self, usual: Floats) -> Floats:
        """The space's starts, or better ones that the data suggest."""
        return usual

    def evaluate(
        self, x: Floats, gradient: Floats | None = None, curvature: Floats | None = None
    ) -> Point:
        """As `at`, and infinite outside the model's region."""
        values = self.space.values(x)
        try:
            return (
                self.at(x, values, gradient, curvature) if self.space.allows(values) else _OUTSIDE
            )
        except SingularCovarianceError:
            return _OUTSIDE

    def new_searches(self, starts: Floats) -> Searches:
        """From the same starts for each series, or from starts indexed by [series, start]."""
        (series, width), (count, size) = self.shape, starts.shape[-2:]
        x, outcomes = (
            np.empty((series, count, size)),
            np.zeros((series, count, COEFFICIENTS + width)),
        )
        x[:], outcomes[..., OBJECTIVE] = starts, np.inf
        curvatures, converged = (
            np.zeros((series, count, size, size)),
            np.zeros((series, count), bool),
        )
        return Searches(x, curvatures, outcomes, converged)

    def run(self, searches: Searches, wanted: Flags, constraints: Floats, tolerance: float) -> None:
        """Run the wanted local searches in place. A compiled loop may take this one's place."""
        for row, start in np.argwhere(wanted).tolist():
            own, place = self.of_series(row), (row, start)
            if not own.descend(searches, row, start, constraints, tolerance):
                # The start or its curvature was no guide here.
                if searches.outcomes[place][OBJECTIVE] == np.inf:
                    searches.x[place] = self.space.starts[0]
                searches.curvatures[place] = self.expected_curvature(searches.x[place])
                searches.outcomes[place][OBJECTIVE] = np.inf
                own.descend(searches, row, start, constraints, tolerance)

    def descend(
        self, searches: Searches, row: int, start: int, constraints: Floats, tolerance: float
    ) -> bool:
        """One local search, in place. False if it failed, and did not just give up."""
        x, curvature = searches.x[row, start], searches.curvatures[row, start]
        (trial, notes), outcome = new_search(x), searches.outcomes[row, start]
        for count in range(MOST_STEPS):
            scoring = count < self.scoring_steps
            point = self.evaluate(
                trial[POINT], trial[GRADIENT], trial[CURVATURE:] if scoring else None
            )
            value = point.objective
            state = advance(x, curvature, constraints, tolerance, notes, trial, value, scoring)
            if has_moved(notes, value):
                outcome[LLF:COEFFICIENTS], outcome[COEFFICIENTS:] = point[1:3], point.coefficients
            if not goes_on(searches, row, start, count, notes, state):
                return bool(searches.converged[row, start] or outcome[OBJECTIVE] > value)
        return False

    def expected_curvature(self, x: Floats) -> Floats:
        """Near a unit root the coordinates' scales differ so much that it takes the information."""
        space, count = self.space, self.count
        if np.abs(x).max(initial=0) < 0.99:
            return count * np.eye(x.size)
        matrix, chain = information(space.model, space.values(x), 1.0), space.directions(x)
        own = matrix[:-1, :-1] - np.outer(matrix[-1, :-1], matrix[-1, :-1]) / matrix[-1, -1]
        return count * chain @ np.nan_to_num(own, posinf=count) @ chain.T + np.eye(x.size)


class Newton(Objective):
    """An objective with its true curvature at every point, from differences of its gradient.

    The curvature is made positive, by reflecting its negative eigenvalues. A constraint that holds
    the point is first stiffened, so that this leaves the curvature along the constraint as it is.
    """

    scoring_steps = MOST_STEPS

    def __init__(self, inner: Objective, constraints: Floats) -> None:
        super().__init__(inner.space, inner.count, inner.shape)
        self._inner, self._sides, self._bounds = inner, constraints[:, :-1], constraints[:, -1]
        self._lowest = np.inf

    def at(
        self, x: Floats, values: Floats, gradient: Floats | None, curvature: Floats | None
    ) -> Point:
        point = self._inner.at(x, values, gradient, None)
        if gradient is None or curvature is None or not point.objective < self._lowest:
            return point
        self._lowest, moved = point.objective, np.empty((x.size, x.size))
        steps = -np.copysign(1e-7, x)
        for row, step in zip(moved, np.diag(steps), strict=True):
            if self._inner.evaluate(x + step, row).objective == np.inf:
                return _OUTSIDE
        hessian = (moved - gradient) / steps[:, None]
        held = self._sides[(self._sides @ x > self._bounds - 1e-9) & (self._sides @ gradient < 0)]
        hessian = (hessian + hessian.T) / 2 + 100 * np.abs(hessian).max() * held.T @ held
        steepness, axes = np.linalg.eigh(np.nan_to_num(hessian))
        curvature[:] = axes * np.abs(steepness) @ axes.T
        return point
