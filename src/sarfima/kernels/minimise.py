"""The one optimiser, a trust-region method.

Its caller runs the loop: evaluate at `trial[POINT]`, and `advance`. So it is compiled once for
every objective, whether that is a kernel or Python.
"""

import math
from typing import NamedTuple

import numpy as np

from sarfima.kernels.arrays import copy, dot
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.steps import propose, update_curvature
from sarfima.kernels.types import Flags, Floats

MOST_STEPS = 500
# Where rounding hides any further fall, a search counts as converged if it expected less than this.
_STALLED = 1e-4
_NEAR, _NEAR_IN_VALUE, _TIE = 0.02, 0.5, 1e-6  # See `is_known`.

SEARCHING, CONVERGED, FAILED = range(3)
# The numbers of an outcome. The regression coefficients take all the rest.
OBJECTIVE, STEPS, LLF, VARIANCE, COEFFICIENTS = range(5)
POINT, GRADIENT, CURVATURE = range(3)  # The rows of a trial. The curvature takes all the rest.
# A search's notes: these numbers, then the gradient at x and the last step.
_VALUE, _PROMISED, _LENGTH, _RADIUS, _VECTORS = range(5)


class Searches(NamedTuple):
    """Local searches on many series, indexed by [series, start].

    A search that is still to run gives up at once if its objective starts above that in its
    outcome. One that has given up has an infinite objective.
    """

    x: Floats
    curvatures: Floats
    outcomes: Floats
    converged: Flags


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
    trace = 0.0
    for i in range(size):
        trace += curvature[i, i]
    if promised < -tolerance or trace < 0:
        # Damped updates along a concave ridge inflate the curvature until rounding turns it
        # negative. Its short steps would then pass for convergence, so it starts afresh.
        steepness = math.sqrt(dot(gradient, gradient)) / notes[_RADIUS]
        for i in range(size * size):
            curvature[i // size, i % size] = steepness * (i // size == i % size)
        promised, length, shortened = propose(
            x, gradient, curvature, constraints, notes[_RADIUS], step
        )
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
def has_moved(notes: Floats, value: float) -> bool:
    """Whether `advance` has just taken the point that has this value."""
    return notes[_VALUE] == value < math.inf


@driver
def goes_on(
    searches: Searches, row: int, start: int, count: int, notes: Floats, state: int
) -> bool:
    """Note a search's outcome after `advance`, and whether it is worth another step."""
    outcome, value = searches.outcomes[row, start], notes[_VALUE]
    if (count == 0 and value > outcome[OBJECTIVE]) or is_known(searches, row, start, value):
        outcome[OBJECTIVE] = math.inf
        return False
    outcome[OBJECTIVE], outcome[STEPS] = value, count
    searches.converged[row, start] = state == CONVERGED
    return state == SEARCHING


@driver
def is_known(searches: Searches, row: int, start: int, value: float) -> bool:
    """Whether a search, at this value, has come to an optimum that another has reached.

    This is the one rule for "the same optimum": a point near a better one in every coordinate and
    in value, or one that ties with it along a flat ridge.
    """
    known = False
    for other in range(searches.x.shape[1]):
        above = value - searches.outcomes[row, other, OBJECTIVE]
        if other != start and searches.converged[row, other] and -_TIE < above < _NEAR_IN_VALUE:
            near = True
            for i in range(searches.x.shape[2]):
                near &= abs(searches.x[row, start, i] - searches.x[row, other, i]) < _NEAR
            known |= near or (above < _TIE and searches.converged[row, start])
    return known


@driver
def drop_repeats(searches: Searches) -> None:
    """Give up each search whose optimum another has reached. Of equals, the first stays."""
    for row in range(searches.x.shape[0]):
        for start in range(searches.x.shape[1] - 1, -1, -1):
            if is_known(searches, row, start, searches.outcomes[row, start, OBJECTIVE]):
                searches.outcomes[row, start, OBJECTIVE] = math.inf
                searches.converged[row, start] = False


@kernel
def scale_terms(squares: float, count: float, variance: float) -> tuple[float, float]:
    """The terms in σ² of a negative Gaussian log-likelihood, and σ²: `variance`, or if that is
    zero its best value."""
    if variance == 0:
        variance = squares / count
    if not variance > 0:
        return math.inf, math.nan
    return (count * math.log(2 * math.pi * variance) + squares / variance) / 2, variance
