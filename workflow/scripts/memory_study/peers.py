"""R/S, DFA and GPH, each given the series with its gaps bridged and its seasonal means removed."""

from functools import cache

import numpy as np
import pandas as pd

import sarfima as sf


def rescaled_range(y: np.ndarray) -> float:
    """Hurst's slope of the mean log range over the standard deviation, less 1/2."""

    def statistic(walks, windows):
        spread = windows.std(axis=1)
        return np.mean(np.ptp(walks, axis=1)[spread > 0] / spread[spread > 0])

    return _slope(y, statistic) - 0.5


def detrended_fluctuation(y: np.ndarray) -> float:
    """The exponent of Peng and others (1994), with a line in each window, less 1/2."""

    def statistic(walks, _):
        squares = np.polyfit(np.arange(walks.shape[1]), walks.T, 1, full=True)[1]
        return np.sqrt(squares.sum() / walks.size)

    return _slope(y, statistic) - 0.5


def _slope(y, statistic):
    sizes, heights = np.unique(np.geomspace(10, y.size // 4, 10).astype(int)), []
    for size in sizes:
        windows = y[: y.size // size * size].reshape(-1, size)
        walks = (windows - windows.mean(axis=1, keepdims=True)).cumsum(axis=1)
        heights.append(statistic(walks, windows))
    return np.polyfit(np.log(sizes), np.log(heights), 1)[0]


@cache
def _exceeded_by_noise(estimator, n):
    rows = np.random.default_rng(n).standard_normal((200, n))
    return np.quantile([estimator(row) for row in rows], 0.95)


def prepared(values: np.ndarray, period: int | None) -> np.ndarray:
    y = pd.Series(values)
    if period:
        y -= y.groupby(y.index % period).transform("mean")
    return y.interpolate(limit_direction="both").to_numpy()


def answers(y: np.ndarray) -> dict[str, tuple[float, bool]]:
    """Each peer's d, and whether it says long memory: d is under 1/2, and above what white noise
    gives 19 times in 20."""
    results = {}
    for name, estimator in [("rs", rescaled_range), ("dfa", detrended_fluctuation)]:
        d = estimator(y)
        results[name] = d, bool(_exceeded_by_noise(estimator, y.size) < d < 0.5)
    estimate = sf.gph(y, int(y.size**0.5))
    return results | {"gph": (estimate.d, estimate.conf_int(0.1)[0] > 0 and estimate.d < 0.5)}
