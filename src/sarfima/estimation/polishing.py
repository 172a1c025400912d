"""Searches on a costly likelihood, from the modes of Whittle's cheap one."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sarfima.errors import ModelError
from sarfima.estimation.corners import corners_of
from sarfima.estimation.estimator import Mode, Start, distinct, new_searches
from sarfima.estimation.periodogram import Periodograms
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.estimation.whittle import (
    ROUGH,
    THOROUGH,
    Effort,
    TooFewOrdinatesError,
    search_periodograms,
    search_series,
    spectra_of,
)
from sarfima.kernels.minimise import Searches, minimise
from sarfima.kernels.types import Flags, Floats
from sarfima.processes.covariance import Covariances
from sarfima.processes.information import information
from sarfima.processes.toeplitz import SingularCovarianceError

TOLERANCE, _ROUGH_TOLERANCE = 1e-8, 2e-2
# Whittle's modes need only be told apart, and its best point in a corner is just a start.
GUESSING, _CORNER_TOLERANCE = THOROUGH._replace(tolerance=1e-7), 1e-4
# Exact likelihoods fall steeply at the edge of the region, so their searches start inside it.
_START_MARGIN = 0.02
# Only the best few modes are searched from. For a short series they must be within twice this of
# the best by Whittle's likelihood; for a longer one, but for two, within this by its own.
_MOST_MODES, SHORT, _WITHIN = 4, 2000, 6.0
# A further start is searched from if its log-likelihood is within this of the best so far.
PROMISING = 8.0
# A search has met a known mode once it is this near, in log-likelihood and in every coordinate.
_BOWL, BOWL_WIDTH = 0.5, 0.1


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
    searcher = Searcher(likelihood, _ROUGH_TOLERANCE if likelihood.sample.rough else TOLERANCE)
    searcher.search_from_whittle(start)
    return searcher.modes


class _FruitlessSearchError(Exception):
    """A search starts too low, or has come to a mode that an earlier one found."""


class Searcher:
    """Local searches on one likelihood, each of which stops early where it meets a known mode.

    Attributes:
        modes: The distinct ones, the best first.
    """

    def __init__(self, likelihood: Likelihood, tolerance: float) -> None:
        self.likelihood, self.space, self.tolerance = likelihood, likelihood.space, tolerance
        self.modes: list[Mode] = []
        self._ceiling = np.inf

    @property
    def places(self) -> Floats:
        """The modes' coordinates, a row each."""
        places = [self.space.coordinates(mode.values) for mode in self.modes]
        return np.array(places).reshape(len(places), self.space.free.size)

    def search_from_whittle(self, start: Start) -> None:
        """From the most promising of its modes, or from `start` with its curvature."""
        sample = self.likelihood.sample
        effort = ROUGH if sample.rough else GUESSING
        searches, wanted = first_guesses(self.space, sample.periodograms, start, effort)
        chosen = np.flatnonzero(wanted[0])
        if chosen.size > 2 and sample.count > SHORT:
            heights = np.array([self.likelihood.evaluate(searches.x[0, k], None) for k in chosen])
            ranking = heights.argsort()[:_MOST_MODES]
            close = heights[ranking] < heights.min() + _WITHIN
            chosen = chosen[ranking[(np.arange(ranking.size) < 2) | close]]
        for k in chosen:
            self.search(searches.x[0, k], searches.curvatures[0, k])

    def search(self, x: Floats, curvature: Floats, within: float = np.inf) -> None:
        """Search from x, unless the objective there is more than `within` above the best."""
        likelihood, space, self._places = self.likelihood, self.space, self.places
        self._ceiling = self.modes[0].objective + within if self.modes else np.inf
        for _ in range(2):
            likelihood.best = likelihood.best._replace(objective=np.inf)
            try:
                value, converged = minimise(
                    self, x, curvature, space.constraints, 0, self.tolerance
                )
            except _FruitlessSearchError:
                return
            if converged:
                break
            # The start or its curvature was no guide here.
            x[:] = x if np.isfinite(value) else space.starts[0]
            curvature[:] = self.expected_curvature(x)
        objective, llf, variance, coefficients = likelihood.best
        modes = [
            *self.modes,
            Mode(objective, llf, space.values(x), variance, coefficients, converged),
        ]
        if self.modes:
            searches = new_searches(np.vstack([self._places, x]), 1)
            searches.outcomes[0, :, 0] = [mode.objective for mode in modes]
            modes = [modes[k] for k in np.flatnonzero(distinct(searches)[0])]
        self.modes = sorted(
            (m for m in modes if np.isfinite(m.objective)), key=lambda m: m.objective
        )

    def expected_curvature(self, x: Floats) -> Floats:
        """Near a unit root the coordinates' scales differ so much that it takes the information."""
        space, count = self.space, self.likelihood.sample.count
        if np.abs(x).max(initial=0) < 0.99:
            return count * np.eye(x.size)
        matrix, chain = information(space.model, space.values(x), 1.0), space.directions(x)
        own = matrix[:-1, :-1] - np.outer(matrix[-1, :-1], matrix[-1, :-1]) / matrix[-1, -1]
        return count * chain @ np.nan_to_num(own, posinf=count) @ chain.T + np.eye(x.size)

    def evaluate(self, x: Floats, gradient: Floats, curvature: Floats, scoring: bool) -> float:
        value, ceiling = self.likelihood.evaluate(x, gradient), self._ceiling
        self._ceiling = np.inf
        if value > ceiling:
            raise _FruitlessSearchError
        if value == self.likelihood.best.objective < np.inf:
            for place, mode in zip(self._places, self.modes, strict=True):
                # In a mode's own bowl, the slope toward it is twice the height above it.
                height, offset = value - mode.objective, x - place
                near = 0 < height < _BOWL and np.abs(offset).max(initial=0) < BOWL_WIDTH
                if near and abs(gradient @ offset / height - 2) < 0.3:
                    raise _FruitlessSearchError
        return value


