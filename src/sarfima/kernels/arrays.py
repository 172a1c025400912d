"""Loops over vectors. In a kernel they run faster, and compile far faster, than NumPy's."""

import numpy as np

from sarfima.kernels.elementary import exp
from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats


@kernel
def copy(source: Floats, target: Floats) -> None:
    for i in range(target.size):
        target[i] = source[i]


@kernel
def add_multiple(factor: float, source: Floats, target: Floats) -> None:
    for i in range(target.size):
        target[i] += factor * source[i]


@kernel
def dot(left: Floats, right: Floats) -> float:
    result = 0.0
    for i in range(left.size):
        result += left[i] * right[i]
    return result


@kernel
def total(values: Floats) -> float:
    result = 0.0
    for i in range(values.size):
        result += values[i]
    return result


@kernel
def add_products(factor: float, left: Floats, right: Floats, target: Floats) -> None:
    for i in range(left.size):
        target[i] += factor * left[i] * right[i]


@kernel
def exponentials(factor: float, source: Floats) -> Floats:
    """e^(factor · source)."""
    result = np.empty(source.size)
    for i in range(source.size):
        result[i] = exp(factor * source[i])
    return result


@kernel
def weighted_dot(weights: Floats, left: Floats, right: Floats) -> float:
    result = 0.0
    for j in range(weights.size):
        result += weights[j] * left[j] * right[j]
    return result
