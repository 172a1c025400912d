"""The linear algebra of one step of a quasi-Newton search under linear constraints."""

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot
from sarfima.kernels.jit import driver
from sarfima.kernels.types import Floats

_AIM, _MOST_GROWTH = 0.8, 20.0  # A damped step's share of the radius; a factor on the damping.


@driver
def propose(
    x: Floats,
    gradient: Floats,
    curvature: Floats,
    constraints: Floats,
    radius: float,
    step: Floats,
) -> tuple[float, float, bool]:
    """Set a step of at most `radius` in any coordinate that keeps A x ≤ b.

    A row of `constraints` is a row of A and then its b. Returns the fall that the quadratic model
    predicts, the step's length, and whether the radius shortened it.
    """
    size = x.size
    slack = np.empty(constraints.shape[0])
    for i in range(slack.size):
        slack[i] = max(constraints[i, size] - _row_dot(constraints, i, x), 0.0)
    damping = undamped = 0.0
    while True:
        _solve_quadratic(gradient, curvature, damping, constraints, slack, step)
        length = 0.0
        for i in range(size):
            length = max(length, abs(step[i]))
        if not length > radius:
            break
        if damping == 0:
            undamped = length
            damping = max(0.01 * abs(dot(gradient, step)) / (length * radius), 1e-12)
        else:
            # 1 / length is nearly linear in the damping (Moré and Sorensen, 1983).
            gained, wanted = undamped / length - 1, undamped / (_AIM * radius) - 1
            damping *= max(wanted / max(gained, wanted / _MOST_GROWTH), 1.5)
    fall = -dot(gradient, step)
    for i in range(size):
        fall -= step[i] * _row_dot(curvature, i, step) / 2
    return fall, length, damping > 0


@driver
def _solve_quadratic(
    gradient: Floats,
    curvature: Floats,
    damping: float,
    constraints: Floats,
    slack: Floats,
    step: Floats,
) -> None:
    """Minimise the damped quadratic model by an active set (Nocedal and Wright, 2006, §16.5)."""
    size = step.size
    active, count = np.empty(size + 1, np.int64), 0
    scale = damping + 1e-8
    for i in range(size):
        step[i] = 0.0
        scale += curvature[i, i] / size
    system = np.empty((2 * size, 2 * size + 1))
    direction = np.empty(size)
    for _ in range(10 * size + 10):
        last = size + count
        for i in range(size):
            for j in range(size):
                system[i, j] = curvature[i, j] / scale
            system[i, i] += (damping + 1e-10 * curvature[i, i] + 1e-9) / scale
            system[i, last] = -gradient[i] / scale - _row_dot(system, i, step)
        for k in range(count):
            for i in range(last + 1):
                system[size + k, i] = constraints[active[k], i] if i < size else 0.0
            for i in range(size):
                system[i, size + k] = system[size + k, i]
        _solve(system, last)
        for i in range(size):
            direction[i] = system[i, last]

        fraction, blocking = 1.0, -1
        for i in range(slack.size if count < size else 0):
            rate = _row_dot(constraints, i, direction)
            if rate > 1e-13:
                room = max(slack[i] - _row_dot(constraints, i, step), 0.0)
                if room < fraction * rate:
                    fraction, blocking = room / rate, i
        add_multiple(fraction, direction, step)
        if blocking >= 0:
            active[count] = blocking
            count += 1
            continue
        multiplier, weakest = 0.0, -1
        for k in range(count):
            if system[size + k, last] < multiplier:
                multiplier, weakest = system[size + k, last], k
        if weakest < 0:
            return
        count -= 1
        active[weakest] = active[count]


@driver
def _solve(system: Floats, size: int) -> None:
    """Turn the right side, in the column `size`, into the solution. It pivots by rows."""
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[pivot, k]):
                pivot = i
        inverse = 1 / system[pivot, k] if system[pivot, k] != 0 else 0.0
        for j in range(k, size + 1):
            system[pivot, j], system[k, j] = system[k, j], system[pivot, j] * inverse
        for i in range(k + 1, size):
            factor = system[i, k]
            for j in range(k + 1, size + 1):
                system[i, j] -= factor * system[k, j]
    for k in range(size - 1, 0, -1):
        for i in range(k):
            system[i, size] -= system[i, k] * system[k, size]


@driver
def _row_dot(matrix: Floats, row: int, vector: Floats) -> float:
    """With a few terms, slicing a row out would cost more than the sum."""
    result = 0.0
    for j in range(vector.size):
        result += matrix[row, j] * vector[j]
    return result


@driver
def update_curvature(curvature: Floats, step: Floats, gradient: Floats, previous: Floats) -> None:
    """The BFGS update, damped to stay positive definite (Nocedal and Wright, 2006, §18.3)."""
    size = step.size
    expected, change = np.empty(size), np.empty(size)
    for i in range(size):
        expected[i] = _row_dot(curvature, i, step)
        change[i] = gradient[i] - previous[i]
    modelled, observed = dot(step, expected), dot(step, change)
    if not modelled > 0:
        return
    if observed < 0.2 * modelled:
        weight = 0.8 * modelled / (modelled - observed)
        for i in range(size):
            change[i] = weight * change[i] + (1 - weight) * expected[i]
        observed = 0.2 * modelled
    for i in range(size):
        add_multiple(change[i] / observed, change, curvature[i])
        add_multiple(-expected[i] / modelled, expected, curvature[i])
