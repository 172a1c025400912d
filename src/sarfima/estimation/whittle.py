"""Whittle's likelihood (Chan and Tsai, 2012, eq. 7-10)."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from sarfima.errors import DataError
from sarfima.estimation.estimator import (
    Estimator,
    Mode,
    RowEstimates,
    Start,
    best_of,
    distinct,
    new_searches,
)
from sarfima.estimation.periodogram import Periodograms, usable_ordinates
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import SPECTRAL_MARGIN, Space
from sarfima.estimation.wave_design import WaveDesign
from sarfima.kernels.minimise import Searches, minimise
from sarfima.kernels.types import Floats
from sarfima.kernels.whittle import SCORING_STEPS, fit_periodograms, whittle_terms
from sarfima.models.base import Grid
from sarfima.models.seasonal import CompiledGrid, SeasonalModel
from sarfima.processes.conditioning import Conditional, Regression
from sarfima.processes.covariance import Covariances
from sarfima.processes.toeplitz import Toeplitz

_POOL = 33


class Effort(NamedTuple):
    """Which of a space's starts a search takes, and its tolerance."""

    starts: Callable[[Space], Floats]
    tolerance: float


THOROUGH, ROUGH = Effort(attrgetter("starts"), 1e-10), Effort(attrgetter("few_starts"), 1e-3)


class TooFewOrdinatesError(DataError):
    """The periodogram has no more usable ordinates than the model has parameters."""


def search_periodograms(
    space: Space,
    grid: Grid,
    periodograms: Floats,
    starts: Floats,
    constraints: Floats | None = None,
    tolerance: float = THOROUGH.tolerance,
) -> Searches:
    """Minimise from each start for each periodogram: in the kernels, if they know the model."""
    searches = new_searches(starts, len(periodograms))
    constraints = space.constraints if constraints is None else constraints
    if isinstance(grid, CompiledGrid):
        fit_periodograms(grid.terms, space.layout, constraints, periodograms, searches, tolerance)
        return searches
    for place in np.ndindex(searches.converged.shape):
        problem = _Likelihood(space, grid, periodograms[place[0]], searches.outcomes[place])
        x, curvature = searches.x[place], searches.curvatures[place]
        found = minimise(problem, x, curvature, constraints, SCORING_STEPS, tolerance)
        searches.converged[place] = found[1]
    return searches


def spectra_of(space: Space, series: Periodograms) -> tuple[Grid, Floats]:
    """The model's density at the usable Fourier frequencies, and each row's periodogram there."""
    chosen, grid = _cached_ordinates(series.size.bit_length())(space, series.size, series.silenced)
    return grid, np.ascontiguousarray(series.ordinates[:, chosen])


def _ordinates(
    space: Space, size: int, silenced: tuple[float, ...]
) -> tuple[slice | np.ndarray, Grid]:
    chosen, frequencies = usable_ordinates(size, space.occupied_poles, np.array(silenced))
    if frequencies.size <= space.free.size + 1:
        raise TooFewOrdinatesError(
            f"The series is too short for Whittle's method: it has {frequencies.size} usable "
            "Fourier frequencies. Use method='exact'."
        )
    return chosen, space.model.density_on_grid(frequencies)


@cache
def _cached_ordinates(bits: int) -> Callable[..., tuple[slice | np.ndarray, Grid]]:
    """Fits of one model and length share their tables of sines. The longer, the fewer are kept."""
    return lru_cache(maxsize=2**19 >> max(bits, 10))(_ordinates)


