"""The sum of |ω + 2kπ|^(-a) over k ≠ 0, as a power series in x² with x = ω / 2π.

The binomial theorem gives 2 (2π)^(-a) Σ_j C(a + 2j - 1, 2j) ζ(a + 2j) x^(2j), whose terms fall as
4^(-j) on (0, π]. Chambers' (1996) truncation at M, the h(ω) under eq. 8 of Chan and Tsai (2008), is
the same series with ζ(s) replaced by Σ_{k ≤ M} k^(-s) + M^(1-s) / (s - 1).
"""

import math

import numpy as np

from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.types import Floats

_MOST_TERMS, _KEPT = 96, 16
_STEEP = 8.0  # From this exponent on, `_KEPT` terms would lose digits.
_SUMMED = 12  # terms of ζ that are added up, before Euler and Maclaurin take over
_BERNOULLI = np.array(
    [1 / 12, -1 / 720, 1 / 30240, -1 / 1209600, 1 / 47900160, -691 / 1307674368000]
)


def _economiser() -> Floats:
    """Row j is the polynomial of `_KEPT` terms that is nearest to u^j on [0, ¼], or almost."""
    unit = np.polynomial.Polynomial([0, 1])
    chebyshev = np.polynomial.Chebyshev.basis(_KEPT, [0, 0.25])(unit).coef
    rows = np.eye(_MOST_TERMS, _KEPT)
    for j in range(_KEPT, _MOST_TERMS):
        rows[j] = np.r_[0, rows[j - 1, :-1]] - rows[j - 1, -1] * chebyshev[:-1] / chebyshev[-1]
    return rows


_ECONOMISER = _economiser().T.copy()


@driver
def limiting_remainder(exponent: float, truncation: int, frequencies: Floats) -> Floats:
    """The sum (row 0), and its derivative in d (row 1)."""
    series = series_coefficients(exponent, truncation)
    if exponent < _STEEP:
        series = economise(series)
    return evaluate_series(series, squared_cycles(frequencies))


@kernel
def squared_cycles(frequencies: Floats) -> Floats:
    squares = np.empty(frequencies.size)
    for j in range(squares.size):
        squares[j] = (frequencies[j] / (2 * math.pi)) ** 2
    return squares


@kernel
def economise(series: Floats) -> Floats:
    """Half as many terms that do as well: interpolation at Chebyshev's nodes errs by 14^-terms."""
    short = np.empty((series.shape[0], _KEPT))
    for row in range(series.shape[0]):
        for k in range(_KEPT):
            value = 0.0
            for j in range(series.shape[1]):
                value += series[row, j] * _ECONOMISER[k, j]
            short[row, k] = value
    return short


@kernel
def series_coefficients(exponent: float, truncation: int) -> Floats:
    """The coefficients (row 0), and their derivatives in d = a / 2 + constant (row 1).

    A truncation of 0 stands for the whole sum. The number of terms is a multiple of four.
    """
    binomials, log_slopes = np.empty(_MOST_TERMS), np.empty(_MOST_TERMS)
    binomial, log_slope = 2 * (2 * math.pi) ** -exponent, -math.log(2 * math.pi)
    negligible = 1e-17 * math.pi**-exponent
    terms = 0
    while terms < _MOST_TERMS and (terms % 4 or binomial > negligible):
        binomials[terms], log_slopes[terms] = binomial, log_slope
        s = exponent + 2 * terms
        binomial *= s * (s + 1) / ((2 * terms + 1) * (2 * terms + 2))
        log_slope += 1 / s + 1 / (s + 1)
        negligible *= 4
        terms += 1

    series = np.zeros((2, terms))
    _add_zeta(exponent, truncation, series[0], series[1])
    for j in range(terms):
        series[1, j] = 2 * binomials[j] * (series[1, j] + log_slopes[j] * series[0, j])
        series[0, j] *= binomials[j]
    return series


@kernel
def _add_zeta(exponent: float, truncation: int, zeta: Floats, slope: Floats) -> None:
    """Add ζ(a + 2j), or Chambers' stand-in for it, and its derivative."""
    last = truncation if 0 < truncation < _SUMMED else _SUMMED
    for k in range(1, last + 1):
        log_k = math.log(k)
        power = math.exp(-exponent * log_k)
        for j in range(zeta.size):
            zeta[j] += power
            slope[j] -= log_k * power
            power *= 1 / (k * k)
    _add_tail(exponent, float(last), 1.0, 0.0 if last == truncation else 1.0, zeta, slope)
    if truncation > last:
        _add_tail(exponent, float(truncation), 0.0, -1.0, zeta, slope)


@kernel
def _add_tail(
    exponent: float, last: float, integral: float, correction: float, zeta: Floats, slope: Floats
) -> None:
    """Add multiples of the two parts of Σ_{k > last} k^(-s): its integral, and the correction."""
    log_last = math.log(last)
    power = math.exp(-exponent * log_last)
    for j in range(zeta.size):
        if power < 1e-22:
            break
        s = exponent + 2 * j
        value = integral * last / (s - 1) - correction / 2
        derivative = -integral * last / (s - 1) ** 2
        rising, rising_slope = correction * s / last, correction / last
        for i in range(_BERNOULLI.size):
            value += _BERNOULLI[i] * rising
            derivative += _BERNOULLI[i] * rising_slope
            factor = (s + 2 * i + 1) * (s + 2 * i + 2)
            rising_slope = (rising_slope * factor + rising * (2 * s + 4 * i + 3)) / (last * last)
            rising *= factor / (last * last)
        zeta[j] += power * value
        slope[j] += power * (derivative - log_last * value)
        power /= last * last


@kernel
def evaluate_series(series: Floats, argument: Floats) -> Floats:
    """Each row of `series`, a multiple of four coefficients, as a polynomial in `argument`."""
    values = np.zeros((series.shape[0], argument.size))
    for row in range(series.shape[0]):
        value = values[row]
        for k in range(series.shape[1] - 4, -1, -4):
            c0, c1, c2, c3 = (
                series[row, k],
                series[row, k + 1],
                series[row, k + 2],
                series[row, k + 3],
            )
            for j in range(argument.size):
                u = argument[j]
                value[j] = (((value[j] * u + c3) * u + c2) * u + c1) * u + c0
    return values
