"""Searches on a costly likelihood for many short series at once."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sarfima.estimation.estimator import RowEstimates, Start, best_of, distinct
from sarfima.estimation.polishing import BOWL_WIDTH, PROMISING, SHORT, corner_guesses, first_guesses
from sarfima.estimation.space import Space
from sarfima.kernels.minimise import Searches
from sarfima.kernels.one_factor import Factor, FactorProblem
from sarfima.kernels.types import Flags, Floats
from sarfima.models.sarfima import Sarfima

_TOLERANCE, _ROUGH_TOLERANCE = 1e-9, 1e-2


def polish_rows(
    problem_type: type[FactorProblem], kernel: Callable[..., None], widely: bool = False
) -> Callable[[Space, Floats, bool, Start], RowEstimates | None]:
    """`polish` inside a kernel, for short series of a `Sarfima` model with one period's terms.

    If `widely`, the corners are searched too. A series that needs more is marked not converged.
    """

    def fit_rows(space: Space, rows: Floats, has_mean: bool, start: Start) -> RowEstimates | None:
        in_use = space.template.copy()
        in_use[space.free] = 1.0
        places = space.model.sole_factor(in_use) if isinstance(space.model, Sarfima) else None
        if places is None or rows.shape[1] > SHORT:
            return None
        means = rows.mean(axis=1) * has_mean
        rows = rows - means[:, None]
        searches, wanted = first_guesses(space, rows, np.empty(0), start)
        period, memory, ar, ma = places
        factor = Factor(
            period, -1 if memory is None else memory, ar.start, ma.start, ma.stop, has_mean
        )
        problem = problem_type(space.layout, factor, np.empty(rows.shape[1]), np.zeros(3))
        run = partial(kernel, problem, space.constraints, rows)
        run(wanted, searches, _TOLERANCE)
        searches.outcomes[~wanted] = np.inf
        if widely and start is None:
            found = np.where(wanted[..., None], searches.x, np.nan)
            more, wanted = corner_guesses(space, rows, np.empty(0), found)
            _search_corners(run, searches, more, wanted)
            searches = Searches(*(np.hstack(pair) for pair in zip(searches, more, strict=True)))
        if widely and space.arma_terms > 1:
            steep = (space.is_steep(searches.x) & distinct(searches)).any(axis=1)
            several = distinct(searches).sum(axis=1) > 1
            searches.converged[steep | several] = False
        best = best_of(space, searches)
        return best._replace(mean=means + best.mean)

    return fit_rows


def _search_corners(
    run: Callable[[Flags, Searches, float], None], first: Searches, more: Searches, wanted: Flags
) -> None:
    """Give up the searches that start too low, or that are on their way to the best known mode."""
    best = np.arange(len(wanted)), first.outcomes[..., 0].argmin(axis=1)
    place, height, heights = (
        first.x[best][:, None],
        first.outcomes[best][:, :1],
        more.outcomes[..., 0],
    )
    run(wanted, more, np.inf)
    wanted = wanted & (heights < height + PROMISING)
    run(wanted, more, _ROUGH_TOLERANCE)
    wanted &= (heights < height) | (np.abs(more.x - place).max(axis=2, initial=0) > BOWL_WIDTH)
    run(wanted, more, _TOLERANCE)
    heights[~wanted] = np.inf
