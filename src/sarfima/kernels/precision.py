"""Entries of an inverse covariance matrix, without the matrix.

By the formula of Gohberg and Semencul (1972), entry (i, i + h) is the sum over l ≤ i of
a_l a_(l+h) − b_l b_(l+h), where a is the prediction error filter and b its mirror image. Each row
follows from the one before, so one pass reads off any chosen entries.
"""

import math
from typing import NamedTuple

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot
from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats, Integers


class Touches(NamedTuple):
    """Where unknowns enter a series, in order of time and then of unknown."""

    times: Integers
    owners: Integers
    signs: Floats


class Places(NamedTuple):
    """Entry (r, c ≥ r) is at `near[r] + c` if c < `split[r]`, and otherwise at `far[r] + c`."""

    split: Integers
    near: Integers
    far: Integers


@kernel
def gather(filters: Floats, reach: int, touches: Touches, places: Places, cells: Floats) -> None:
    """Add the unknowns' precision to `cells`. The filters' products vanish past lag `reach`."""
    times, owners, signs = touches
    row, e = np.zeros(reach + 1), 0
    for i in range(times[-1] + 1):
        live = row[: min(reach, times[-1] - i) + 1]
        for k in range(2):
            if filters[k, i] != 0:
                add_multiple((1 - 2 * k) * filters[k, i], filters[k, i:], live)
        while e < times.size and times[e] == i:
            r = owners[e]
            split, near, far = places.split[r], places.near[r], places.far[r]
            for f in range(e, times.size):
                lag, c = times[f] - i, owners[f]
                if lag > reach:
                    break
                weight = signs[e] * signs[f] * (2 if c == r and f > e else 1)
                cells[(near if c < split else far) + c] += weight * row[lag]
            e += 1


@kernel
def scatter(filters: Floats, reach: int, touches: Touches, places: Places, cells: Floats) -> Floats:
    """`gather` run backwards: the derivative in the filters of the trace of the precision times
    the symmetric matrix in `cells`."""
    times, owners, signs = touches
    row, derivatives, e = np.zeros(reach + 1), np.zeros(filters.shape), times.size - 1
    for i in range(times[-1], -1, -1):
        while e >= 0 and times[e] == i:
            r = owners[e]
            split, near, far = places.split[r], places.near[r], places.far[r]
            for f in range(e, times.size):
                lag, c = times[f] - i, owners[f]
                if lag > reach:
                    break
                weight = signs[e] * signs[f] * (2 if f > e else 1)
                row[lag] += weight * cells[(near if c < split else far) + c]
            e -= 1
        live = row[: min(reach, times[-1] - i) + 1]
        for k in range(2):
            if filters[k, i] != 0:
                add_multiple((1 - 2 * k) * filters[k, i], live, derivatives[k, i : i + live.size])
            # Only the ends of the filters are not held at zero.
            if (i <= reach) if k == 0 else (i >= filters.shape[1] - 1 - reach):
                derivatives[k, i] += (1 - 2 * k) * dot(live, filters[k, i:])
    return derivatives


@kernel
def recursive_residuals(
    errors: Floats,
    scales: Floats,
    reflections: Floats,
    differencing: Floats,
    positions: Integers,
    width: int,
) -> Floats:
    """Regress scaled innovations on the missing values one time after another, by Givens rotations.

    The prediction error filter starts as `differencing`, and grows by one reflection a step while
    they last. At most `width` missing values are within its reach at once.

    Row 0 of the result is each scaled prediction error, and row 1 the factor by which not knowing
    the missing values widens it. A time that first determines one gives NaN.
    """
    lost = differencing.size - 1
    weights = np.zeros(lost + reflections.size + 1)
    for j in range(lost + 1):
        weights[j] = differencing[j]
    triangle, targets = np.zeros((width, width)), np.zeros(width)
    row, result = np.empty(positions.size), np.empty((2, errors.size))
    reach, first, stop = lost, 0, 0
    for t in range(errors.size):
        if 0 < t <= reflections.size:
            reach += 1
            _lengthen(weights[: reach + 1], reflections[t - 1] * differencing[lost])
        while first < stop and positions[first] < t + lost - reach:
            first += 1
        while stop < positions.size and positions[stop] <= t + lost:
            triangle[stop % width], targets[stop % width] = 0.0, 0.0
            stop += 1
        for j in range(first, stop):
            row[j] = weights[t + lost - positions[j]] * scales[t]
        target, shrinkage = errors[t] * scales[t], 1.0
        for j in range(first, stop):
            upper, lower = triangle[j % width], row[j:stop]
            if abs(lower[0]) < (1e-7 if upper[0] == 0 else 1e-20):
                continue
            length = math.sqrt(upper[0] ** 2 + lower[0] ** 2)
            cos, sin = upper[0] / length, lower[0] / length
            for i in range(lower.size):
                above, below = upper[i], lower[i]
                upper[i], lower[i] = cos * above + sin * below, cos * below - sin * above
            above = targets[j % width]
            targets[j % width], target = cos * above + sin * target, cos * target - sin * above
            shrinkage *= cos
        result[0, t] = target if shrinkage > 0 else math.nan
        result[1, t] = 1 / shrinkage if shrinkage > 0 else math.nan
    return result


@kernel
def _lengthen(weights: Floats, reflection: float) -> None:
    """One step of Levinson's recursion, in place."""
    if reflection != 0:
        for j in range((weights.size + 1) // 2):
            early, late = weights[j], weights[weights.size - 1 - j]
            weights[j] = early - reflection * late
            weights[weights.size - 1 - j] = late - reflection * early
