"""Autocovariances of fractional noise under any product of ARMA polynomials, by recursions.

With φ the whole AR polynomial, c the autocovariances of fractional noise and F the lead operator,
g = c / φ(F) is a recursion down the lags and h = g / φ(B) one up them. The first starts far out or
from an integral, the second from the symmetry of h, so no root is too near the unit circle. The MA
polynomials come last. A table of polynomials here holds each one's period as its SEASON.
"""

import math

import numpy as np

from sarfima.kernels.arrays import add_multiple, copy, dot, exponentials
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.polynomials import FIRST, ORDER, SEASON, SIGN, to_partials
from sarfima.kernels.types import Floats, Integers

# The trapezoid rule in log u errs by exp(−π² / spacing), from the lag at which `_far_lags` starts.
_SPACING, _NODES, _FAR = 0.25, 176, 64
_SHRINK = math.exp(-_SPACING)
_MOST_FADING = 250  # More lags than this cost more than the integral does.
_NEGLIGIBLE = 1e-60  # Subnormal numbers are slow.
# A central difference takes this step, or a shorter one that fits `_ROOM` times before a bound.
_STEP, _ROOM = 1e-4, 300


@driver
def arfima_gradient(
    values: Floats, memory: int, polynomials: Integers, weights: Floats, directions: Floats
) -> Floats:
    """The derivative of Σ weights · autocovariances along each direction, by differences."""
    derivatives, moved = np.zeros(directions.shape[0]), np.empty(values.size)
    unmoved = autoregressive_acvf(values, memory, polynomials, weights.size)
    for i in range(derivatives.size):
        step = _step(values, memory, polynomials, directions[i])
        change = np.zeros(weights.size)
        for side in range(-1, 2, 2):
            copy(values, moved)
            add_multiple(side * step, directions[i], moved)
            lags = unmoved
            if step < 1:
                lags = autoregressive_acvf(moved, memory, polynomials, weights.size)
            add_multiple(side / (2 * step), moving_average_acvf(lags, moved, polynomials), change)
        derivatives[i] = dot(weights, change)
    return derivatives


@driver
def _step(values: Floats, memory: int, polynomials: Integers, direction: Floats) -> float:
    """It is 1 within one MA polynomial, in which the autocovariances are quadratic."""
    step, moved, touched = 1.0, np.empty(values.size), 0
    if memory >= 0 and direction[memory] != 0:
        step = min(_STEP, (0.5 - values[memory]) / (_ROOM * abs(direction[memory])))
    for row in range(polynomials.shape[0]):
        first, sign = polynomials[row, FIRST], polynomials[row, SIGN]
        own, trial = direction[first : first + polynomials[row, ORDER]], moved[first:]
        if dot(own, own) == 0:
            continue
        touched += 1
        step = min(step, _STEP) if sign < 0 or touched > 1 else step
        for side in range(-1, 2 if sign < 0 else -1, 2):
            while step > 1e-12:
                for k in range(own.size):
                    trial[k] = values[first + k] + side * _ROOM * step * own[k]
                if to_partials(trial[: own.size], sign, 1.0):
                    break
                step /= 2
    return step


@driver
def autoregressive_acvf(values: Floats, memory: int, polynomials: Integers, size: int) -> Floats:
    """The first autocovariances at σ = 1, with d at the place `memory`, or 0 if that is −1.

    They lack the MA polynomials, and have the further lags that `moving_average_acvf` needs.
    """
    order = 0
    for row in range(polynomials.shape[0]):
        reach = polynomials[row, ORDER] * polynomials[row, SEASON]
        if polynomials[row, SIGN] < 0:
            order += reach
        else:
            size += reach
    product = np.zeros(order + 1)
    product[0] = 1.0
    for row in range(polynomials.shape[0]):
        if polynomials[row, SIGN] < 0:
            first = polynomials[row, FIRST]
            before = product.copy()
            for j in range(polynomials[row, ORDER]):
                add_multiple(
                    -values[first + j], before, product[(j + 1) * polynomials[row, SEASON] :]
                )
    d, far = values[memory] if memory >= 0 else 0.0, max(size, order + 1)
    # From far enough out, the recursion forgets to rounding that it started from zeros.
    gain = 0.0
    for k in range(1, order + 1):
        gain += abs(product[k])
    fading = order * (1 - 39 / math.log(gain)) if d and 0 < gain < 1 else 0.0
    integrated = d != 0 and (gain >= 1 or fading > _MOST_FADING)
    far = max(far, _FAR) if integrated else far + int(fading)
    lags = np.zeros(far + order)
    noise_acvf(d, math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2, lags[: far if d else 1])
    if order == 0:
        return lags[:size]
    if integrated:
        _far_lags(d, values, polynomials, far, lags[far:])
    # A literal stop would compile the division a second time.
    divide(product, lags, far - 1 if d else 0, min(order, 0) - 1)
    solve_symmetric(product.copy(), lags)
    if size > order + 1:
        divide(product, lags, order + 1, size)
    return lags[:size]


@kernel
def noise_acvf(d: float, variance: float, lags: Floats) -> None:
    """Hosking (1981, Theorem 1)."""
    for k in range(lags.size):
        lags[k] = variance
        variance *= (k + d) / (k + 1 - d)


