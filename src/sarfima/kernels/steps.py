"""The linear algebra of one step of a quasi-Newton search under linear constraints."""

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot
from sarfima.kernels.jit import driver
from sarfima.kernels.types import Floats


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
        slack[i] = max(constraints[i, size] - dot(x, constraints[i]), 0.0)
    damping = 0.0
    while True:
        _solve_quadratic(gradient, curvature, damping, constraints, slack, step)
        length = 0.0
        for i in range(size):
            length = max(length, abs(step[i]))
        if not length > radius:
            break
        damping = max(3 * damping, 0.01 * abs(dot(gradient, step)) / (length * radius), 1e-12)
    fall = -dot(gradient, step)
    for i in range(size):
        fall -= step[i] * dot(curvature[i], step) / 2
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
    for _ in range(10 * size + 10):
        system = np.zeros((size + count, size + count + 1))
        for i in range(size):
            for j in range(size):
                system[i, j] = curvature[i, j] / scale
            system[i, i] += (damping + 1e-10 * curvature[i, i] + 1e-9) / scale
            system[i, -1] = -gradient[i] / scale - dot(step, system[i])
            for k in range(count):
                system[i, size + k] = system[size + k, i] = constraints[active[k], i]
        solution = _solve(system)

        fraction, blocking = 1.0, -1
        for i in range(slack.size if count < size else 0):
            rate = dot(solution[:size], constraints[i])
            room = max(slack[i] - dot(step, constraints[i]), 0.0)
            if rate > 1e-13 and room < fraction * rate:
                fraction, blocking = room / rate, i
        add_multiple(fraction, solution, step)
        if blocking >= 0:
            active[count] = blocking
            count += 1
            continue
        multiplier, weakest = 0.0, -1
        for k in range(count):
            if solution[size + k] < multiplier:
                multiplier, weakest = solution[size + k], k
        if weakest < 0:
            return
        count -= 1
        active[weakest] = active[count]


@driver
def _solve(system: Floats) -> Floats:
    """Solve a small system, given with its right side, by Gauss-Jordan with partial pivoting."""
    size = system.shape[0]
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[pivot, k]):
                pivot = i
        for j in range(size + 1):
            system[k, j], system[pivot, j] = system[pivot, j], system[k, j]
        for i in range(size):
            if i != k and system[k, k] != 0:
                add_multiple(-system[i, k] / system[k, k], system[k], system[i])
    solution = np.empty(size)
    for i in range(size):
        solution[i] = system[i, size] / system[i, i] if system[i, i] != 0 else 0.0
    return solution


@driver
def update_curvature(curvature: Floats, step: Floats, gradient: Floats, previous: Floats) -> None:
    """The BFGS update, damped to stay positive definite (Nocedal and Wright, 2006, §18.3)."""
    size = step.size
    expected, change = np.empty(size), np.empty(size)
    for i in range(size):
        expected[i] = dot(curvature[i], step)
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
