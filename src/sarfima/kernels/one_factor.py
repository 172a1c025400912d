"""Searches over many short series, for a SARFIMA model whose terms all have one period."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sarfima.kernels.coordinates import Layout, to_values
from sarfima.kernels.jit import inlined, kernel
from sarfima.kernels.minimise import (
    CONVERGED,
    GRADIENT,
    MOST_STEPS,
    POINT,
    SEARCHING,
    Searches,
    advance,
    is_near,
    new_search,
    scale_terms,
)
from sarfima.kernels.types import Flags, Floats

_STEP = 1e-7
_MET = 0.05  # A search this near a known mode, in every coordinate, is about to end there.


class Factor(NamedTuple):
    """Where the one factor's parameters lie, and whether the series has an unknown mean."""

    period: int
    memory: int  # −1 for none
    first_ar: int
    first_ma: int
    end: int
    has_mean: bool


class FactorProblem(NamedTuple):
    """A model's space; and a row each, series and the best modes known for them, or NaN."""

    layout: Layout
    factor: Factor
    constraints: Floats
    rows: Floats
    known: Floats


@kernel
def _perturb(layout: Layout, x: Floats, rows: Floats) -> bool:
    """Set the parameters at x, and then after a small step in each coordinate, if in range."""
    inside = to_values(layout, x, rows[0])
    for i in range(x.size):
        held = x[i]
        x[i] = held + _STEP
        inside &= to_values(layout, x, rows[i + 1])
        x[i] = held
    return inside


@kernel
def _profiled(sums: Floats, size: int, variance: float) -> tuple[float, float, float]:
    """The value, σ² and the mean, from sums over the whitened series e and constant u.

    They are Σe², Σeu, Σu² (0 with no mean) and the log determinant.
    """
    mean = sums[1] / sums[2] if sums[2] else 0.0
    value, fitted = scale_terms(sums[0] - mean * sums[1], float(size), variance)
    return value + sums[3] / 2, fitted, mean


@inlined
def search_rows(
    add_sums: Callable[[Factor, Floats, Floats, Floats], None],
    problem: FactorProblem,
    wanted: Flags,
    searches: Searches,
    tolerance: float,
) -> None:
    """Run the wanted searches in place, for a kernel that gives the sums of `_profiled`.

    The gradient is numerical. A point above the outcome so far counts as infinite, and needs none.
    A search that falls to a point next to a known mode is given up.
    """
    layout, factor, constraints, rows, known = problem
    points, curvatures, outcomes, converged = searches
    starts, size = points.shape[1:]
    values, sums = np.empty((size + 1, layout.template.size)), np.empty(4)
    for k in range(wanted.size):
        row, start = divmod(k, starts)
        if not wanted[row, start]:
            continue
        series, x, best = rows[row], points[row, start], outcomes[row, start]
        (trial, notes), curvature = new_search(x), curvatures[row, start]
        for count in range(MOST_STEPS):
            centre = math.inf
            for i in range(size + 1 if _perturb(layout, trial[POINT], values) else 0):
                sums[0] = sums[1] = sums[2] = sums[3] = 0.0
                add_sums(factor, values[i], series, sums)
                value, variance, mean = _profiled(sums, series.size, layout.variance)
                if not -math.inf < value < (math.inf if i else best[0]):
                    centre = math.inf
                    break
                if i:
                    trial[GRADIENT, i - 1] = (value - centre) / _STEP
                elif count and is_near(trial[POINT], known[row], _MET):
                    centre = -math.inf  # It ends the search.
                    break
                else:
                    centre, best[0], best[1], best[2] = value, value, variance, mean
            # A literal False would compile the step a second time.
            state = advance(x, curvature, constraints, tolerance, notes, trial, centre, count < 0)
            converged[row, start] = state == CONVERGED
            if state != SEARCHING:
                best[0] = best[0] if centre > -math.inf else math.inf
                break
