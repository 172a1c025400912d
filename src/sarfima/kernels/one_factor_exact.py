"""Exact maximum likelihood for many short series of a one-factor model.

With period s the series splits into s independent ones, which share one lattice recursion.
"""

import math

import numpy as np

from sarfima.kernels.arfima import autoregressive_acvf, moving_average_acvf
from sarfima.kernels.arrays import copy
from sarfima.kernels.innovations import SPARE, lattice
from sarfima.kernels.jit import kernel
from sarfima.kernels.minimise import Searches
from sarfima.kernels.one_factor import Factor, FactorProblem, search_rows
from sarfima.kernels.polynomials import FIRST, ORDER, SIGN
from sarfima.kernels.types import Flags, Floats


@kernel
def _add_sums(factor: Factor, values: Floats, series: Floats, sums: Floats) -> None:
    period, length = factor.period, -(-series.size // factor.period)
    table = np.ones((2, 4), np.int64)
    table[0, FIRST], table[0, ORDER] = factor.first_ar, factor.first_ma - factor.first_ar
    table[1, FIRST], table[1, ORDER] = factor.first_ma, factor.end - factor.first_ma
    table[0, SIGN] = -1
    lags = autoregressive_acvf(values, factor.memory, table, length)
    acvf = moving_average_acvf(lags, values, table)
    width = period + 1
    forward, backward = np.empty((length - 1) * width + SPARE), np.zeros(length * width + SPARE)
    for t in range(length):
        backward[t * width] = acvf[t]
    for row in range(period):
        for t in range(-((row - series.size) // period)):
            backward[t * width + row + 1] = series[t * period + row]
    copy(backward[width:], forward)
    reflections = np.empty(length - 1)
    lattice(forward, backward, width, reflections)

    variance, constant = acvf[0], 1.0 if factor.has_mean else 0.0
    precisions, constants, weights = np.empty(length), np.empty(length), 0.0
    product = 1.0  # A running product spares most of the logarithms.
    for t in range(length):
        if t:
            variance *= 1 - reflections[t - 1] ** 2
            constant *= 1 - reflections[t - 1]
        precisions[t], constants[t] = 1 / variance, constant
        present = min(period, series.size - t * period)
        weights += present * constant * constant * precisions[t]
        if present == period and 1e-100 < product < 1e100 and variance > 0:
            product *= variance
        else:
            sums[3] += present * math.log(variance)
    sums[3] += period * math.log(product)

    squares = products = 0.0
    for row in range(min(period, series.size)):
        error = series[row]
        for t in range(-((row - series.size) // period)):
            if t:
                error = forward[(t - 1) * width + row + 1]
            squares += error * error * precisions[t]
            products += error * constants[t] * precisions[t]
    sums[0], sums[1], sums[2] = squares, products, weights


@kernel
def fit_exact(problem: FactorProblem, wanted: Flags, searches: Searches, tolerance: float) -> None:
    search_rows(_add_sums, problem, wanted, searches, tolerance)
