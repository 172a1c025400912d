"""Searches over many short series, for a SARFIMA model whose terms all have one period."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sarfima.kernels.coordinates import Layout, to_values
from sarfima.kernels.jit import inlined, kernel
from sarfima.kernels.minimise import (
    GRADIENT,
    LLF,
    MOST_STEPS,
    OBJECTIVE,
    POINT,
    VARIANCE,
    Searches,
    advance,
    goes_on,
    has_moved,
    new_search,
    scale_terms,
)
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
    """A model's space, and series, a row each."""

    layout: Layout
    factor: Factor
    constraints: Floats
    rows: Floats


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
    """
    layout, factor, constraints, rows = problem
    size = searches.x.shape[2]
    values, sums, found = np.empty((size + 1, layout.template.size)), np.empty(4), np.empty(3)
    for k in range(wanted.size):
        row, start = divmod(k, wanted.shape[1])
        x, curvature = searches.x[row, start], searches.curvatures[row, start]
        (trial, notes), outcome = new_search(x), searches.outcomes[row, start]
        for count in range(MOST_STEPS * wanted[row, start]):
            found[0] = math.inf
            for i in range(size + 1 if _perturb(layout, trial[POINT], values) else 0):
                sums[0] = sums[1] = sums[2] = sums[3] = 0.0
                add_sums(factor, values[i], rows[row], sums)
                value, variance, mean = _profiled(sums, rows.shape[1], layout.variance)
                if not -math.inf < value < (math.inf if i else outcome[OBJECTIVE]):
                    found[0] = math.inf
                    break
                if i:
                    trial[GRADIENT, i - 1] = (value - found[0]) / _STEP
                else:
                    found[0], found[1], found[2] = value, variance, mean
            # A literal False would compile the step a second time.
            state = advance(x, curvature, constraints, tolerance, notes, trial, found[0], count < 0)
            if has_moved(notes, found[0]):
                outcome[-1] = found[2]  # With no mean, σ² takes its place.
                outcome[LLF], outcome[VARIANCE] = -found[0], found[1]
            if not goes_on(searches, row, start, count, notes, state):
                break
