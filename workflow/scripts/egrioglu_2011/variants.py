"""The paper's two methods under other readings, and with its likely slips.

Each field of a reading is one change from the correct computation. Every objective is smooth in D,
so it is evaluated for all series at a few values of D, and interpolated.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import fft, linalg, special
from scipy.interpolate import CubicSpline
from scipy.linalg import blas, lapack

import sarfima as sf
from scripts.egrioglu_2011.designs import PERIOD, Design
from toolkit.replicates import draw

_GRID = np.linspace(0, 0.49, 491)
_CSS_NODES, _LIKELIHOOD_NODES = np.linspace(0, 0.49, 8), np.linspace(0, 0.49, 15)
_BURN_IN = 80
_NEWTON_STEPS, _NEWTON_STEPS_FROM_NEAR = 6, 3
_LARGEST_COEFFICIENT = 0.99


@dataclass(frozen=True)
class Reading:
    """How the series are made, for either method."""

    # Eq. 2.4 is the autocovariance at lag sk. The slip takes it at k = sh for each lag h, in the
    # generator and in eq. 3.1, which gives a memory that is weaker, and not seasonal.
    lag_slip: bool = False
    from_zeros: bool = False  # The ARMA filter of section 2, step 5, has no burn-in.
    moving_average: bool = False  # Table 1's series are generated as Table 2's are.

    def series(self, design: Design, seed: int, chunk: str) -> np.ndarray:
        noise = _noise(design, self.lag_slip, seed, chunk)[_BURN_IN * self.from_zeros :]
        if design.is_autoregressive and not self.moving_average:
            return _divide(noise, -design.coefficient)[-design.n :]
        return (noise + design.coefficient * _lagged(noise))[-design.n :]


@dataclass(frozen=True)
class Css(Reading):
    """Eq. 4.1."""

    regular_filter: bool = False  # (1 − B)^D stands for (1 − B^s)^D.
    centred: bool = False
    cut: int | None = None  # The fractional filter's longest lag.
    skip: int = 0  # So many filtered values are dropped, before the ARMA filter.
    one_sweep: bool = False  # The search moves D once from the truth, then the coefficient.

    def fit(self, series: np.ndarray, design: Design) -> tuple[np.ndarray, np.ndarray]:
        series = series - series.mean(axis=0) if self.centred else series
        period, ar = 1 if self.regular_filter else PERIOD, design.is_autoregressive
        squares, coefficients = [], []
        for memory in _CSS_NODES:
            filtered = _difference_all(series, memory, period, self.cut)[self.skip :]
            near = 2 * coefficients[-1] - coefficients[-2] if len(coefficients) > 1 else None
            coefficients.append(_least_squares(filtered, ar, near))
            held = design.coefficient if self.one_sweep else coefficients[-1]
            errors = filtered - held * _lagged(filtered) if ar else _divide(filtered, held)
            squares.append(_products(errors, errors))
        best = (_spline(len(squares)) @ squares).argmin(axis=0)
        return _GRID[best], _products(_spline(len(squares))[best].T, np.array(coefficients))


@dataclass(frozen=True)
class TwoStage(Reading):
    """Section 3, its second stage by least squares."""

    no_variance: bool = False  # Eq. 3.1 as printed: a correlation matrix, and no scale.
    undifferenced: bool = False  # The second stage fits the series as it is.

    def fit(self, series: np.ndarray, design: Design) -> tuple[np.ndarray, np.ndarray]:
        n = len(series)
        whiteners, determinants = _whiteners(n, self.lag_slip)
        first, mirrored = series[: n // 2], series[: n // 2 - 1 : -1]
        halves = first + mirrored, first - mirrored
        at_nodes = [sum(map(_whitened_squares, pair, halves)) / 2 for pair in whiteners]
        squares = _spline(len(at_nodes)) @ at_nodes
        if self.no_variance:
            variance = (special.gamma(1 - 2 * _GRID) / special.gamma(1 - _GRID) ** 2)[:, None]
            objective = variance * squares - n * np.log(variance)
        else:
            objective = n * np.log(squares)
        memory = _GRID[(objective + determinants[:, None]).argmin(axis=0)]
        filtered = series if self.undifferenced else _difference_each(series, memory)
        return memory, _least_squares(filtered, design.is_autoregressive)


AS_PUBLISHED = {
    "css": Css(lag_slip=True, regular_filter=True),
    "two-stage": TwoStage(lag_slip=True, moving_average=True, no_variance=True, undifferenced=True),
}

# Below, time runs down the rows and each column is a series.


def _fractional_noise(memory: float, lag_slip: bool) -> tuple[sf.Process, int]:
    """A process, and the step between the values that are taken from it."""
    if lag_slip:
        return sf.Sarfima().process({"d": memory, "sigma": 1}), PERIOD
    return sf.Sarfima(seasons=[PERIOD]).process({"d": 0, f"D.{PERIOD}": memory, "sigma": 1}), 1


@lru_cache(maxsize=2)
def _noise(design: Design, lag_slip: bool, seed: int, chunk: str) -> np.ndarray:
    process, step = _fractional_noise(design.D, lag_slip)
    name = f"egrioglu-2011 variants table={design.table} {design}"
    rows = draw(process.simulate, step * (_BURN_IN + design.n), seed, name, chunk)
    return np.ascontiguousarray(rows[:, ::step].T)


@cache
def _whiteners(n: int, lag_slip: bool) -> tuple[list[list[np.ndarray]], np.ndarray]:
    """The inverse Cholesky factors at each node (eq. 3.2), and the log determinant on the grid.

    A stationary series' even and odd parts about its middle are independent, which halves the work.
    """
    whiteners, determinants = [], []
    for memory in _LIKELIHOOD_NODES:
        process, step = _fractional_noise(memory, lag_slip)
        top = linalg.toeplitz(process.acvf(step * n - 1)[::step])[: n // 2]
        own, mirrored = top[:, : n // 2], top[:, : n // 2 - 1 : -1]
        factors = [linalg.cholesky(own + sign * mirrored, lower=True) for sign in (1, -1)]
        whiteners.append([lapack.dtrtri(factor, lower=True)[0].copy("C") for factor in factors])
        determinants.append(2 * sum(np.log(factor.diagonal()).sum() for factor in factors))
    # Each independent subseries adds a term that is infinite at D = ½, which no spline can follow.
    poles = 1 if lag_slip else PERIOD
    smooth = determinants + poles * np.log(1 - 2 * _LIKELIHOOD_NODES)
    return whiteners, _spline(smooth.size) @ smooth - poles * np.log(1 - 2 * _GRID)


@cache
def _spline(nodes: int) -> np.ndarray:
    """From values at so many evenly spaced nodes to their cubic spline on the grid."""
    return CubicSpline(np.linspace(0, _GRID[-1], nodes), np.eye(nodes))(_GRID)


def _whitened_squares(whitener: np.ndarray, series: np.ndarray) -> np.ndarray:
    whitened = _times(whitener, series)
    return _products(whitened, whitened)


def _weights(memory: np.ndarray, size: int) -> np.ndarray:
    """The first coefficients of (1 − B)^D, a column for each D."""
    k = np.arange(1, size)[:, None]
    return np.vstack([np.ones(memory.size), np.cumprod((k - 1 - memory) / k, axis=0)])


def _difference_all(series: np.ndarray, memory: float, period: int, cut: int | None) -> np.ndarray:
    """(1 − B^period)^D from zeros, with one D for all series."""
    cycles = series.reshape(len(series) // period, -1)
    weights = _weights(np.array([memory]), len(cycles))[:, 0]
    weights[(cut or len(series)) // period + 1 :] = 0
    return _times(linalg.toeplitz(weights), cycles).reshape(series.shape)


def _difference_each(series: np.ndarray, memory: np.ndarray) -> np.ndarray:
    """(1 − B^s)^D from zeros, with a D for each series."""
    cycles = series.reshape(-1, PERIOD, series.shape[1])
    n, weights = len(cycles), _weights(memory, len(cycles))[:, None]
    spectrum = fft.rfft(cycles, 2 * n, axis=0) * fft.rfft(weights, 2 * n, axis=0)
    return fft.irfft(spectrum, axis=0)[:n].reshape(series.shape)


def _times(matrix: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The product with a matrix's lower triangle. BLAS reads a transpose without copying it."""
    return blas.dtrmm(1.0, matrix.T, columns.T, side=1).T


