"""The terms k ≠ 0 of the sum in eq. 4 of Chan and Tsai (2012), and their derivatives.

They add up to a smooth function of x², x = ω / 2π, unless the base series has a spectral peak
narrower than 2π / m. So the m - 1 terms are added at a few nodes only, and interpolated.
"""

import math

import numpy as np

from sarfima.kernels.alias_series import evaluate_series
from sarfima.kernels.arrays import add_multiple, copy, dot, total
from sarfima.kernels.elementary import exp
from sarfima.kernels.jit import kernel
from sarfima.kernels.polynomials import FIRST, ORDER, SIGN, add_log_gain
from sarfima.kernels.types import Floats, Integers

_COUNT = 16
_NODES = np.polynomial.chebyshev.chebpts1(_COUNT)
NODE_FREQUENCIES = np.pi * np.sqrt((_NODES + 1) / 2)
_TO_CHEBYSHEV = np.linalg.inv(np.polynomial.chebyshev.chebvander(_NODES, _COUNT - 1))
_CHEBYSHEV_POWERS = np.array(
    [
        np.pad(np.polynomial.chebyshev.cheb2poly(unit), (0, _COUNT - 1 - degree))
        for degree, unit in enumerate(np.eye(_COUNT))
    ]
)


@kernel
def alias_table(frequency: float, m: int) -> Floats:
    """-2 log |2 sin(λ/2)|, cos λ and sin λ, at the aliases λ = (ω + 2kπ) / m, 0 < k < m."""
    table = np.empty((3, m - 1))
    for k in range(1, m):
        half = (frequency + 2 * math.pi * (k if 2 * k < m else k - m)) / (2 * m)
        sine, cosine = math.sin(half), math.cos(half)
        table[0, k - 1] = -2 * math.log(abs(2 * sine))
        table[1, k - 1] = 1 - 2 * sine * sine
        table[2, k - 1] = 2 * sine * cosine
    return table


@kernel
def finite_remainder(
    memory: float,
    values: Floats,
    polynomials: Integers,
    node_tables: Floats,
    frequencies: Floats,
) -> Floats:
    """The sum (row 0), then its derivatives in d and in each coefficient of the polynomials."""
    rows = 2
    for i in range(polynomials.shape[0]):
        rows += polynomials[i, ORDER]
    at_nodes = np.empty((rows, _COUNT))
    for j in range(_COUNT):
        _sum_aliases(memory, values, polynomials, node_tables[j], at_nodes, j)

    unresolved = abs(dot(_TO_CHEBYSHEV[-1], at_nodes[0])) + abs(dot(_TO_CHEBYSHEV[-2], at_nodes[0]))
    if unresolved > 1e-11 * total(at_nodes[0]) / _COUNT:
        remainder = np.empty((rows, frequencies.size))
        for j in range(frequencies.size):
            table = alias_table(frequencies[j], node_tables.shape[2] + 1)
            _sum_aliases(memory, values, polynomials, table, remainder, j)
        return remainder

    series = np.zeros((rows, _COUNT))
    for row in range(rows):
        for degree in range(_COUNT):
            weight = dot(_TO_CHEBYSHEV[degree], at_nodes[row])
            add_multiple(weight, _CHEBYSHEV_POWERS[degree], series[row])
    argument = np.empty(frequencies.size)
    for j in range(frequencies.size):
        argument[j] = 2 * (frequencies[j] / math.pi) ** 2 - 1
    return evaluate_series(series, argument)


@kernel
def _sum_aliases(
    memory: float, values: Floats, polynomials: Integers, table: Floats, sums: Floats, column: int
) -> None:
    terms = np.zeros(table.shape[1])
    scores = np.empty((sums.shape[0] - 1, terms.size))
    add_multiple(memory, table[0], terms)
    copy(table[0], scores[0])
    row = 1
    for i in range(polynomials.shape[0]):
        first, order = polynomials[i, FIRST], polynomials[i, ORDER]
        coefficients = values[first : first + order]
        add_log_gain(coefficients, polynomials[i, SIGN], table[1], table[2], terms, scores[row:])
        row += order
    for k in range(terms.size):
        terms[k] = exp(terms[k])
    sums[0, column] = total(terms)
    for row in range(scores.shape[0]):
        sums[row + 1, column] = dot(terms, scores[row])
