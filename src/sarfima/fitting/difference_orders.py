"""Choosing the differences of many series at once, without searching where there is no hope."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from sarfima.estimation.search import ROUGH, SearchOptions
from sarfima.estimation.space import Space
from sarfima.kernels.types import Flags, Floats

# Without ARMA terms the likelihood has one peak along the orders. So where more differences lose
# this much, still more cannot win.
_PAST_THE_PEAK = 10.0
# With them, one search must be this far behind for each value, and for 100 more. Its variance is
# then half as large again, which no other start has been seen to make up.
_HOPELESS = 0.2

_SURVEY = replace(ROUGH, starts="one")

# For a candidate's number and chosen series: a row each, ending in llf and convergence.
Fitter = Callable[[int, Flags, SearchOptions], Floats | None]


def best_orders(
    spaces: Sequence[Space], fit: Fitter, shape: tuple[int, ...], search: SearchOptions
) -> Floats | None:
    """Each series' row from its best candidate, or None if `fit` gives None. A series with no
    finite likelihood gets zeros."""
    count, size = shape
    orders = np.array([list(space.model.difference_orders().values()) for space in spaces])
    contending, terms = np.ones((len(spaces), count), bool), spaces[0].arma_terms
    sweeps = [(search, np.inf if terms else _PAST_THE_PEAK)]
    if len(spaces) > 1 and isinstance(search.starts, str) and 0 < terms <= 2:
        sweeps.insert(0, (_SURVEY, _HOPELESS * (size + 100)))
    for options, margin in sweeps:
        best, llfs = np.zeros((count, 0)), np.full(contending.shape, np.nan)
        for k in (k for k, chosen in enumerate(contending) if chosen.any()):
            if (table := fit(k, chosen := contending[k], options)) is None:
                return None
            best = best if best.size else np.zeros((count, table.shape[1]))
            better = table[:, -2] > np.fmax.reduce(llfs, initial=-np.inf)[chosen]
            best[np.flatnonzero(chosen)[better]] = table[better]
            llfs[k, chosen] = table[:, -2]
            # Candidates with more differences than one that has fallen by the margin leave.
            fewer, more = (orders <= orders[k]).all(axis=1), (orders >= orders[k]).all(axis=1)
            contending[more] &= ~(llfs[k] < np.fmax.reduce(llfs[fewer]) - margin)
        contending &= ~(llfs < np.fmax.reduce(llfs) - margin)
    return best
