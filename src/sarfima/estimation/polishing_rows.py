"""Searches on a costly likelihood for many short series at once."""

from collections.abc import Callable

import numpy as np

from sarfima.estimation.estimator import RowEstimates, RowFitter, Start, best_of, distinct
from sarfima.estimation.periodogram import Periodograms
from sarfima.estimation.polishing import (
    BOWL_WIDTH,
    GUESSING,
    PROMISING,
    SHORT,
    TOLERANCE,
    corner_guesses,
    first_guesses,
)
from sarfima.estimation.space import Space
from sarfima.kernels.minimise import Searches
from sarfima.kernels.one_factor import Factor, FactorProblem
from sarfima.kernels.types import Flags, Floats
from sarfima.models.sarfima import Sarfima

_ROUGH_TOLERANCE = 0.1


def polish_rows(kernel: Callable[..., None], widely: bool = False) -> RowFitter:
    """`polish` inside a kernel, for short series of a `Sarfima` model with one period's terms.

    If `widely`, the corners are searched too. A series that needs more is marked not converged.
    """

    def fit_rows(
        space: Space, rows: Floats, has_mean: bool, start: Start, rough: bool
    ) -> RowEstimates | None:
        in_use = space.template.copy()
        in_use[space.free] = 1.0
        places = space.model.sole_factor(in_use) if isinstance(space.model, Sarfima) else None
        if places is None or rows.shape[1] > SHORT:
            return None
        means = rows.mean(axis=1) * has_mean
        rows = rows - means[:, None]
        series, effort = Periodograms.of(rows), GUESSING
        if widely and space.arma_terms == 1:
            # The corners then lead to the modes that further starts would.
            effort = effort._replace(starts=lambda own: own.starts[:2])
        searches, wanted = first_guesses(space, series, start, effort)
        period, memory, ar, ma = places
        factor = Factor(
            period, -1 if memory is None else memory, ar.start, ma.start, ma.stop, has_mean
        )
        known = np.full((len(rows), space.free.size), np.nan)
        problem = FactorProblem(space.layout, factor, space.constraints, rows, known)
        searches.outcomes[:] = np.inf
        kernel(problem, wanted, searches, _ROUGH_TOLERANCE if rough else TOLERANCE)
        if widely and start is None:
            found = np.where(wanted[..., None], searches.x, np.nan)
            more, wanted = corner_guesses(space, series, found)
            _search_corners(kernel, problem, searches, more, wanted)
            searches = Searches(*(np.hstack(pair) for pair in zip(searches, more, strict=True)))
        if widely and space.arma_terms > 1:
            steep = (space.is_steep(searches.x) & distinct(searches)).any(axis=1)
            several = distinct(searches).sum(axis=1) > 1
            searches.converged[steep | several] = False
        best = best_of(space, searches)
        return best._replace(mean=means + best.mean)

    return fit_rows


def _search_corners(
    kernel: Callable[..., None],
    problem: FactorProblem,
    first: Searches,
    more: Searches,
    wanted: Flags,
) -> None:
    """Give up the searches that start too low, or that are on their way to the best known mode."""
    best = np.arange(len(wanted)), first.outcomes[..., 0].argmin(axis=1)
    place, height = first.x[best][:, None], first.outcomes[best][:, :1]
    heights = more.outcomes[..., 0]
    heights[:] = ceiling = height + PROMISING
    kernel(problem._replace(known=first.x[best]), wanted, more, _ROUGH_TOLERANCE)
    apart = np.abs(more.x - place).max(axis=2, initial=0) > BOWL_WIDTH
    wanted = (heights < height) | (apart & (heights < ceiling))
    heights[:] = np.inf
    kernel(problem, wanted, more, TOLERANCE)
