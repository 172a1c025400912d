"""Searches over many short series, for a SARFIMA model whose terms all have one period."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from sarfima.kernels.arrays import copy
from sarfima.kernels.coordinates import Layout, to_values
from sarfima.kernels.jit import kernel
from sarfima.kernels.minimise import Searches, minimise, scale_terms
from sarfima.kernels.types import Flags, Floats

_STEP = 1e-7


class Factor(NamedTuple):
    """Where the one factor's parameters lie, and whether the series has an unknown mean."""

    period: int
    memory: int  # −1 for none
    first_ar: int
    first_ma: int
    end: int
    has_mean: bool


class FactorProblem(NamedTuple):
    """A subclass names an objective."""

    layout: Layout
    factor: Factor
    series: Floats
    best: Floats


def from_sums(add_sums: Callable[[Factor, Floats, Floats, Floats], None]) -> Callable[..., float]:
    """The objective for a kernel that gives the sums of `_finish`. Its gradient is numerical."""

    def objective(
        problem: Any, x: Floats, gradient: Floats, curvature: Floats, scoring: bool
    ) -> float:
        points = _perturbed(problem.layout, x)
        sums = np.zeros((points.shape[0], 4))
        for i in range(points.shape[0]):
            add_sums(problem.factor, points[i], problem.series, sums[i])
        return _finish(sums, problem.series.size, problem.layout.variance, gradient, problem.best)

    return objective


@kernel
def _perturbed(layout: Layout, x: Floats) -> Floats:
    """The parameters at x, and then after a small step in each coordinate; none if out of range."""
    rows = np.empty((x.size + 1, layout.template.size))
    inside = to_values(layout, x, rows[0])
    for i in range(x.size):
        held = x[i]
        x[i] = held + _STEP
        inside &= to_values(layout, x, rows[i + 1])
        x[i] = held
    return rows if inside else rows[:0]


@kernel
def _finish(sums: Floats, size: int, variance: float, gradient: Floats, best: Floats) -> float:
    """The value and gradient, from sums over the whitened series e and constant u.

    There is a row of `sums` a row of `_perturbed`: Σe², Σeu, Σu² (0 with no mean) and the log
    determinant. `best` keeps the lowest value so far, with its σ² and mean.
    """
    centre = math.inf
    for i in range(sums.shape[0]):
        mean = sums[i, 1] / sums[i, 2] if sums[i, 2] else 0.0
        value, fitted = scale_terms(sums[i, 0] - mean * sums[i, 1], float(size), variance)
        value += sums[i, 3] / 2
        if not math.isfinite(value):
            return math.inf
        if i:
            gradient[i - 1] = (value - centre) / _STEP
            continue
        centre = value
        if value < best[0]:
            best[0], best[1], best[2] = value, fitted, mean
    return centre


@register_jitable
def search_rows(
    problem: Any,
    constraints: Floats,
    rows: Floats,
    wanted: Flags,
    searches: Searches,
    tolerance: float,
) -> None:
    """Run the wanted searches in place."""
    x, curvatures, outcomes, converged = searches
    for row in range(x.shape[0]):
        copy(rows[row], problem.series)
        for start in range(x.shape[1]):
            if wanted[row, start]:
                problem.best[0] = math.inf
                converged[row, start] = minimise(
                    problem, x[row, start], curvatures[row, start], constraints, 0, tolerance
                )[1]
                copy(problem.best, outcomes[row, start])
