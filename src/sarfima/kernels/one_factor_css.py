"""Conditional sum of squares for many short series of a one-factor model."""

import numpy as np

from sarfima.kernels.arrays import add_multiple, dot
from sarfima.kernels.fractional import whitening_weights
from sarfima.kernels.jit import kernel
from sarfima.kernels.minimise import Searches
from sarfima.kernels.one_factor import Factor, FactorProblem, search_rows
from sarfima.kernels.types import Flags, Floats


@kernel
def _add_sums(factor: Factor, values: Floats, series: Floats, sums: Floats) -> None:
    ar, ma = values[factor.first_ar : factor.first_ma], values[factor.first_ma : factor.end]
    d = values[factor.memory] if factor.memory >= 0 else 0.0
    weights = whitening_weights(d, ar, ma, -(-series.size // factor.period))
    errors = np.zeros(series.size)
    for k in range(weights.size):
        add_multiple(weights[k], series, errors[k * factor.period :])
    sums[0] = dot(errors, errors)
    constant = 0.0
    for k in range(weights.size if factor.has_mean else 0):
        constant += weights[k]
        for t in range(k * factor.period, min((k + 1) * factor.period, series.size)):
            sums[1] += errors[t] * constant
            sums[2] += constant * constant


@kernel
def fit_css(problem: FactorProblem, wanted: Flags, searches: Searches, tolerance: float) -> None:
    search_rows(_add_sums, problem, wanted, searches, tolerance)
