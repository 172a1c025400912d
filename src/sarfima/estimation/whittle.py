"""Whittle's likelihood (Chan and Tsai, 2012, eq. 7-10)."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from sarfima.errors import DataError, ModelError
from sarfima.estimation.estimator import Estimator, Fitter, Mode, estimate, row_fitter
from sarfima.estimation.objective import Objective, Point
from sarfima.estimation.periodogram import Periodograms, usable_ordinates
from sarfima.estimation.sample import Sample
from sarfima.estimation.search import SearchOptions
from sarfima.estimation.space import SPECTRAL_MARGIN, Space
from sarfima.kernels.minimise import LLF, OBJECTIVE, Searches
from sarfima.kernels.types import Flags, Floats
from sarfima.kernels.whittle import SCORING_STEPS, fit_periodograms, whittle_terms
from sarfima.models.base import Grid
from sarfima.processes.covariance import Covariances

_POOL = 33
_SHARPER = 20  # An evaluation costs so little that a search takes a tolerance this much smaller.
# Exact likelihoods fall steeply at the edge of the region, so their searches start inside it.
_PILOT_MARGIN = 0.02
_NO_COEFFICIENTS = np.empty(0)


class TooFewOrdinatesError(DataError):
    """The periodogram has no more usable ordinates than the model has parameters."""


class Whittle(Objective):
    """Of periodograms on a grid, a row each. Its `llf` is scaled from them to `count` values."""

    scoring_steps = SCORING_STEPS

    def __init__(self, space: Space, grid: Grid, periodograms: Floats, count: int) -> None:
        super().__init__(space, count, (len(periodograms), 0))
        self.grid, self._periodograms = grid, periodograms
        self._scale = count / (2 * periodograms.shape[1])

    @classmethod
    def of(cls, space: Space, series: Periodograms) -> "Whittle":
        return cls(space, *spectra_of(space, series), series.size)

    def of_series(self, row: int) -> Objective:
        return Whittle(self.space, self.grid, self._periodograms[row : row + 1], self.count)

    def at(
        self, x: Floats, values: Floats, gradient: Floats | None, curvature: Floats | None
    ) -> Point:
        value, variance = whittle_terms(
            self._periodograms[0],
            *self.grid.with_scores(values),
            self.space.directions(x),
            self.space.variance,
            np.empty(x.size) if gradient is None else gradient,
            np.empty((0, 0)) if curvature is None else curvature,
            curvature is not None,
        )
        return Point(value, -self._scale * value, variance, _NO_COEFFICIENTS)

    def starts(self, usual: Floats) -> Floats:
        space, frequencies, periodogram = self.space, self.grid.frequencies, self._periodograms[0]
        starts = space.guessed_starts(usual, frequencies, periodogram)
        is_long = frequencies.size > 200 * _POOL and not space.occupied_poles.size
        if not (is_long and self.shape[0] == len(starts) == 1):
            return starts
        # The best point for averages of neighbouring ordinates is a step or two from the true one.
        end = periodogram.size - periodogram.size % _POOL
        grid = space.model.density_on_grid(frequencies[_POOL // 2 : end : _POOL].copy())
        pooled = periodogram[:end].reshape(1, -1, _POOL) @ np.full(_POOL, 1 / _POOL)
        searches = self.new_searches(starts)
        Whittle(space, grid, pooled, end).run(
            searches, ~searches.converged, space.constraints, 1e-8
        )
        return searches.x[0]

    def run(self, searches: Searches, wanted: Flags, constraints: Floats, tolerance: float) -> None:
        if (terms := self.grid.terms) is None:
            super().run(searches, wanted, constraints, tolerance / _SHARPER)
            return
        layout, rows = self.space.layout, self._periodograms
        fit_periodograms(
            terms,
            self.grid.node_tables,
            layout,
            constraints,
            rows,
            wanted,
            searches,
            tolerance / _SHARPER,
        )
        searches.outcomes[..., LLF] = -self._scale * searches.outcomes[..., OBJECTIVE]


def pilot_for(space: Space, series: Periodograms) -> Whittle | None:
    try:
        inner = Space.of(space.model, space.fixed, _PILOT_MARGIN)
        _ = inner.few_starts
        return Whittle.of(inner, series)
    except (TooFewOrdinatesError, ModelError):
        return None


def spectra_of(space: Space, series: Periodograms) -> tuple[Grid, Floats]:
    """The model's density at the usable Fourier frequencies, and each row's periodogram there."""
    chosen, grid = _cached_ordinates(series.size.bit_length())(
        space, series.size, series.excluded_frequencies
    )
    return grid, np.ascontiguousarray(series.ordinates[:, chosen])


def _ordinates(
    space: Space, size: int, excluded_frequencies: tuple[float, ...]
) -> tuple[slice | np.ndarray, Grid]:
    chosen, frequencies = usable_ordinates(
        size, space.occupied_poles, np.array(excluded_frequencies)
    )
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


def with_regression(objective_of: Callable[[Space, Sample], Objective]) -> Fitter:
    """Alternate a spectral fit of the residuals with generalised least squares.

    A lone constant stays the sample mean, which the periodogram does not see.
    """

    def fit_errors(space: Space, sample: Sample, search: SearchOptions) -> list[Mode]:
        modes = estimate(objective_of(space, sample), search)
        return [mode._replace(coefficients=sample.least_squares) for mode in modes]

    def fit(space: Space, sample: Sample, search: SearchOptions) -> list[Mode]:
        modes = fit_errors(space, sample, search)
        for _ in range(0 if sample.mean_only or not modes else 20):
            best = modes[0]
            acvf = Covariances(space.model, sample.residuals.size)(best.values)
            change = sample.solver(banded=True).solve(acvf).coefficients
            sample = replace(
                sample,
                residuals=sample.residuals - change @ sample.regressors,
                least_squares=sample.least_squares + change,
            )
            modes[0] = fit_errors(space, sample, search.starting_at(space.named(best.values)))[0]
            if np.abs(modes[0].values - best.values).max(initial=0) < 1e-5:
                break
        return modes

    return fit


def _of_rows(space: Space, rows: Floats, has_mean: bool) -> Whittle | None:
    is_compiled = space.model.density_on_grid(np.ones(1)).terms is not None
    return Whittle.of(space, Periodograms.of(rows)) if is_compiled else None


WHITTLE = Estimator(
    "Whittle likelihood",
    SPECTRAL_MARGIN,
    with_regression(lambda space, sample: Whittle.of(space, sample.periodograms)),
    row_fitter(_of_rows),
    spectral=True,
)
