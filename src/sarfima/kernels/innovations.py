"""The innovations algorithm for a stationary series, as Schur's lattice recursion.

With forward and backward prediction errors f_k and b_k of order k, the state is the two windows
``forward[i] = f_k(k + 1 + i)`` and ``backward[i] = b_k(k + i)``. Run on the autocovariances they
give the reflection coefficients and the columns of the Cholesky factor; run on data they give the
innovations (Brockwell and Davis, 1991, §5.2). Memory is O(n).
"""

import math

import numpy as np

from sarfima.kernels.arrays import add_multiple, copy, total
from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats, Integers

# Smaller reflections change nothing, and their products would be slow subnormal numbers.
_NEGLIGIBLE = 1e-25
SPARE = 16


@kernel
def rotate(forward: Floats, backward: Floats, reflection: float) -> None:
    if abs(reflection) > _NEGLIGIBLE:
        for i in range(forward.size):
            ahead, behind = forward[i], backward[i]
            forward[i] = ahead - reflection * behind
            backward[i] = behind - reflection * ahead


@kernel
def lattice(forward: Floats, backward: Floats, width: int, reflections: Floats) -> None:
    """Take one step a reflection, in place, on `width` interleaved sequences.

    The first holds autocovariances and the others data. Afterwards the k-th group of `forward`
    holds their innovations at step k. With `SPARE` more numbers in each array, which it spoils,
    every step is a whole number of vector operations.
    """
    end, room = reflections.size * width, min(forward.size, backward.size)
    for k in range(reflections.size):
        first = k * width
        reflections[k] = reflection = forward[first] / backward[0]
        if abs(reflection) > _NEGLIGIBLE:
            # This is `rotate`. A slice for it would count references, which stalls short steps.
            for i in range(min(-((first - end) // SPARE) * SPARE, room - first)):
                place = np.uint64(first + i)
                ahead, behind = forward[place], backward[i]
                forward[place] = ahead - reflection * behind
                backward[i] = behind - reflection * ahead


def transfer(reflections: Floats, size: int) -> Floats:
    """The polynomials P and Q, of `size` terms, for the steps' result P forward + Q backward."""
    polynomials = np.zeros((2, size))
    polynomials[0, 0] = 1.0
    step_up(reflections, polynomials[0], polynomials[1])
    polynomials[1] = polynomials[1, ::-1]
    return polynomials


@kernel
def step_up(reflections: Floats, polynomial: Floats, mirrored: Floats) -> None:
    for k in range(reflections.size):
        rotate(polynomial[: k + 1], mirrored[mirrored.size - 1 - k :], reflections[k])


@kernel
def integrate(values: Floats, periods: Integers) -> None:
    """Undo a difference at each period, in place, from zeros before the start."""
    for period in periods:
        for t in range(period, values.size):
            values[t] += values[t - period]


@kernel
def prediction_variances(
    forward: Floats, backward: Floats, periods: Integers, ends: Integers
) -> Floats:
    """The variance of the total up to each of `ends`, from the state at the last observation.

    It sums the squares of the Cholesky factor's later columns (Brockwell and Davis, 1991, eq.
    5.2.20), each integrated at `periods` first.
    """
    steps = forward.size
    variances, column, first = np.zeros(ends.size), np.empty(steps), 0
    for k in range(steps):
        rotate(forward[k:], backward, forward[k] / backward[0])
        copy(backward, column[: steps - k])
        integrate(column[: steps - k], periods)
        precision = 1 / backward[0]
        if ends.size == steps:
            later = variances[k:]
            for i in range(later.size):
                later[i] += column[i] * column[i] * precision
            continue
        first += ends[first] <= k
        start = 0
        for j in range(first, ends.size):
            variances[j] += total(column[start : ends[j] - k]) ** 2 * precision
            start = ends[j] - k
    return variances


@kernel
def next_columns(forward: Floats, backward: Floats, columns: Floats) -> None:
    """Advance the state, and write the Cholesky factor's next columns, a row each."""
    for k in range(len(columns)):
        rotate(forward[k:], backward, forward[k] / backward[0])
        add_multiple(1 / math.sqrt(backward[0]), backward, columns[k, k:])


@kernel
def colour(acvf: Floats, noise: Floats) -> Floats:
    """Each row of white noise times the Cholesky factor of the autocovariances."""
    size = noise.shape[1]
    series = np.zeros(noise.shape)
    forward, backward = acvf[:size].copy(), acvf[:size].copy()
    for k in range(size):
        if k:
            rotate(forward[k:], backward, forward[k] / backward[0])
        for row in range(noise.shape[0]):
            add_multiple(noise[row, k] / math.sqrt(backward[0]), backward, series[row, k:])
    return series
