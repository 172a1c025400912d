"""A series' seasonal periods: as given, or from its calendar, autocorrelation and periodogram."""

from collections.abc import Iterable, Iterator
from numbers import Real
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from scipy.special import chdtri

from sarfima.errors import ModelError
from sarfima.kernels.types import Floats
from sarfima.models.seasonal import Season
from sarfima.preprocessing.harmonics import HarmonicTest, prewhitened
from sarfima.preprocessing.outliers import cleaned
from sarfima.preprocessing.regression import seasonal_means
from sarfima.preprocessing.sinusoids import find_sinusoid
from sarfima.series.arguments import finite_number
from sarfima.series.index import continued, step_of
from sarfima.series.limits import MAX_PERIOD
from sarfima.series.products import correlate, lag_products
from sarfima.series.schedule import schedule_of
from sarfima.series.times import as_dates

Seasons: TypeAlias = float | Season | Iterable[float | Season] | None

GIVEN = "given"
SHORT_PERIOD = 24
FEWEST_CYCLES = 1.9  # Two years of days or weeks fall just short of two.
_MOST_PERIODS = 3
_LONGEST_UNDATED = 5000
# Log Bayes factors. A period that the calendar suggests needs little evidence, and one of the
# thousands that a blind search tries needs much more.
_CALENDAR_EVIDENCE, _BLIND_EVIDENCE = 1.0, 5.0
_FIRST_SPIKE, _SECOND_SPIKE = 4.5, 2.0  # standard errors
_LEAST_SHARE = 0.4  # of the variance, for a sinusoid to set a period
_CUSTOMARY = (4, 7, 12, 24, 48, 52, 96, 168, 336)  # tried without the cost of a blind search
_BLIND = ("peaks in the periodogram", "spikes in the autocorrelation", "the values repeat")
_YEAR = 365.25


class Period(NamedTuple):
    length: float
    reason: str


def given_periods(seasons: Seasons) -> list[float]:
    """The argument `seasons`, checked and sorted. Whole periods are integers."""
    if isinstance(seasons, str) or not isinstance(seasons, Real | Season | Iterable):
        raise ModelError(f"seasons must be periods, such as [7, 365.25], not {seasons!r}.")
    periods = set()
    for season in seasons if isinstance(seasons, Iterable) else [seasons]:
        period = season.period if isinstance(season, Season) else finite_number("A period", season)
        if period < 2:
            raise ModelError(f"A period must be at least 2, not {period:g}.")
        periods.add(int(period) if period % 1 == 0 else period)
    return sorted(periods)


