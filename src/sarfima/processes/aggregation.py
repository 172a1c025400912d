"""The process of sums over intervals."""

import warnings
from dataclasses import replace
from typing import cast

import numpy as np

from sarfima.errors import CancellationWarning
from sarfima.kernels.types import Floats
from sarfima.models.aggregated import Aggregated
from sarfima.models.finite_aggregate import FiniteAggregate
from sarfima.models.sarfima import Sarfima
from sarfima.processes.filters import convolve
from sarfima.processes.process import Process
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_AGGREGATION, MAX_ORDER

# Roots this close to each other or to zero are all but invisible in a sample of usual length.
_NEAR = 0.05


def aggregate(process: Process, m: int) -> Process:
    """Take the most specific form: ARMA, then `FiniteAggregate`, then the general one."""
    m, model = whole_number("m", m, 1, MAX_AGGREGATION), process.model
    if m == 1:
        return process
    if model.factor_places():
        model = cast(Sarfima, model)  # Its difference equation is all that there is to it.
        if model.differenced:
            plain = [replace(season, R=0) for season in model.season_terms]
            model = replace(model, r=0, seasons=plain, differenced=False)
            process = Process(model, process.numbers)
        memory = process.shape_values[: len(model.memory_names)]
        if not memory.any() and (arma := _arma_form(process, model, m)) is not None:
            return arma
        if model.memory and all(s % m == 0 and s > m for s in model.factor_periods[1:]):
            seasons = [replace(season, period=season.period // m) for season in model.season_terms]
            sums = FiniteAggregate(
                m, p=model.p, q=model.q, r=model.r, seasons=seasons, long_memory=model.long_memory
            )
            return Process(sums, process.numbers)
    return Process(Aggregated(model, m), process.numbers)


def _arma_form(process: Process, model: Sarfima, m: int) -> Process | None:
    """Shin and Lee (1994, eq. 2.3-2.6), extended to MA terms, seasons and differences.

    None where the form has no place in a `Sarfima`: seasonal differences, or too high an order.
    """
    differences = model.differences
    p = model.p + sum(season.P * season.period for season in model.season_terms)
    q = model.q + sum(season.Q * season.period for season in model.season_terms)
    r = differences.get(1, 0)
    if set(differences) - {1} or max(p + r + 1, q) > MAX_ORDER - 1:
        return None
    ar, moving = np.ones(1), np.ones(1)
    for factor in model.factor_places():
        ar = np.convolve(ar, _spread(-process.shape_values[factor.ar], factor.period))
        moving = np.convolve(moving, _spread(process.shape_values[factor.ma], factor.period))

    roots = np.roots(ar)
    weights = np.zeros((p + r + 1) * (m - 1) + q + 1, complex)
    weights[: q + 1] = moving
    for root in [*roots, *[1.0] * (r + 1)]:
        powers = np.power(complex(root), np.arange(m))
        weights = _multiply(weights, powers)
    a = weights.real
    covariances = np.array([a[lag:] @ a[: a.size - lag] for lag in range(0, a.size, m)])
    ma, variance = _factorise(covariances)

    sums = Sarfima(p=p, q=ma.size, r=r, memory=model.memory)
    coefficients = -np.atleast_1d(np.poly(roots**m)).real[1:]
    sigma = float(np.sqrt(process.sigma2 * variance))
    result = Process(
        sums, (*[0.0] * model.memory, *map(float, coefficients), *map(float, ma), sigma)
    )
    _warn_of_redundancy(roots**m, result.ma_roots)
    return result


def _spread(coefficients: Floats, period: int) -> Floats:
    polynomial = np.zeros(coefficients.size * period + 1)
    polynomial[::period] = np.r_[1.0, coefficients]
    return polynomial


def _multiply(padded: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The product of two complex polynomials, the first padded to the product's length."""
    if other.size < 500:
        return np.convolve(padded, other)[: padded.size]
    parts = np.array([padded.real, padded.imag])
    real, imaginary = convolve(parts, other.real) + 1j * convolve(parts, other.imag)
    return real + 1j * imaginary


def _factorise(covariances: Floats) -> tuple[Floats, float]:
    """The invertible MA coefficients and variance for these autocovariances (Wilson, 1969)."""
    size = covariances.size
    lag, index = np.ogrid[:size, :size]
    factor = np.r_[np.sqrt(covariances[0]), np.zeros(size - 1)]
    for _ in range(200):
        padded = np.r_[factor, np.zeros(size)]
        jacobian = padded[index + lag] + padded[index - lag]
        previous, factor = factor, np.linalg.solve(jacobian, covariances + jacobian @ factor / 2)
        if np.abs(factor - previous).max() < 1e-14 * factor[0]:
            break
    return factor[1:] / factor[0], float(factor[0] ** 2)


def _warn_of_redundancy(ar_roots: np.ndarray, ma_roots: np.ndarray) -> None:
    def show(root: complex) -> str:
        return f"{root.real if abs(root.imag) < 1e-6 else root:.4g}"

    findings = [
        f"the {kind} root {show(root)} nearly vanishes"
        for kind, roots in (("AR", ar_roots), ("MA", ma_roots))
        for root in roots
        if abs(root) < _NEAR
    ]
    findings += [
        f"the AR root {show(ar)} and the MA root {show(ma)} "
        + ("cancel" if abs(ar - ma) < 1e-6 else "nearly cancel")
        for ar in ar_roots
        for ma in ma_roots
        if abs(ar - ma) < _NEAR <= max(abs(ar), abs(ma))
    ]
    if findings:
        message = f"In the sums, {'; '.join(dict.fromkeys(findings))}. Lower orders would do."
        warnings.warn(message, CancellationWarning, stacklevel=4)