def first_guesses(
    space: Space, series: Periodograms, start: Start, effort: Effort
) -> tuple[Searches, Flags]:
    """Starts with their curvatures, and which of them are worth a search."""
    starts = None if start is None else space.starting_at(start)[None]
    try:
        inner = Space.of(space.model, space.fixed, _START_MARGIN)
        searches = search_series(inner, series, start, effort)[0]
        wanted, heights = distinct(searches), searches.outcomes[..., 0]
        if series.size <= SHORT and heights.shape[1] > 1:
            wanted &= heights < heights.min(axis=1, keepdims=True) + 2 * _WITHIN
            wanted &= np.where(wanted, heights, np.inf).argsort().argsort() < _MOST_MODES
    except (TooFewOrdinatesError, ModelError):
        wanted = np.zeros((len(series.ordinates), 1), bool)
    if not wanted.any(axis=1).all():
        searches = new_searches(space.starts if starts is None else starts, len(series.ordinates))
        searches.curvatures[:] = series.size * np.eye(space.free.size)
        return searches, np.ones(searches.converged.shape, bool)
    searches.x[:] = space.off_unit_roots(searches.x) if starts is None else starts
    # A little more curvature keeps the first step short along a ridge of Whittle's likelihood.
    searches.curvatures[:] += np.eye(space.free.size)
    return searches, wanted


def corner_guesses(space: Space, series: Periodograms, found: Floats) -> tuple[Searches, Flags]:
    """Whittle's best point in each corner, and whether the corner lacks one of the points `found`,
    which are indexed by [series, point]."""
    inner = Space.of(space.model, space.fixed, _START_MARGIN)
    try:
        corners = corners_of(inner)
        spectra = spectra_of(inner, series) if corners else None
    except (TooFewOrdinatesError, ModelError):
        spectra = None
    if spectra is None:
        return new_searches(space.starts[:0], len(series.ordinates)), np.zeros(
            (len(series.ordinates), 0), bool
        )
    each = [
        search_periodograms(inner, *spectra, c.start[None], c.constraints, _CORNER_TOLERANCE)
        for c in corners
    ]
    searches = Searches(*(np.concatenate(parts, axis=1) for parts in zip(*each, strict=True)))
    searches.x[:] = space.off_unit_roots(searches.x)
    searches.curvatures[:] += np.eye(space.free.size)
    empty = np.column_stack([~corner.holds(found).any(axis=1) for corner in corners])
    heights = searches.outcomes[..., 0]
    return searches, empty & (heights < heights.min(axis=1, keepdims=True) + _WITHIN)
