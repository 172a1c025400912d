"""The log density and scores of the SARFIMA model and its aggregates, on a fixed grid.

All three densities of Chan and Tsai (2012, eq. 2, 4 and 5) are a base density, plus perhaps its
aliases, times seasonal factors. The parameters are d, each season's D, and then the polynomials.
"""

from typing import NamedTuple

import numpy as np

from sarfima.kernels.alias_series import limiting_remainder
from sarfima.kernels.arrays import add_multiple, copy
from sarfima.kernels.elementary import exp, log
from sarfima.kernels.finite_sums import finite_remainder
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.polynomials import FIRST, ORDER, SEASON, SIGN, add_log_gain
from sarfima.kernels.types import Floats, Integers

NO_ALIASES, LIMITING_ALIASES, FINITE_ALIASES = range(3)


class Terms(NamedTuple):
    """What the density needs of each frequency, worked out once for all parameter values."""

    frequencies: Floats
    offset: Floats  # the part of the log density that holds no parameter
    memory: Floats  # a row a memory parameter: its multiplier in the log density
    circle: Floats  # [period, cosine or sine, frequency], for the polynomials
    polynomials: Integers  # the table of `kernels.polynomials`
    aliasing: int
    aliased_polynomials: int  # how many of the polynomials belong to the base density
    integration: float  # what aggregation adds to d in the base density: r + 1
    truncation: int


@driver
def log_density(
    terms: Terms, node_tables: Floats | None, values: Floats, result: Floats, scores: Floats
) -> None:
    """Set log(f / σ²), and its derivative in each parameter (a row each).

    `node_tables` has `alias_table` at the nodes of `kernels.finite_sums`. It is an argument of its
    own, since None then spares compiling the finite sums.
    """
    memory = terms.integration
    result.fill(0.0)
    if terms.memory.shape[0]:
        memory += values[0]
        add_multiple(memory, terms.memory[0], result)
        copy(terms.memory[0], scores[0])
    aliased = terms.polynomials[: terms.aliased_polynomials]
    _add_polynomials(aliased, terms.circle, values, result, scores)

    if terms.aliasing == LIMITING_ALIASES:
        remainder = limiting_remainder(2 * memory, terms.truncation, terms.frequencies)
        add_aliases(remainder, terms.memory.shape[0], result, scores)
    if node_tables is not None:
        remainder = finite_remainder(memory, values, aliased, node_tables, terms.frequencies)
        add_aliases(remainder, terms.memory.shape[0], result, scores)

    add_multiple(1.0, terms.offset, result)
    for k in range(1, terms.memory.shape[0]):
        add_multiple(values[k], terms.memory[k], result)
        copy(terms.memory[k], scores[k])
    others = terms.polynomials[terms.aliased_polynomials :]
    _add_polynomials(others, terms.circle, values, result, scores)


@driver
def _add_polynomials(
    polynomials: Integers, circle: Floats, values: Floats, result: Floats, scores: Floats
) -> None:
    for i in range(polynomials.shape[0]):
        first, points = polynomials[i, FIRST], circle[polynomials[i, SEASON]]
        coefficients = values[first : first + polynomials[i, ORDER]]
        sign = polynomials[i, SIGN]
        add_log_gain(coefficients, sign, points[0], points[1], result, scores[first:])


@kernel
def add_aliases(remainder: Floats, first_polynomial: int, result: Floats, scores: Floats) -> None:
    """Turn log f into log(f + remainder), and the scores of the base parameters likewise."""
    aliases, inverse = remainder[0], np.empty(result.size)
    for j in range(result.size):
        inverse[j] = exp(-result[j])
    for j in range(result.size):
        aliases[j] = 1 + aliases[j] * inverse[j]
    for j in range(result.size):
        result[j] += log(aliases[j])
    for row in range(1, remainder.shape[0]):
        score, slope = scores[0 if row == 1 else first_polynomial + row - 2], remainder[row]
        for j in range(result.size):
            score[j] = (score[j] + slope[j] * inverse[j]) / aliases[j]
