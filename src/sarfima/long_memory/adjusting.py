"""Taking from a series what says nothing of its memory: fixed seasons, pure cycles and outliers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from sarfima.kernels.types import Flags, Floats
from sarfima.preprocessing.imputation import ar_imputed, line_through
from sarfima.preprocessing.sinusoids import best_wave, less_waves

_CYCLES_FOR_MEANS = 8  # with fewer, a mean for each phase would take too much of the series
_MOST_WAVES = 40
_MOST_CYCLES = 8
_NEIGHBOURS = 6  # Fourier frequencies on each side that set a peak's background
_HARMONIC_PEAK, _CYCLE_PEAK = 6.0, 40.0  # times that background
_OUTLYING = 6.0  # robust standard deviations
_MOST_OUTLIERS = 0.02  # of the values. More than that are the series' nature.


class Adjusted(NamedTuple):
    values: Floats  # complete
    missing: Flags  # in the series, or set aside
    outliers: int
    cycles: list[float]  # the lengths of pure cycles that belong to no period
    silenced: Floats  # frequencies, in cycles a step, at which a wave was taken out


def adjusted(values: Floats, periods: Sequence[float], find_cycles: bool) -> Adjusted:
    """The series less its seasons, with its outliers set aside and its gaps filled."""
    kept, waves, cycles = values.copy(), np.empty(0), list[float]()
    profiles = [p for p in periods if p % 1 == 0 and values.size >= _CYCLES_FOR_MEANS * p]
    smooth = [p for p in periods if p not in profiles]
    for _ in range(6):
        rest = _less_profiles(kept, profiles)
        if smooth:
            waves = _harmonics(rest, smooth, profiles)
            rest = less_waves(rest, waves)
        # A huge outlier spoils its phase's mean, so the largest go first.
        sizes = outlyingness(rest)
        outlying = sizes > max(_OUTLYING, sizes.max() / 4)
        already = np.isnan(kept).sum() - np.isnan(values).sum()
        if not 0 < outlying.sum() <= 2 + _MOST_OUTLIERS * values.size - already:
            break
        kept[outlying] = rest[outlying] = np.nan
    filled = ar_imputed(rest)
    while find_cycles and len(cycles) < _MOST_CYCLES and (cycle := _pure_cycle(rest, filled)):
        cycles.append(cycle)
        waves = np.r_[waves, _harmonics(rest, [1 / cycle], [])]
        filled = ar_imputed(rest := less_waves(rest, waves))
    silenced = np.concatenate([waves, *(np.arange(1, p // 2 + 1) / p for p in profiles)])
    outliers = int(np.isnan(kept).sum() - np.isnan(values).sum())
    return Adjusted(filled, np.isnan(kept), outliers, [1 / cycle for cycle in cycles], silenced)


def outlyingness(values: Floats) -> Floats:
    """How many robust standard deviations each value lies from the median of those around it."""
    present, sizes = ~np.isnan(values), np.zeros(values.size)
    away = np.abs(values[present] - ndimage.median_filter(values[present], 7, mode="mirror"))
    # A high quantile, since most deviations of sparse counts are zero.
    scale = np.quantile(away, 0.9) / 1.645
    if scale > 1e-9 * away.max():
        sizes[present] = away / scale
    return sizes


def _less_profiles(values: Floats, periods: Sequence[float]) -> Floats:
    """The values less each phase's mean departure from a moving level, by backfitting."""
    present, rest = ~np.isnan(values), np.nan_to_num(values)
    for period in sorted(map(int, periods), reverse=True):
        phase = np.arange(values.size) % period
        counts = np.bincount(phase, present).clip(1)
        cover = ndimage.uniform_filter1d(present * 1.0, period).clip(0.5 / period)
        for _ in range(30):
            level = ndimage.uniform_filter1d(rest, period) / cover
            profile = np.bincount(phase, (rest - level) * present) / counts
            rest = rest - (profile - profile.mean())[phase] * present
            if np.ptp(profile) <= 1e-3 * rest.std():
                break
    return np.where(present, rest, np.nan)


def _harmonics(values: Floats, periods: Sequence[float], profiles: Sequence[float]) -> Floats:
    """The frequencies of each period's harmonics, up to the last that stands out.

    The background is what the periodogram holds once they are all taken out.
    """
    n, chosen = values.size, list[float]()
    for period in sorted(periods):
        waves = np.arange(1, min(period // 2, _MOST_WAVES, n // 12 + 1) + 1) / period
        for other in [*profiles, *(p for p in periods if p < period)]:
            turns = waves * other
            waves = waves[np.abs(turns - turns.round()) > other / n]
        rest = less_waves(values, np.r_[chosen, waves])
        before, after = (_power(np.nan_to_num(np.diff(x))) for x in (values, rest))
        # Each harmonic takes one ordinate's worth from its neighbourhood.
        background = ndimage.uniform_filter1d(after, 2 * _NEIGHBOURS + 1) / (1 - period / n)
        places = (waves * (n - 1)).round().astype(int).clip(0, after.size - 1)
        peaks = np.flatnonzero(before[places] > _HARMONIC_PEAK * background[places])
        gains = [count - 0.25 * place for count, place in enumerate(peaks)]
        chosen += list(waves[: 1 + (peaks[np.argmax(gains)] if peaks.size else 0)])
    return np.array(chosen)


def _power(values: Floats) -> Floats:
    return np.abs(fft.rfft(values)) ** 2


def _pure_cycle(values: Floats, filled: Floats) -> float | None:
    """The frequency of a wave that towers over what its neighbours hold once it is taken out."""
    n = values.size
    power, width = _power(filled - line_through(filled)), 2 * _NEIGHBOURS + 1
    if power.size < 2 * width or not power.max() > 1e-24 * n:
        return None
    levels = power[2:] / (ndimage.median_filter(power[1:], width, mode="mirror")[1:] + 1e-300)
    # A slow wave leaks over its whole neighbourhood, and shows only as the highest ordinate.
    for place in dict.fromkeys([2 + int(levels.argmax()), 2 + int(power[2:].argmax())]):
        if levels[place - 2] < 8:
            continue
        slow = place < _NEIGHBOURS
        best, rest = best_wave(values, place, 0.7, harmonics=2 if slow else 1)
        after, near = _power(ar_imputed(rest)), slice(place - 1, place + 2)
        sides = after[max(1, place - _NEIGHBOURS) : place], after[place + 1 :][:_NEIGHBOURS]
        background = max(side.mean() for side in sides if side.size)
        # Few lower frequencies say little of the background, which is highest there.
        needed = _CYCLE_PEAK * (25 if best < 2.3 else 3 if slow else 1)
        if best > 1.5 and power[near].sum() - after[near].sum() > needed * background:
            return best / n
    return None