def find_periods(values: Floats, index: pd.Index) -> tuple[list[Period], list[Period]]:
    """The periods that the data show, and those of the calendar that they are too short for.

    The values may have gaps and outliers.
    """
    values, found, short = cleaned(values), list[Period](), list[Period]()
    for period in calendar_periods(index):
        if FEWEST_CYCLES * period.length > values.size:
            short.append(period)
        elif (
            # In a few cycles the periodogram cannot tell, so the likelihood is left to decide.
            (period.length <= SHORT_PERIOD and values.size < 8 * period.length)
            or HarmonicTest(values, [s for s, _ in found]).evidence(period.length)
            > _CALENDAR_EVIDENCE
        ):
            found.append(period)
    longest = min(values.size // 3, _LONGEST_UNDATED)
    while len(found) < _MOST_PERIODS and (
        new := (not found and repeating_period(values[-2 * _LONGEST_UNDATED :]))
        or _seasonal_acf_test(values, found, longest)
        or _harmonic_test(values, found, longest)
    ):
        if not found:
            found += [Period(s, new.reason) for s in _dominant_divisor(values, int(new.length))]
        found = [period for period in found if not _is_part(period, new)]
        found.append(new)
    return sorted(_with_sinusoid(values, found)), short


def _with_sinusoid(values: Floats, found: list[Period]) -> list[Period]:
    """A strong sinusoid that no period holds has its own, in place of those that came near it."""
    dated = any(period.reason not in _BLIND for period in found)
    if dated or not (wave := find_sinusoid(values, _LEAST_SHARE)):
        return found
    frequency, tolerance = wave
    misses = [abs(frequency - round(frequency * s) / s) for s, _ in found]
    if min(misses, default=1) < tolerance or not 3 / values.size <= frequency < 0.45:
        return found
    whole = round(1 / frequency)
    length = whole if abs(frequency - 1 / whole) < tolerance else 1 / frequency
    apart = [period for period, miss in zip(found, misses, strict=True) if miss > 2 / values.size]
    return [*apart, Period(length, _BLIND[0])]


def _is_part(period: Period, whole: Period) -> bool:
    """Whether a period found blind was only a strong harmonic of another."""
    times = whole.length / period.length
    return period.reason in _BLIND and times % 1 == 0 and (times < 4 or period.length < 5)


def repeating_period(values: Floats) -> Period | None:
    """The first lag over which the series changes far less than over one step, or than it varies.

    A nearly exact cycle shows here after two turns, long before it does in the periodogram. The
    values may have gaps.
    """
    size, present = values.size, ~np.isnan(values)
    known, lags = (
        values[present] - values[present].mean(),
        np.arange(2, min(size // 2, size - 6) + 1),
    )
    powers = np.zeros((3, size))
    powers[:, present] = np.ones(known.size), known, known**2
    # Over the pairs that are a lag apart: their number, and the sums of each end and its square.
    early, late = correlate(powers[0], powers), correlate(powers, powers[0])
    lags = lags[early[0, lags] > 4.5]
    if not lags.size:
        return None
    pairs = early[0, lags].round()
    squares = (early[2] + late[2] - 2 * lag_products(powers[1:2]))[lags]
    # A steady rise is allowed from three cycles on. With two, it would describe any single step.
    rises = (late[1] - early[1])[lags] * (3 * lags <= size)
    variances = (squares - rises**2 / pairs) / (pairs - 1)
    usual = np.minimum(np.diff(known).var(), 2 * known.var())
    repeats, freedom = variances < 0.1 * usual, pairs - 1
    # Noise about a trend falls so far short at one lag in thousands.
    chance = chdtri(freedom[repeats], 1 - 1e-4 / lags.size) / freedom[repeats]
    repeats[repeats] = variances[repeats] < chance * usual
    if not repeats.any():
        return None
    close = variances <= 2 * max(variances[repeats].min(), 0) + 1e-12 * known.var()
    return Period(int(lags[repeats & close][0]), _BLIND[2])


def _harmonic_test(values: Floats, known: list[Period], longest: int) -> Period | None:
    """The period whose harmonics stand furthest above the periodogram's background."""
    plain, flattened = (HarmonicTest(values, [s for s, _ in known], k) for k in (0, 2))
    best, score = None, _BLIND_EVIDENCE
    for length in range(2, longest + 1):
        if any(abs(length / s - 1) < 0.02 or s % length == 0 for s, _ in known):
            continue
        unrelated = bool(known) and all(length % s for s, _ in known)
        cost = 0 if length in _CUSTOMARY and not unrelated else (2 + 2 * unrelated) * np.log(length)
        peaks = plain if length <= 4 else flattened
        if (own := peaks.evidence(length) - cost - _BLIND_EVIDENCE * unrelated) > score:
            best, score = Period(length, _BLIND[0]), own
    return best


def _seasonal_acf_test(values: Floats, known: list[Period], longest: int) -> Period | None:
    """The lag at which the autocorrelation has a spike, and another at twice that lag.

    Seasonal memory shows there long before it does at single frequencies. Past a known period
    only its multiples count, each against the multiples beside it.
    """
    step = int(max((s for s, _ in known if s % 1 == 0), default=1))
    changes = prewhitened(values, 2)
    products = lag_products(changes[None])[0::step]
    lags = np.arange(2 if known else 3, min(longest // step, (products.size - 2) // 2) + 1)
    if not lags.size or not products[0]:
        return None
    spikes = np.r_[0, -np.diff(products, 2) / 2] / products[0] * np.sqrt(changes.size / 1.5)
    spikes /= max(1, 1.5 * np.median(np.abs(spikes[1 : 2 * lags[-1] + 1])))
    heights = np.where(spikes[2 * lags] > _SECOND_SPIKE, spikes[lags], 0)
    highest = lags[heights.argmax()]
    # A fixed profile gives about as high a spike at every multiple of its period.
    lag = lags[(heights >= 0.7 * heights.max()) & (highest % lags == 0)][0]
    enough = heights.max() > _FIRST_SPIKE
    return Period(int(lag) * step, _BLIND[1]) if enough else None


def calendar_periods(index: pd.Index) -> Iterator[Period]:
    """The lengths in steps of an hour, a day, a week and a year, where they hold several steps."""
    if (step := step_of(index)) is None:
        if schedule := schedule_of(index):
            yield from (Period(length, name) for name, length in schedule.periods().items())
        return
    times = as_dates(continued(index, 2))
    if step.freqstr == "B":
        lengths = {"a working week": 5.0, "a year": _YEAR * 5 / 7}
    elif isinstance(step, pd.offsets.CustomBusinessDay):
        open_days = float(step.calendar.weekmask.sum())
        lengths = {"a week": open_days, "a year": _YEAR * open_days / 7}
    elif (days := (times[1] - times[0]) / pd.Timedelta(days=1)) >= 28:
        lengths = {"a year": 12 / round(days / 30.44)}
    else:
        days = round(days) if days > 0.9 else days  # A clock change is no part of the step.
        spans = {"an hour": 1 / 24} if days <= 5 / 1440 else {}
        spans |= {"a day": 1, "a week": 7, "a year": _YEAR}
        lengths = {name: span / days for name, span in spans.items()}
    for name, length in lengths.items():
        if 2 <= (length := round(length, 6)) <= MAX_PERIOD:
            yield Period(int(length) if float(length).is_integer() else length, name)


def _dominant_divisor(values: Floats, period: int) -> list[int]:
    """A much shorter cycle that holds most of a long one's profile, as the day does the week's."""
    profile = seasonal_means(np.diff(values), period)[:period]
    profile = (profile - profile.mean()).cumsum()
    shares = {
        length: profile.reshape(-1, length).mean(axis=0).var() / profile.var() - length / period
        for length in range(6, period // 4 + 1)
        if period % length == 0
    }
    best = max(shares, key=lambda length: shares[length], default=None)
    return [best] if best is not None and shares[best] > 0.3 else []
