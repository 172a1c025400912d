"""A test and an estimator for series whose shifts or trends may imitate long memory."""

import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import optimize

from sarfima.errors import BoundaryWarning, ModelError
from sarfima.kernels.types import Floats
from sarfima.long_memory.semiparametric import MemoryEstimate, low_frequencies, whittle_slope
from sarfima.series.arguments import probability
from sarfima.series.values import SeriesLike

QU_EXPONENT = 0.7
_PATHS, _CELLS = 20_000, 40
_OVERSHOOT = 0.5826  # Siegmund's constant: how far a path passes its values on a grid
_LOWEST, _HIGHEST = -0.5, 0.99  # at d = 1 the two terms of Hou and Perron's spectrum are one


@dataclass(frozen=True)
class QuTest:
    """Qu's `statistic` W from `m` Fourier frequencies, and the local Whittle `d` that it tests. A
    small `pvalue` speaks against true long memory, and for shifts or a trend."""

    statistic: float
    pvalue: float
    d: float
    m: int
    epsilon: float


def qu_test(y: SeriesLike, m: int | None = None, epsilon: float = 0.02) -> QuTest:
    """Qu's (2011) test of stationary memory, long or short, against level shifts and trends.

    W is the largest partial sum of the local Whittle score, over the first r m frequencies for
    `epsilon` ≤ r ≤ 1. `m` is ⌊n^0.7⌋ by default. Qu advises an `epsilon` of 0.05 under 500 values.
    The p-value is asymptotic, and strong short memory can make it too small.
    """
    if (epsilon := probability("epsilon", epsilon)) > 0.5:
        raise ModelError(f"epsilon must be at most 0.5, not {epsilon}. Qu uses 0.02 or 0.05.")
    low = low_frequencies(y, m, "qu_test", exponent=QU_EXPONENT)
    return qu_test_of(low.frequencies, low.power, low.share, epsilon)


def qu_test_of(frequencies: Floats, power: Floats, weight: float, epsilon: float) -> QuTest:
    """The test on periodogram ordinates, each worth `weight` of an independent one."""
    m, d = frequencies.size, whittle_slope(frequencies, power)
    centred = np.log(frequencies) - np.log(frequencies).mean()
    flattened = power * np.exp(2 * d * centred)
    sums = np.cumsum(centred * (flattened / flattened.mean() - 1))[max(int(m * epsilon), 1) - 1 :]
    statistic = float(np.abs(sums).max() * np.sqrt(weight / (centred @ centred)))
    pvalue = (1 + (_suprema(epsilon) >= statistic).sum()) / (1 + _PATHS)
    return QuTest(statistic, float(pvalue), d, m, epsilon)


@lru_cache(8)
def _suprema(epsilon: float) -> Floats:
    """Draws, from a fixed seed, of W's limit under true memory.

    With ν(s) = 1 + log s, G(r) = ∫ν and F(r) = ∫ν² from 0 to r, it is the supremum from ε to 1 of
    |∫ν dB − G(r) B(1) − F(r) ∫ν dB over (0, 1)|, for a Brownian motion B.
    """
    r = np.geomspace(epsilon, 1, _CELLS)
    first, second = r * np.log(r), r * (1 + np.log(r) ** 2)
    means, variances = np.diff(first, prepend=0), np.diff(second, prepend=0)
    shocks = np.random.default_rng(0).standard_normal((_CELLS + 1, _PATHS))
    loadings = means / np.sqrt(variances)
    end = loadings @ shocks[1:] + np.sqrt(1 - loadings @ loadings) * shocks[0]
    paths = np.cumsum(shocks[1:] * np.sqrt(variances)[:, None], axis=0)
    paths -= np.outer(first, end) + np.outer(second, paths[-1])
    between = _OVERSHOOT * np.sqrt(np.r_[variances[1], variances[1:]])
    return (np.abs(paths) + between[:, None]).max(axis=0)


def modified_local_whittle(y: SeriesLike, m: int | None = None) -> MemoryEstimate:
    """The estimate of Hou and Perron (2014), which level shifts and trends do not inflate.

    It fits the spectrum G (λ^−2d + θ λ^−2 / n), θ ≥ 0, by Whittle's likelihood over the first `m`
    Fourier frequencies, ⌊n^0.65⌋ by default. It is for stationary memory. Where θ is estimated
    above 0 the standard error allows for that, and exceeds the asymptotic 1 / (2 √m).
    """
    values, frequencies, power, share = low_frequencies(y, m, "modified_local_whittle")
    logs, m = np.log(frequencies), frequencies.size

    def terms(x: Floats) -> tuple[Floats, Floats]:
        """The spectrum and its logarithm's derivatives, in d and log(1 + θ)."""
        memory, shifts = np.exp(-2 * x[0] * logs), frequencies**-2 / values.size
        shape = memory + np.expm1(x[1]) * shifts
        scores = np.array([-2 * logs * memory, np.exp(x[1]) * shifts]) / shape
        return shape, scores - scores.mean(axis=1, keepdims=True)

    def objective(x: Floats) -> tuple[float, Floats]:
        shape, scores = terms(x)
        ratios = power / shape
        return np.log(ratios.mean()) + np.log(shape).mean(), -scores @ ratios / ratios.sum()

    plain = np.clip(whittle_slope(frequencies, power), _LOWEST, _HIGHEST)
    settings = {
        "jac": True,
        "bounds": [(_LOWEST, _HIGHEST), (0, 25)],
        "options": {"ftol": 1e-13, "gtol": 1e-8},
    }
    searches = (optimize.minimize(objective, x, **settings) for x in [(plain, 0), (0, 2), (0, 6)])
    x = min(searches, key=lambda search: search.fun).x
    se = 0.5 / np.sqrt(m)
    if x[1] > 0:
        by_d, by_theta = terms(x)[1]
        information = by_d @ by_d - (by_d @ by_theta) ** 2 / (by_theta @ by_theta + 1e-300)
        se = max(se, 1 / np.sqrt(max(information, 1e-4)))
    if not _LOWEST < x[0] < _HIGHEST:
        message = (
            f"The estimate of d lies at {x[0]:g}, an end of the range searched, so its standard "
            "error does not hold. Try a larger m, or for a nonstationary series use "
            "exact_local_whittle."
        )
        warnings.warn(message, BoundaryWarning, stacklevel=2)
    return MemoryEstimate(float(x[0]), float(se / np.sqrt(share)), m, "modified_local_whittle")
