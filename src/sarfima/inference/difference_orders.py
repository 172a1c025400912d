"""Choosing the differences of many series at once, without searching where there is no hope."""

from collections.abc import Callable, Sequence

import numpy as np

from sarfima.estimation.estimator import Start
from sarfima.estimation.space import Space
from sarfima.kernels.types import Flags, Floats, Integers

# Without ARMA terms the likelihood has one peak along the orders. So where more differences lose
# this much, still more cannot win.
_PAST_THE_PEAK = 10.0
# With them, one search must be this far behind for each value, and for 100 more. Its variance is
# then half as large again, which no other start has been seen to make up.
_HOPELESS = 0.2

# For a candidate's number and chosen series: a row each, ending in llf and convergence. The flag
# asks only for a survey, which is one rough search.
Search = Callable[[int, Flags, bool], Floats]


def best_orders(
    spaces: Sequence[Space], search: Search, shape: tuple[int, ...], start: Start
) -> Floats:
    """Each series' row from its best candidate. One with no finite likelihood gets zeros."""
    count, size = shape
    orders = np.array([list(space.model.difference_orders().values()) for space in spaces])
    contending, terms = np.ones((len(spaces), count), bool), spaces[0].arma_terms
    if len(spaces) > 1 and start is None and 0 < terms <= 2:
        margin = _HOPELESS * (size + 100)
        heights = _sweep(orders, search, contending, True, margin)[1]
        contending &= ~(heights < np.fmax.reduce(heights) - margin)
    return _sweep(orders, search, contending, False, np.inf if terms else _PAST_THE_PEAK)[0]


def _sweep(
    orders: Integers, search: Search, contending: Flags, survey: bool, margin: float
) -> tuple[Floats, Floats]:
    """The best rows, and each candidate's log-likelihoods. Those with more differences than one
    that has fallen by the margin leave `contending`."""
    best, heights = None, np.full(contending.shape, np.nan)
    for k, chosen in enumerate(contending):
        if not chosen.any():
            continue
        table = search(k, chosen, survey)
        best = np.zeros((chosen.size, table.shape[1])) if best is None else best
        better = table[:, -2] > np.fmax.reduce(heights, initial=-np.inf)[chosen]
        best[np.flatnonzero(chosen)[better]] = table[better]
        heights[k, chosen] = table[:, -2]
        fewer, more = (orders <= orders[k]).all(axis=1), (orders >= orders[k]).all(axis=1)
        contending[more] &= ~(heights[k] < np.fmax.reduce(heights[fewer]) - margin)
    assert best is not None
    return best, heights