def _least_squares(
    series: np.ndarray, autoregressive: bool, near: np.ndarray | None = None
) -> np.ndarray:
    """The seasonal AR or MA coefficient with the least conditional sum of squares."""
    if autoregressive or near is None:
        past, steps = series[:-PERIOD], 0 if autoregressive else _NEWTON_STEPS
        coefficient = _products(series[PERIOD:], past) / _products(past, past)
    else:
        coefficient, steps = near, _NEWTON_STEPS_FROM_NEAR
    for _ in range(steps):
        coefficient = coefficient.clip(-_LARGEST_COEFFICIENT, _LARGEST_COEFFICIENT)
        errors = _divide(series, coefficient)
        once = _divide(errors[:-PERIOD], coefficient)
        twice = _divide(once[:-PERIOD], coefficient)
        # Newton's curvature, but at least half of Gauss's.
        gauss = _products(once, once)
        curvature = np.maximum(gauss + 2 * _products(errors[2 * PERIOD :], twice), gauss / 2)
        coefficient += (_products(errors[PERIOD:], once) / curvature).clip(-0.2, 0.2)
    return coefficient.clip(-_LARGEST_COEFFICIENT, _LARGEST_COEFFICIENT)


def _divide(series: np.ndarray, coefficient: float | np.ndarray) -> np.ndarray:
    """The series divided by 1 + coefficient · B^s, from zeros."""
    cycles = series.reshape(-1, PERIOD, series.shape[1])
    result, factor = np.empty(cycles.shape), np.broadcast_to(coefficient, cycles[0].shape).copy()
    result[0] = cycles[0]
    for given, before, now in zip(cycles[1:], result, result[1:], strict=False):
        np.subtract(given, np.multiply(factor, before, out=now), out=now)
    return result.reshape(series.shape)


def _lagged(series: np.ndarray) -> np.ndarray:
    return np.vstack([np.zeros_like(series[:PERIOD]), series[:-PERIOD]])


def _products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("ti,ti->i", left, right)
