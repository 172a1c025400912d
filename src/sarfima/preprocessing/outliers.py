"""Additive outliers and level shifts, found without a model."""

from itertools import pairwise

import numpy as np
from scipy import ndimage

from sarfima.kernels.types import Flags, Floats
from sarfima.preprocessing.imputation import imputed

_OUTLYING = 6.0  # robust standard deviations
_MOST_INEXACT, _LONGEST_EXACT, _LONGEST_CYCLE = 2, 2000, 60


def find_outliers(values: Floats, most: float) -> Flags:
    """The values farthest from a running median, as in Hampel's filter.

    More than `most` of them are the series' nature, and none is then flagged.
    """
    present, away = ~np.isnan(values), np.zeros(values.size)
    away[present] = np.abs(
        values[present] - ndimage.median_filter(values[present], 7, mode="mirror")
    )
    # A high quantile, since most deviations of sparse counts are zero.
    scale = np.quantile(away[present], 0.9) / 1.645
    # A huge outlier distorts whatever was fitted before, so the largest go first.
    outlying = away > max(_OUTLYING * scale, away.max() / 4)
    return outlying & (scale > 1e-9 * away.max() and outlying.sum() <= most)


def cleaned(values: Floats) -> Floats:
    """The series with its gaps and its few outliers imputed. One outlier flattens a periodogram."""
    most = 1 + (values.size > 50) + values.size // 400  # So few cannot be a season's peaks.
    return imputed(np.where(find_outliers(values, most), np.nan, values))


def outliers_of_exact_cycle(values: Floats, tolerance: float) -> list[int]:
    """The one or two values that alone keep a series from being an exact line or cycle."""
    times = np.arange(values.size)
    if values.size > _LONGEST_EXACT or np.isnan(values).any():
        return []
    for lag in range(1, min(values.size // 3, _LONGEST_CYCLE) + 1):
        rises = values[lag:] - values[:-lag]
        rise = np.sort(rises[:9])[min(rises.size, 9) // 2]
        if np.count_nonzero(np.abs(rises - rise) > tolerance) > 2 * _MOST_INEXACT:
            continue
        rest = values - rise / lag * times
        profile = np.array([np.median(rest[phase::lag]) for phase in range(lag)])
        off = np.flatnonzero(np.abs(rest - profile[times % lag]) > 10 * tolerance)
        # Departures from a constant are all that such a series has, and a last one may persist.
        varies = np.ptp(np.delete(values, off[:_MOST_INEXACT])) > 0
        few = off.size <= min(_MOST_INEXACT, values.size // 10)
        return off.tolist() if varies and few and values.size - 1 not in off else []
    return []


def find_shifts(values: Floats, cost: float, most: int) -> tuple[list[int], float]:
    """Where the level shifts, at least once, by binary segmentation (Scott and Knott, 1974).

    Also gives the criterion that chose how many: n log σ² under AR(1) errors, and `cost` for each.
    """
    n, places = values.size, list[int]()
    best, lowest = places, np.inf
    shortest = max(3, round(n**0.5 / 3))  # so that a few large values make no level of their own
    while len(places) < min(most, len(best) + 4):
        edges = [0, *places, n]
        gain, place = max(_split(values, *span, shortest) for span in pairwise(edges))
        if gain <= 0:
            break
        places = sorted([*places, place])
        for k in range(len(places) * (len(places) > 1)):
            start, end = ([0, *places, n])[k : k + 3 : 2]
            places[k] = _split(values, start, end, shortest)[1]
        rest = values - stepped(values, places)
        squares = float(rest @ rest) + 1e-300
        variance = squares / n * max(1 - (float(rest[1:] @ rest[:-1]) / squares) ** 2, 1e-6)
        if (criterion := n * np.log(variance) + cost * len(places)) < lowest:
            best, lowest = places, criterion
    return best, lowest


def stepped(values: Floats, places: list[int]) -> Floats:
    """The mean between each step and the next."""
    lengths = np.diff([0, *places, values.size])
    return np.repeat(np.add.reduceat(values, [0, *places]) / lengths, lengths)


def _split(values: Floats, start: int, end: int, shortest: int) -> tuple[float, int]:
    """The most that one step lowers the sum of squares, and the first place after it."""
    values, n = values[start:end], end - start
    if n < 2 * shortest:
        return 0.0, start
    before = np.arange(shortest, n - shortest + 1)
    sums = np.cumsum(values - values.mean())[shortest - 1 : n - shortest]
    gains = sums**2 * n / (before * (n - before))
    return float(gains.max()), start + int(before[gains.argmax()])
