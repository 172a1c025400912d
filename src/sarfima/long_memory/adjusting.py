"""Taking from a series what says nothing of its memory: fixed seasons, pure cycles and outliers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import ndimage

from sarfima.kernels.types import Flags, Floats
from sarfima.preprocessing.harmonics import choose_harmonics
from sarfima.preprocessing.imputation import imputed
from sarfima.preprocessing.outliers import find_outliers
from sarfima.preprocessing.periods import SHORT_PERIOD, calendar_periods, find_periods
from sarfima.preprocessing.regression import line_through, remove_sinusoids, seasonal_means
from sarfima.preprocessing.sinusoids import find_sinusoid, refined_period

_SEARCHED = 20_000  # of the last values, for periods
_CYCLES_FOR_MEANS = 8  # with fewer, a mean for each phase would take too much of the series
_MOST_WAVES = 40
_MOST_CYCLES = 8
_MOST_OUTLIERS = 0.02  # of the values


class Adjusted(NamedTuple):
    values: Floats  # complete
    missing: Flags  # in the series, or set aside
    outliers: int
    cycles: list[float]  # the lengths of pure cycles that belong to no period
    excluded_frequencies: Floats  # in cycles a step, where a sinusoid was taken out


def periods_of(values: Floats, index: pd.Index) -> list[float]:
    """The periods that show, with those of the calendar that show in under two cycles."""
    found, unproven = find_periods(values[-_SEARCHED:], index[-_SEARCHED:])
    rest = values - line_through(values)
    for period in (period for period in unproven if period.length <= values.size):
        left = remove_sinusoids(rest, np.array([1 / period.length]))
        if np.nanvar(left - line_through(left)) < 0.7 * np.nanvar(rest):
            found.append(period)
    dated = {period.length for period in calendar_periods(index)}
    # A year taken for 365 days leaves what looks like memory.
    return sorted(
        s if s in dated or s % 24 == 0 or s < SHORT_PERIOD else refined_period(values, s)
        for s, _ in found
    )


def adjusted(values: Floats, periods: Sequence[float], find_cycles: bool) -> Adjusted:
    """The series less its seasons, with its outliers set aside and its gaps filled."""
    kept, outliers, cycles = values.copy(), 0, list[float]()
    profiles = [p for p in periods if p % 1 == 0 and values.size >= _CYCLES_FOR_MEANS * p]
    for _ in range(6):
        rest, frequencies = _less_profiles(kept, profiles), np.empty(0)
        for period in (p for p in periods if p not in profiles):
            rest, frequencies = _less_harmonics(rest, period, frequencies)
        outlying = find_outliers(rest, 2 + _MOST_OUTLIERS * values.size - outliers)
        if not outlying.any():
            break
        kept[outlying] = rest[outlying] = np.nan
        outliers += int(outlying.sum())
    while find_cycles and len(cycles) < _MOST_CYCLES and (wave := find_sinusoid(rest)):
        cycles.append(1 / wave.frequency)
        rest, frequencies = _less_harmonics(rest, cycles[-1], frequencies)
    excluded_frequencies = np.concatenate(
        [frequencies, *(np.arange(1, p // 2 + 1) / p for p in profiles)]
    )
    return Adjusted(
        imputed(rest, keep_spectrum=True), np.isnan(kept), outliers, cycles, excluded_frequencies
    )


def _less_profiles(values: Floats, periods: Sequence[float]) -> Floats:
    """The values less each phase's mean departure from a moving level, by backfitting."""
    present, rest = ~np.isnan(values), values.copy()
    for period in sorted(map(int, periods), reverse=True):
        cover = ndimage.uniform_filter1d(present * 1.0, period).clip(0.5 / period)
        for _ in range(30):
            level = ndimage.uniform_filter1d(np.nan_to_num(rest), period) / cover
            profile = seasonal_means(rest - level, period)
            rest -= profile - profile[:period].mean()
            if np.ptp(profile) <= 1e-3 * np.nanstd(rest):
                break
    return rest


def _less_harmonics(values: Floats, period: float, frequencies: Floats) -> tuple[Floats, Floats]:
    """The values less these sinusoids and the period's harmonics, and all their frequencies."""
    most = min(_MOST_WAVES, values.size // 12 + 1)
    count = max(1, choose_harmonics(imputed(values), period, [], most).size)
    frequencies = np.r_[frequencies, np.arange(1, count + 1) / period]
    return remove_sinusoids(values, frequencies), frequencies
