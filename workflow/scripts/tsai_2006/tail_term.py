"""The as-published variant: the tail term under Tsai's eq. 7 as printed, with M = 100.

The paper states M = N, so that M was searched for. The term is too large by (2π)^(2η+2).
For each r the objective (his eq. 10) has one parameter and is smooth, so it is evaluated for
all series at a few values of d, and interpolated.
"""

from functools import cache

import numpy as np
import pandas as pd
from numpy.polynomial import chebyshev
from scipy.special import zeta

M = 100
_DEGREE = 16
_NODES = chebyshev.chebpts1(_DEGREE + 1)  # x in [−1, 1] stands for d = (x + 1) / 4
_GRID = np.linspace(-1, 1, 101)
_NEWTON_STEPS = 3


def density(frequencies: np.ndarray, r: int, d: float, cut: int = M) -> np.ndarray:
    """Eq. 7, with σ = 1 and the sum cut at M = ``cut``. Hurwitz's zeta gives that sum."""
    power, x = 2 * (r + d) + 1, frequencies / (2 * np.pi)
    sums = zeta(power + 1, [x, x + cut + 1, 1 - x, 1 - x + cut])
    aliases = (sums[0] - sums[1] + sums[2] - sums[3]) / (2 * np.pi) ** (power + 1)
    tail = ((cut - x) ** -power + (cut + x) ** -power) / power
    return (2 * np.sin(frequencies / 2)) ** (2 * r + 2) * (tail + aliases)


def fit_as_published(rows: np.ndarray, max_r: int, cut: int = M) -> pd.DataFrame:
    """The estimates r, eta and sigma for each row, and the objective at them."""
    n = rows.shape[1]
    count = (n - 1) // 2
    ordinates = np.abs(np.fft.rfft(rows)[:, 1 : count + 1]) ** 2 / (2 * np.pi * n)
    fits = []
    for r in range(max_r + 1):
        densities = _densities(n, r, cut)
        # einsum, unlike BLAS, gives a row the same bits however many rows come with it.
        log_variance = np.log(np.einsum("kj,ij->ik", 1 / densities, ordinates) / count)
        objective = _interpolant(np.log(densities).sum(1) + count * (log_variance + 1))
        x = _minimiser(objective)
        fits.append(
            {
                "r": np.full(len(rows), r),
                "eta": r + (x + 1) / 4,
                "sigma": np.exp(_at(x, _interpolant(log_variance)) / 2),
                "objective": _at(x, objective),
            }
        )
    best = np.argmin([fit["objective"] for fit in fits], axis=0)
    return pd.DataFrame({key: np.choose(best, [fit[key] for fit in fits]) for key in fits[0]})


@cache
def _densities(n: int, r: int, cut: int) -> np.ndarray:
    frequencies = 2 * np.pi * np.arange(1, (n - 1) // 2 + 1) / n
    return np.array([density(frequencies, r, (x + 1) / 4, cut) for x in _NODES])


def _interpolant(values: np.ndarray) -> np.ndarray:
    """Chebyshev coefficients, a column for each row of values at the nodes."""
    return np.einsum("ck,ik->ci", np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)), values)


def _at(x: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    return chebyshev.chebval(x, coefficients, tensor=False)


def _minimiser(objective: np.ndarray) -> np.ndarray:
    x = _GRID[chebyshev.chebval(_GRID, objective).argmin(axis=1)]
    slope, curvature = chebyshev.chebder(objective), chebyshev.chebder(objective, 2)
    for _ in range(_NEWTON_STEPS):
        x = np.clip(x - _at(x, slope) / np.abs(_at(x, curvature)), -1, 1)
    return x