@kernel
def divide(polynomial: Floats, lags: Floats, first: int, stop: int) -> None:
    """By the polynomial in B if the range runs up the lags, and in F if it runs down."""
    step, taps, count = 1 if first < stop else -1, np.empty(polynomial.size, np.int64), 0
    for k in range(polynomial.size - 1, 1, -1):
        if polynomial[k]:
            taps[count] = k
            count += 1
    # The last value stays in a register, which is what the recursion waits for.
    nearest, last = polynomial[1], lags[first - step]
    for k in range(first, stop, step):
        value = lags[k]
        for j in range(count):
            value -= polynomial[taps[j]] * lags[k - step * taps[j]]
        lags[k] = last = value - nearest * last
        if abs(last) < _NEGLIGIBLE:
            lags[k] = last = 0.0


@driver
def _far_lags(d: float, values: Floats, polynomials: Integers, far: int, lags: Floats) -> None:
    """Set g from the lag `far` on.

    By Euler's beta integral c(k) = sin(πd) / π ∫ e^(−ku) (2 sinh(u/2))^(−2d) du over u > 0. That
    is a mixture of geometric sequences, and 1 / φ(F) divides each by φ(e^(−u)).
    """
    u, logs = np.empty(_NODES), np.empty(_NODES)
    set_nodes(d, far, math.log(40 / far), u, logs)
    terms = exponentials(1.0, logs)
    # Below the last node only the power of u still changes, which makes a geometric series.
    terms[_NODES - 1] /= -math.expm1((2 * d - 1) * _SPACING)
    for row in range(polynomials.shape[0]):
        if polynomials[row, SIGN] < 0:
            first, ratios = (
                polynomials[row, FIRST],
                exponentials(-1.0 * polynomials[row, SEASON], u),
            )
            divide_terms(values[first : first + polynomials[row, ORDER]], ratios, terms)
    mix(_SPACING * math.sin(math.pi * d) / math.pi, terms, exponentials(-1.0, u), lags)


@kernel
def set_nodes(d: float, far: int, top: float, u: Floats, logs: Floats) -> None:
    """The nodes from e^top down, and the logarithm of u times the integrand."""
    node = 40 / far
    for j in range(u.size):
        u[j], w = node, node * node
        log_sinhc = w * (1 / 24 - w * (1 / 2880 - w * (1 / 181440 - w / 9676800)))
        logs[j] = (1 - 2 * d) * (top - j * _SPACING) - 2 * d * log_sinhc - far * node
        node *= _SHRINK


@kernel
def divide_terms(ar: Floats, ratios: Floats, terms: Floats) -> None:
    for j in range(terms.size):
        gain = 0.0
        for k in range(ar.size - 1, -1, -1):
            gain = (gain + ar[k]) * ratios[j]
        terms[j] /= 1 - gain


@kernel
def mix(scale: float, terms: Floats, ratios: Floats, lags: Floats) -> None:
    for k in range(lags.size):
        value = 0.0
        for j in range(terms.size):
            value += terms[j]
            terms[j] *= ratios[j]
        lags[k] = scale * value


@kernel
def solve_symmetric(polynomial: Floats, lags: Floats) -> None:
    """Turn g into h at the lags k = 0 to p, where Σ_j polynomial_j h(|k − j|) = g(k).

    The equations k and p − k combine into one of order p − 1, as in Levinson's recursion run
    backwards. That leaves the reflections in `polynomial`, from which each order is then rebuilt.
    """
    order = polynomial.size - 1
    for m in range(order, 0, -1):
        reflection = polynomial[m]
        if abs(reflection) > _NEGLIGIBLE:
            scale = 1 / ((1 - reflection) * (1 + reflection))
            _reflect(polynomial[1:m], -reflection, scale)
            _reflect(lags[1:m], -reflection, scale)
            lags[0] = (lags[0] - reflection * lags[m]) * scale
    for m in range(1, order + 1):
        if abs(polynomial[m]) > _NEGLIGIBLE:
            _reflect(polynomial[1:m], polynomial[m], 1.0)
        value = lags[m]
        for j in range(m):
            value -= polynomial[m - j] * lags[j]
        lags[m] = 0.0 if abs(value) < _NEGLIGIBLE else value


@kernel
def _reflect(values: Floats, reflection: float, scale: float) -> None:
    """Add a multiple of the values reversed, and scale the sum."""
    last = values.size - 1
    for i in range((values.size + 1) // 2):
        low, high = values[i], values[last - i]
        values[i] = (low + reflection * high) * scale
        values[last - i] = (high + reflection * low) * scale


@driver
def moving_average_acvf(lags: Floats, values: Floats, polynomials: Integers) -> Floats:
    """Apply θ(B) θ(F) for each MA polynomial, which uses up as many lags as it reaches."""
    for row in range(polynomials.shape[0]):
        if polynomials[row, SIGN] < 0:
            continue
        first, order = polynomials[row, FIRST], polynomials[row, ORDER]
        own, period = values[first : first + order], polynomials[row, SEASON]
        result = np.zeros(lags.size - order * period)
        add_multiple(1 + dot(own, own), lags, result)
        for m in range(1, order + 1):
            weight, shift = own[m - 1] + dot(own[m:], own), m * period
            add_multiple(weight, lags[shift:], result)
            add_multiple(weight, lags, result[shift:])
            add_reversed(weight, lags[: shift + 1], result[:shift])
        lags = result
    return lags


@kernel
def add_reversed(factor: float, source: Floats, target: Floats) -> None:
    for k in range(target.size):
        target[k] += factor * source[source.size - 1 - k]
