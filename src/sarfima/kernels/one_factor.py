"""Searches over many short series, for a SARFIMA model whose terms all have one period."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sarfima.kernels.arrays import copy
from sarfima.kernels.coordinates import Layout, to_values
from sarfima.kernels.jit import inlined, kernel
from sarfima.kernels.minimise import Searches, minimise, scale_terms
from sarfima.kernels.types import Flags, Floats

_STEP = 1e-7
_minimise = inlined(minimise)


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
    best: Floats  # the lowest value so far, with its σ² and mean


def from_sums(add_sums: Callable[[Factor, Floats, Floats, Floats], None]) -> Callable[..., float]:
    """The objective for a kernel that gives the sums of `_profiled`. Its gradient is numerical.

    A search has no use for a point above the lowest so far, so that counts as infinite.
    """

    def objective(
        problem: Any, x: Floats, gradient: Floats, curvature: Floats, scoring: bool
    ) -> float:
        layout, factor, series, best = problem
        points, sums, centre = _perturbed(layout, x), np.empty(4), math.inf
        for i in range(points.shape[0]):
            sums[0] = sums[1] = sums[2] = sums[3] = 0.0
            add_sums(factor, points[i], series, sums)
            value, variance, mean = _profiled(sums, series.size, layout.variance)
            if not -math.inf < value < (math.inf if i else best[0]):
                centre = math.inf
                break
            if i:
                gradient[i - 1] = (value - centre) / _STEP
            else:
                centre, best[0], best[1], best[2] = value, value, variance, mean
        return centre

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
def _profiled(sums: Floats, size: int, variance: float) -> tuple[float, float, float]:
    """The value, σ² and the mean, from sums over the whitened series e and constant u.

    They are Σe², Σeu, Σu² (0 with no mean) and the log determinant.
    """
    mean = sums[1] / sums[2] if sums[2] else 0.0
    value, fitted = scale_terms(sums[0] - mean * sums[1], float(size), variance)
    return value + sums[3] / 2, fitted, mean


@inlined
def search_rows(
    problem: Any,
    constraints: Floats,
    rows: Floats,
    wanted: Flags,
    searches: Searches,
    tolerance: float,
) -> None:
    """Run the wanted searches in place. One that starts above its outcome so far is given up."""
    x, curvatures, outcomes, converged = searches
    for row in range(x.shape[0]):
        copy(rows[row], problem.series)
        for start in range(x.shape[1]):
            if wanted[row, start]:
                copy(outcomes[row, start], problem.best)
                converged[row, start] = _minimise(
                    problem, x[row, start], curvatures[row, start], constraints, 0, tolerance
                )[1]
                copy(problem.best, outcomes[row, start])
