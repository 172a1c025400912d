"""How much of the algebra of gaps is done exactly.

Costs are counts of operations, weighted to be roughly nanoseconds. They depend on the pattern of
the gaps alone, so results do not depend on the machine.
"""

import numpy as np

from sarfima.errors import DataError
from sarfima.kernels.types import Floats
from sarfima.processes.gaps import Gaps, band_cells
from sarfima.series.limits import MAX_BAND_CELLS

# What one evaluation in a search may cost, and one that is done once, beside a term in the length.
SEARCH, ONCE = 3e7, 1e10
_EACH_VALUE = 1000
_WORTH_EXACT = 1e9
_LOWEST_ORDER = 16


def cheaper_by_columns(gaps: Gaps) -> bool:
    """Whether a solve for each unknown gives their exact precision faster than one long pass."""
    return not len(gaps) or _columns_cost(gaps) < _pass_cost(gaps, gaps.values.size - 1)


def affordable_order(gaps: Gaps, budget: float = SEARCH) -> int:
    """The highest order of autoregression within a budget; the exact one if that is."""
    order = gaps.values.size - 1
    if not len(gaps):
        return order
    budget += _EACH_VALUE * order
    while order > _LOWEST_ORDER and cost(gaps, order) > budget:
        order = int(0.8 * order)
    return order


def sufficient_order(gaps: Gaps, variances: Floats) -> int:
    """For a process with these one-step variances, the order from that of a search up, at which
    the determinant's error moves no estimate by more than about a quarter of its own error.

    Each unknown within reach of a known value adds what the autoregression loses in prediction.
    """
    order, highest = affordable_order(gaps), None
    while order < variances.size - 1:
        loss = np.log(variances[order] / variances[-1])
        if loss * np.minimum(gaps.runs, 2 * order).sum() < 0.05 * np.sqrt(variances.size):
            break
        highest = highest or affordable_order(gaps, ONCE)
        if order == highest:
            break
        order = min(int(1.5 * order), highest)
        if cost(gaps, order) >= cost(gaps, highest):
            order = highest
    return order


def thorough_order(gaps: Gaps, variances: Floats) -> int:
    """The highest order that one pass can afford, unless a low one already is the process."""
    order = affordable_order(gaps)
    return order if is_autoregression(variances, order) else affordable_order(gaps, ONCE)


def is_autoregression(variances: Floats, order: int) -> bool:
    return bool(variances[order] < (1 + 1e-13) * variances[-1])


def forecast_order(gaps: Gaps, variances: Floats) -> int:
    """The same, or the highest where few values follow a gap that outlasts it."""
    order = sufficient_order(gaps, variances)
    if order == variances.size - 1:
        return order
    since = gaps.levels.size - gaps.positions[gaps.runs.cumsum() - 1]
    recent = (gaps.runs > order) & (since < gaps.runs / 2)
    return thorough_order(gaps, variances) if recent.any() else order


def cost(gaps: Gaps, order: int) -> float:
    """Of the determinant and its derivative; infinite past the limit on memory."""
    edges = gaps.edges(order)
    if (cells := band_cells(edges)) > MAX_BAND_CELLS:
        return np.inf
    entries = _pass_cost(gaps, order)
    if order == gaps.values.size - 1:
        entries = min(entries, _columns_cost(gaps))
    sizes = np.diff(edges).astype(float)
    products = (sizes**3).sum() + 4 * sizes[:-1] * sizes[1:] @ (sizes[:-1] + sizes[1:])
    return entries + 8 * cells * (1 + gaps.linked.any()) + products / 30


def is_cheap(gaps: Gaps) -> bool:
    """Whether a search can afford the exact likelihood."""
    return affordable_order(gaps, _WORTH_EXACT) == gaps.values.size - 1


def exact_order(gaps: Gaps) -> int:
    order = gaps.values.size - 1
    if len(gaps) and cost(gaps, order) > 5 * ONCE:
        raise DataError(
            f"{len(gaps):,} missing values among {gaps.levels.size:,} are past the limit of the "
            "exact likelihood. Use method='auto', which approximates it closely."
        )
    return order


def filter_order(gaps: Gaps, variances: Floats) -> tuple[int, int]:
    """The order at which one-step predictions follow the unknowns, and the most in its reach.

    It is the highest that is cheap, or a dearer one if that predicts better by a thousandth.
    """
    order, size = gaps.values.size - 1, gaps.levels.size
    counts = np.searchsorted(gaps.positions, np.arange(size + 1))
    while True:
        reach, lower = order + gaps.lost + 1, int(0.8 * order)
        within = (counts[1:] - counts[np.maximum(np.arange(1, size + 1) - reach, 0)]).astype(float)
        spent = within @ within / 2 + 25 * within.sum() + order**2 / 2 - 5 * _EACH_VALUE * size
        needed = variances[lower] > 1.001 * variances[-1]
        cheap = _WORTH_EXACT if order == variances.size - 1 else 3 * SEARCH
        if spent < (ONCE if needed else cheap) or order <= _LOWEST_ORDER:
            return order, int(within.max())
        order = lower


def _columns_cost(gaps: Gaps) -> float:
    return 250.0 * len(gaps) * gaps.levels.size


def _pass_cost(gaps: Gaps, order: int) -> float:
    return 0.6 * min(order + gaps.lost, int(gaps.positions[-1])) ** 2
