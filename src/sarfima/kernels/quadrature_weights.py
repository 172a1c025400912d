"""Quadrature weights times a density, and the derivatives of sums over them."""

import math

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot
from sarfima.kernels.elementary import exp
from sarfima.kernels.jit import kernel
from sarfima.kernels.types import Floats, Integers

# The rows of `rule`: the nodes' logarithms and their weights on (0, 1), and from there on the map
# from values at the nodes to Legendre coefficients, a row a degree.
LOG_NODES, WEIGHTS, ANALYSIS = range(3)


@kernel
def quadrature_weights(
    logs: Floats, widths: Floats, pole: Integers, orders: Floats, rule: Floats, result: Floats
) -> float:
    """Set the nodes' weights, and below them their derivatives in the order of their panel's pole.

    `logs` is the log density, panel by panel. Returns the largest error of a panel, over the whole.
    """
    count = rule.shape[1]
    weights, smooth = np.empty((3, count)), np.empty(count)
    known, whole, worst = math.nan, 0.0, 0.0
    for i in range(widths.size):
        order = orders[pole[i]] if pole[i] >= 0 else 0.0
        if order != known:
            _pole_weights(order, rule, weights)
            known = order
        own, node_weights, derivatives = (
            logs[i * count :],
            result[0, i * count :],
            result[1, i * count :],
        )
        for j in range(count):
            smooth[j] = 2 * widths[i] * exp(own[j] + weights[2, j])
        for j in range(count):
            node_weights[j] = smooth[j] * weights[0, j]
        for j in range(count):
            derivatives[j] = smooth[j] * weights[1, j]
        whole += dot(smooth, rule[WEIGHTS])
        worst = max(worst, abs(dot(smooth, rule[-1])) + abs(dot(smooth, rule[-2])))
    return worst / whole


@kernel
def _pole_weights(order: float, rule: Floats, weights: Floats) -> None:
    """For a density x^(−2δ) s(x): weights on s that are exact for a polynomial, their part in a
    weight's derivative in δ with the density held, and the logarithm of x^(2δ).

    Unlike those of Gauss-Jacobi, the nodes do not depend on δ. So a search keeps its grid, and no
    node crowds the pole as δ nears ½.
    """
    count, power = rule.shape[1], 2 * order
    for j in range(count):
        weights[0, j], weights[1, j], weights[2, j] = 0.0, 0.0, power * rule[LOG_NODES, j]
    # The integral of x^(−power) times each shifted Legendre polynomial, and its derivative in δ.
    moment = 1 / (1 - power)
    slope = 2 * moment * moment
    for k in range(count):
        add_multiple(moment, rule[ANALYSIS + k], weights[0])
        add_multiple(slope, rule[ANALYSIS + k], weights[1])
        below = 2 - power + k
        ratio = -(power + k) / below
        moment, slope = moment * ratio, slope * ratio - moment * 4 * (k + 1) / (below * below)
    for j in range(count):
        weights[1, j] += 2 * rule[LOG_NODES, j] * weights[0, j]
