"""The one optimiser. It runs inside a kernel on a compiled problem, and in Python on any other."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload, register_jitable

from sarfima.kernels.arrays import add_multiple, copy
from sarfima.kernels.jit import kernel
from sarfima.kernels.steps import propose, update_curvature
from sarfima.kernels.types import Flags, Floats

_MOST_STEPS = 500
# Where rounding hides any further fall, a search counts as converged if it expected less than this.
_STALLED = 1e-4
SAME_PLACE = 0.02  # Searches that come this close in every coordinate have found the same mode.


class Searches(NamedTuple):
    """Local searches on many series, indexed by [series, start]."""

    x: Floats
    curvatures: Floats
    outcomes: Floats  # the lowest value, its σ², and the mean where the search estimates one
    converged: Flags


def evaluate(problem: Any, x: Floats, gradient: Floats, curvature: Floats, scoring: bool) -> float:
    """A problem's value, infinite outside its domain. Sets the gradient, and if `scoring` the
    curvature."""
    return problem.evaluate(x, gradient, curvature, scoring)


def objective_of(problem_type: Any) -> Callable[[Any], Any]:
    """Register a function as `evaluate`, inside kernels, for one kind of named tuple.

    Numba names compiled code after the tuple's class, so no two problems may share a class name.
    """

    def register(function: Any) -> Any:
        @overload(evaluate, strict=False, jit_options={"error_model": "numpy"})
        def select(problem: Any, x: Any, gradient: Any, curvature: Any, scoring: Any) -> Any:
            return function if getattr(problem, "instance_class", None) is problem_type else None

        problem_type.evaluate = function  # For when the JIT is off.
        return function

    return register


@register_jitable
def minimise(
    problem: Any,
    x: Floats,
    curvature: Floats,
    constraints: Floats,
    scoring_steps: int,
    tolerance: float,
) -> tuple[float, bool]:
    """Move x to a local minimum by a trust-region method. Returns its value, and convergence.

    The problem supplies the curvature at the first `scoring_steps` points; BFGS takes over from
    there, or from the `curvature` given. It stops when the next step promises under `tolerance`,
    or at once if the problem gives −∞.
    """
    size = x.size
    gradient, step = np.empty(size), np.empty(size)
    trial, trial_gradient, trial_curvature = np.empty(size), np.empty(size), np.empty((size, size))
    copy(x, trial)
    value, promised, length, radius, converged = math.inf, 0.0, 0.0, 0.5, False
    for count in range(_MOST_STEPS):
        scoring = count < scoring_steps
        trial_value = evaluate(problem, trial, trial_gradient, trial_curvature, scoring)
        fall = value - trial_value
        if fall > 0.01 * promised:
            if scoring:
                for i in range(size):
                    copy(trial_curvature[i], curvature[i])
            elif count:
                update_curvature(curvature, step, trial_gradient, gradient)
            copy(trial, x)
            copy(trial_gradient, gradient)
            value = trial_value
            if fall > 0.5 * promised:
                radius = min(max(radius, 3 * length), 1.0)
        else:
            radius = length / 3
        if size == 0 or not math.isfinite(value):
            converged = math.isfinite(value)
            break

        promised, length, shortened = propose(x, gradient, curvature, constraints, radius, step)
        if not math.isfinite(promised):
            break
        if promised < tolerance + 1e-14 * abs(value):
            if shortened:
                promised = propose(x, gradient, curvature, constraints, 0.5, step)[0]
            converged = promised < max(_STALLED, 2 * tolerance)
            break
        copy(x, trial)
        add_multiple(1.0, step, trial)
    return value, converged


@kernel
def scale_terms(squares: float, count: float, variance: float) -> tuple[float, float]:
    """The terms in σ² of a negative Gaussian log-likelihood, and σ²: `variance`, or if that is
    zero its best value."""
    if variance == 0:
        variance = squares / count
    if not variance > 0:
        return math.inf, math.nan
    return (count * math.log(2 * math.pi * variance) + squares / variance) / 2, variance
