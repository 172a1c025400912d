"""The one optimiser, a trust-region method.

Its caller runs the loop: evaluate at `trial[POINT]`, and `advance`. So it is compiled once for
every objective, whether that is a kernel or Python.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from sarfima.kernels.arrays import copy
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.steps import propose, update_curvature
from sarfima.kernels.types import Flags, Floats

MOST_STEPS = 500
# Where rounding hides any further fall, a search counts as converged if it expected less than this.
_STALLED = 1e-4
SAME_PLACE = 0.02  # Searches that come this close in every coordinate have found the same mode.

SEARCHING, CONVERGED, FAILED = range(3)
POINT, GRADIENT, CURVATURE = range(3)  # The rows of a trial. The curvature takes all the rest.
# A search's notes: these numbers, then the gradient at x and the last step.
_VALUE, _PROMISED, _LENGTH, _RADIUS, _VECTORS = range(5)


class Searches(NamedTuple):
    """Local searches on many series, indexed by [series, start]."""

    x: Floats
    curvatures: Floats
    outcomes: Floats  # the lowest value, its σ², and the mean where the search estimates one
    converged: Flags


class Problem(Protocol):
    def evaluate(self, x: Floats, gradient: Floats, curvature: Floats, scoring: bool) -> float:
        """The value, infinite outside the domain. Sets the gradient, and if `scoring` the
        curvature."""


def minimise(
    problem: Problem,
    x: Floats,
    curvature: Floats,
    constraints: Floats,
    scoring_steps: int,
    tolerance: float,
) -> tuple[float, bool]:
    """Move x to a local minimum. Returns its value, and convergence.

    The problem supplies the curvature at the first `scoring_steps` points.
    """
    trial, notes = new_search(x)
    for count in range(MOST_STEPS):
        scoring = count < scoring_steps
        value = problem.evaluate(trial[POINT], trial[GRADIENT], trial[CURVATURE:], scoring)
        if state := advance(x, curvature, constraints, tolerance, notes, trial, value, scoring):
            break
    return float(notes[_VALUE]), state == CONVERGED


@driver
def new_search(x: Floats) -> tuple[Floats, Floats]:
    """The first trial, and the notes."""
    trial, notes = np.empty((CURVATURE + x.size, x.size)), np.empty(_VECTORS + 2 * x.size)
    copy(x, trial[POINT])
    notes[_VALUE], notes[_PROMISED], notes[_LENGTH], notes[_RADIUS] = math.inf, 0.0, 0.0, 0.5
    return trial, notes


@driver
def advance(
    x: Floats,
    curvature: Floats,
    constraints: Floats,
    tolerance: float,
    notes: Floats,
    trial: Floats,
    trial_value: float,
    scored: bool,
) -> int:
    """Move x to the trial's point if that is lower, and set the next. Returns the search's state.

    A trial that is not `scored` has no curvature, so BFGS updates the one given. The search ends
    when the next step promises under `tolerance`.
    """
    size = x.size
    gradient, step = notes[_VECTORS : _VECTORS + size], notes[_VECTORS + size :]
    fall = notes[_VALUE] - trial_value
    if fall > 0.01 * notes[_PROMISED]:
        if not scored and notes[_VALUE] < math.inf:
            update_curvature(curvature, step, trial[GRADIENT], gradient)
        for i in range(size):
            x[i], gradient[i] = trial[POINT, i], trial[GRADIENT, i]
            for j in range(size if scored else 0):
                curvature[i, j] = trial[CURVATURE + i, j]
        notes[_VALUE] = trial_value
        if fall > 0.5 * notes[_PROMISED]:
            notes[_RADIUS] = min(max(notes[_RADIUS], 3 * notes[_LENGTH]), 1.0)
    else:
        notes[_RADIUS] = notes[_LENGTH] / 3
    if not math.isfinite(notes[_VALUE]):
        return FAILED
    if size == 0:
        return CONVERGED

    promised, length, shortened = propose(x, gradient, curvature, constraints, notes[_RADIUS], step)
    if not math.isfinite(promised):
        return FAILED
    if promised < tolerance + 1e-14 * abs(notes[_VALUE]):
        if shortened:
            promised = propose(x, gradient, curvature, constraints, 0.5, step)[0]
        return CONVERGED if promised < max(_STALLED, 2 * tolerance) else FAILED
    notes[_PROMISED], notes[_LENGTH] = promised, length
    for i in range(size):
        trial[POINT, i] = x[i] + step[i]
    return SEARCHING


@driver
def is_near(x: Floats, other: Floats, width: float) -> bool:
    near = True
    for i in range(x.size):
        near &= abs(x[i] - other[i]) < width
    return near


@kernel
def scale_terms(squares: float, count: float, variance: float) -> tuple[float, float]:
    """The terms in σ² of a negative Gaussian log-likelihood, and σ²: `variance`, or if that is
    zero its best value."""
    if variance == 0:
        variance = squares / count
    if not variance > 0:
        return math.inf, math.nan
    return (count * math.log(2 * math.pi * variance) + squares / variance) / 2, variance
