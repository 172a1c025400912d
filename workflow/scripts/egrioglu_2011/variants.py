"""The paper's two methods under other readings, and with its likely slips.

Each field of a reading is one change from the correct computation. Every objective is smooth in D,
so it is evaluated for all series at a few values of D, and interpolated.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import fft, linalg, special
from scipy.interpolate import CubicSpline
from scipy.linalg import blas

import sarfima as sf
from scripts.egrioglu_2011.designs import PERIOD, Design
from toolkit.replicates import draw

_GRID = np.linspace(0, 0.49, 491)
_CSS_NODES, _LIKELIHOOD_NODES = np.linspace(0, 0.49, 8), np.linspace(0, 0.49, 15)
_BURN_IN = 80
_NEWTON_STEPS = 6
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
            filtered = _difference(series, np.array([memory]), period, self.cut)[self.skip :]
            coefficients.append(_least_squares(filtered, ar))
            held = design.coefficient if self.one_sweep else coefficients[-1]
            errors = filtered - held * _lagged(filtered) if ar else _divide(filtered, held)
            squares.append(_products(errors, errors))
        best = CubicSpline(_CSS_NODES, squares)(_GRID).argmin(axis=0)
        profile = CubicSpline(_CSS_NODES, coefficients)(_GRID)
        return _GRID[best], profile[best, np.arange(best.size)]


@dataclass(frozen=True)
class TwoStage(Reading):
    """Section 3, its second stage by least squares."""

    no_variance: bool = False  # Eq. 3.1 as printed: a correlation matrix, and no scale.
    undifferenced: bool = False  # The second stage fits the series as it is.

    def fit(self, series: np.ndarray, design: Design) -> tuple[np.ndarray, np.ndarray]:
        n = len(series)
        whiteners, determinants = _whiteners(n, self.lag_slip)
        # The whiteners are triangular, and BLAS reads a transpose without copying it.
        whitened = (blas.dtrmm(1.0, whitener.T, series.T, side=1).T for whitener in whiteners)
        squares = CubicSpline(_LIKELIHOOD_NODES, [_products(w, w) for w in whitened])(_GRID)
        if self.no_variance:
            variance = (special.gamma(1 - 2 * _GRID) / special.gamma(1 - _GRID) ** 2)[:, None]
            objective = variance * squares - n * np.log(variance)
        else:
            objective = n * np.log(squares)
        memory = _GRID[(objective + determinants[:, None]).argmin(axis=0)]
        filtered = series if self.undifferenced else _difference(series, memory, PERIOD)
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
def _whiteners(n: int, lag_slip: bool) -> tuple[list[np.ndarray], np.ndarray]:
    """The inverse Cholesky factor at each node (eq. 3.2), and the log determinant on the grid."""
    whiteners, determinants = [], []
    for memory in _LIKELIHOOD_NODES:
        process, step = _fractional_noise(memory, lag_slip)
        factor = linalg.cholesky(linalg.toeplitz(process.acvf(step * n - 1)[::step]), lower=True)
        whiteners.append(linalg.solve_triangular(factor, np.eye(n), lower=True).copy(order="C"))
        determinants.append(2 * np.log(factor.diagonal()).sum())
    # Each independent subseries adds a term that is infinite at D = ½, which no spline can follow.
    poles = 1 if lag_slip else PERIOD
    smooth = determinants + poles * np.log(1 - 2 * _LIKELIHOOD_NODES)
    return whiteners, CubicSpline(_LIKELIHOOD_NODES, smooth)(_GRID) - poles * np.log(1 - 2 * _GRID)


def _difference(
    series: np.ndarray, memory: np.ndarray, period: int, cut: int | None = None
) -> np.ndarray:
    """(1 − B^period)^D from zeros, with one D for all series or one for each."""
    n = len(series)
    k = np.arange(1, min(cut or n, n - 1) // period + 1)[:, None]
    weights = np.zeros((n, memory.size))
    weights[0], weights[period * k[:, 0]] = 1, np.cumprod((k - 1 - memory) / k, axis=0)
    spectrum = fft.rfft(series, 2 * n, axis=0) * fft.rfft(weights, 2 * n, axis=0)
    return fft.irfft(spectrum, axis=0)[:n]


def _least_squares(series: np.ndarray, autoregressive: bool) -> np.ndarray:
    """The seasonal AR or MA coefficient with the least conditional sum of squares."""
    past = series[:-PERIOD]
    coefficient = _products(series[PERIOD:], past) / _products(past, past)
    for _ in range(0 if autoregressive else _NEWTON_STEPS):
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