def _pooled_start(space: Space, grid: Grid, periodogram: Floats, start: Floats) -> Floats:
    """The best point for averages of neighbouring ordinates, a step or two from the true one."""
    end = periodogram.size - periodogram.size % _POOL
    frequencies = grid.frequencies[_POOL // 2 : end : _POOL].copy()
    pooled = periodogram[:end].reshape(-1, _POOL) @ np.full(_POOL, 1 / _POOL)
    return search_periodograms(
        space, space.model.density_on_grid(frequencies), pooled[None], start
    ).x[0]


def search_series(
    space: Space, series: Periodograms, start: Start, effort: Effort
) -> tuple[Searches, float]:
    """The searches for each series, and the factor that scales an objective to all n values."""
    grid, periodograms = spectra_of(space, series)
    frequencies = grid.frequencies
    starts = effort.starts(space) if start is None else space.starting_at(start)[None]
    if start is None and (guesses := space.model.guesses(frequencies, periodograms[0])):
        points = [dict(zip(space.names, space.values(x), strict=True)) for x in starts[:2]]
        starts = np.array([space.starting_at({**p, **guess}) for guess in guesses for p in points])
    elif (
        len(periodograms) == len(starts) == 1
        and frequencies.size > 200 * _POOL
        and not space.occupied_poles.size
    ):
        starts = _pooled_start(space, grid, periodograms[0], starts) if start is None else starts
    searches = search_periodograms(space, grid, periodograms, starts, None, effort.tolerance)
    return searches, series.size / (2 * frequencies.size)


class _Likelihood:
    """The objective for a model whose density is written in Python."""

    def __init__(self, space: Space, grid: Grid, periodogram: Floats, best: Floats) -> None:
        self.space, self.grid, self.periodogram, self.best = space, grid, periodogram, best

    def evaluate(self, x: Floats, gradient: Floats, curvature: Floats, scoring: bool) -> float:
        values = self.space.values(x)
        if not self.space.allows(values):
            return np.inf
        logs, scores = self.grid.with_scores(values)
        chain, fixed = self.space.directions(x), self.space.variance
        value, variance = whittle_terms(
            self.periodogram, logs, scores, chain, fixed, gradient, curvature, scoring
        )
        if value < self.best[0]:
            self.best[:2] = value, variance
        return value


def with_regression(
    fit_errors: Callable[[Space, Sample, Start], list[Mode]],
) -> Callable[[Space, Sample, Start], list[Mode]]:
    """Alternate a spectral fit of the residuals with generalised least squares.

    A lone constant stays the sample mean, which the periodogram does not see.
    """

    def fit(space: Space, sample: Sample, start: Start) -> list[Mode]:
        modes = fit_errors(space, sample, start)
        for _ in range(0 if sample.mean_only or not modes else 20):
            best = modes[0]
            matrix = Toeplitz(Covariances(space.model, sample.residuals.size)(best.values))
            if WaveDesign.serves(sample.waves, sample.gaps):
                design = WaveDesign(sample.regressors, sample.silenced, sample.cycle)
                change = design.fit(matrix, sample.residuals).coefficients
            else:
                known = Conditional(matrix, sample.gaps)
                change = Regression(known, sample.regressors, sample.residuals).coefficients
            sample = replace(
                sample,
                residuals=sample.residuals - change @ sample.regressors,
                least_squares=sample.least_squares + change,
            )
            resumed = dict(zip(space.names, best.values, strict=True))
            modes[0] = fit_errors(space, sample, resumed)[0]
            if np.abs(modes[0].values - best.values).max(initial=0) < 1e-5:
                break
        return modes

    return fit


def _fit(space: Space, sample: Sample, start: Start) -> list[Mode]:
    searches, scale = search_series(
        space, sample.periodograms, start, ROUGH if sample.rough else THOROUGH
    )
    modes = []
    for k in distinct(searches)[0].nonzero()[0].tolist():
        objective, variance, _ = searches.outcomes[0, k].tolist()
        values, converged = space.values(searches.x[0, k]), bool(searches.converged[0, k])
        modes.append(
            Mode(objective, -scale * objective, values, variance, sample.least_squares, converged)
        )
    return sorted(modes, key=lambda mode: mode.objective)


def _fit_rows(
    space: Space, rows: Floats, has_mean: bool, start: Start, rough: bool
) -> RowEstimates | None:
    if not isinstance(space.model, SeasonalModel):
        return None
    means = rows.mean(axis=1) * has_mean
    series = Periodograms.of(rows - means[:, None])
    searches, scale = search_series(space, series, start, ROUGH if rough else THOROUGH)
    best = best_of(space, searches)
    return best._replace(llf=scale * best.llf, mean=means)


WHITTLE = Estimator("Whittle likelihood", SPECTRAL_MARGIN, with_regression(_fit), _fit_rows)
