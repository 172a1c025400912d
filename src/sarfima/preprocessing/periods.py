"""Finding a series' seasonal periods, from its calendar, autocorrelation and periodogram."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.special import chdtri

from sarfima.kernels.types import Floats
from sarfima.preprocessing.sinusoids import dominant_line
from sarfima.processes.toeplitz import Toeplitz
from sarfima.series.index import continued, step_of
from sarfima.series.limits import MAX_PERIOD
from sarfima.series.products import lag_products
from sarfima.series.schedule import schedule_of
from sarfima.series.times import as_dates

SHORT_PERIOD = 24
FEWEST_CYCLES = 1.9  # Two years of days or weeks fall just short of two.
_MOST_PERIODS = 3
_MOST_HARMONICS = 100  # that count as evidence for a period
_LONGEST_UNDATED = 5000
_PADDING = 8  # ordinates for each Fourier frequency, so that any harmonic is near one
_NEIGHBOURS, _CLOSE = 30, 5  # Fourier frequencies on each side that set the background
# Log Bayes factors. A period that the calendar suggests needs little evidence, and one of the
# thousands that a blind search tries needs much more.
_CALENDAR_EVIDENCE, _BLIND_EVIDENCE = 1.0, 5.0
_MOST_FROM_OVERTONE = 5.0
_FIRST_SPIKE, _SECOND_SPIKE = 4.5, 2.0  # standard errors
_CUSTOMARY = (4, 7, 12, 24, 48, 52, 96, 168, 336)  # tried without the cost of a blind search
_BLIND = ("peaks in the periodogram", "spikes in the autocorrelation", "the values repeat")
_YEAR = 365.25


class Period(NamedTuple):
    length: float
    reason: str


def find_periods(values: Floats, index: pd.Index) -> tuple[list[Period], list[Period]]:
    """The periods that the data show, and those of the calendar that they are too short for."""
    found: list[Period] = []
    short: list[Period] = []
    for period in calendar_periods(index):
        if FEWEST_CYCLES * period.length > values.size:
            short.append(period)
        elif (
            # In a few cycles the periodogram cannot tell, so the likelihood is left to decide.
            (period.length <= SHORT_PERIOD and values.size < 8 * period.length)
            or _Peaks(values, found).evidence(period.length) > _CALENDAR_EVIDENCE
        ):
            found.append(period)
    longest = min(values.size // 3, _LONGEST_UNDATED)
    while len(found) < _MOST_PERIODS and (
        new := (not found and _repeat(values))
        or _seasonal_acf_test(values, found, longest)
        or _harmonic_test(values, found, longest)
    ):
        if not found:
            found += [
                Period(length, new.reason) for length in _dominant_divisor(values, int(new.length))
            ]
        found = [period for period in found if not _is_part(period, new)]
        found.append(new)
    return sorted(_with_line(values, found)), short


def _with_line(values: Floats, found: list[Period]) -> list[Period]:
    """A strong wave that no period holds has its own, in place of those that only came near it."""
    if any(period.reason not in _BLIND for period in found) or not (line := dominant_line(values)):
        return found
    misses = [abs(line.frequency - round(line.frequency * s) / s) for s, _ in found]
    if min(misses, default=1) < line.tolerance:
        return found
    whole = round(1 / line.frequency)
    length = whole if abs(line.frequency - 1 / whole) < line.tolerance else 1 / line.frequency
    apart = [period for period, miss in zip(found, misses, strict=True) if miss > 2 / values.size]
    return [*apart, Period(length, _BLIND[0])]


def _is_part(period: Period, whole: Period) -> bool:
    """Whether a period found blind was only a strong harmonic of another."""
    times = whole.length / period.length
    return period.reason in _BLIND and times % 1 == 0 and (times < 4 or period.length < 5)


def _repeat(values: Floats) -> Period | None:
    """The first lag over which the series changes far less than over one step, or than it varies.

    A nearly exact cycle shows here after two turns, long before it does in the periodogram.
    """
    values = values[-2 * _LONGEST_UNDATED :]
    size, values = values.size, values - values.mean()
    lags = np.arange(2, min(size // 2, size - 6) + 1)
    if not lags.size:
        return None
    sums, squares, pairs = np.r_[0, values.cumsum()], np.r_[0, (values**2).cumsum()], size - lags
    both = squares[pairs] + squares[-1] - squares[lags] - 2 * lag_products(values[None])[lags]
    # A steady rise is allowed from three cycles on. With two, it would describe any single step.
    rises = (sums[-1] - sums[lags] - sums[pairs]) * (3 * lags <= size)
    variances = (both - rises**2 / pairs) / (pairs - 1)
    # Noise about a trend falls so far short at one lag in thousands.
    chance = np.minimum(chdtri(pairs - 1, 1 - 1e-4 / lags.size) / (pairs - 1), 0.1)
    repeats = variances < chance * np.minimum(np.diff(values).var(), 2 * values.var())
    if not repeats.any():
        return None
    first = lags[
        repeats & (variances <= 2 * max(variances[repeats].min(), 0) + 1e-12 * values.var())
    ][0]
    return Period(int(first), _BLIND[2])


def _harmonic_test(values: Floats, known: list[Period], longest: int) -> Period | None:
    """The period whose harmonics stand furthest above the periodogram's background."""
    plain, flattened = _Peaks(values, known), _Peaks(values, known, order=2)
    best, score = None, _BLIND_EVIDENCE
    for length in range(2, longest + 1):
        if any(abs(length / p.length - 1) < 0.02 or p.length % length == 0 for p in known):
            continue
        unrelated = bool(known) and all(length % p.length for p in known)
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
    step = int(max((p.length for p in known if p.length % 1 == 0), default=1))
    changes = _prewhitened(values, 2)
    products = lag_products(changes[None])[0::step]
    lags = np.arange(2 if known else 3, min(longest // step, (products.size - 2) // 2) + 1)
    if not lags.size or not products[0]:
        return None
    spikes = np.r_[0, -np.diff(products, 2) / 2] / products[0] * np.sqrt(changes.size / 1.5)
    spikes /= max(1, 1.5 * np.median(np.abs(spikes[1 : 2 * lags[-1] + 1])))
    heights = np.where(spikes[2 * lags] > _SECOND_SPIKE, spikes[lags], 0)
    highest = lags[heights.argmax()]
    # A fixed profile echoes about as loudly at every multiple of its period.
    lag = lags[(heights >= 0.7 * heights.max()) & (highest % lags == 0)][0]
    enough = heights.max() > _FIRST_SPIKE
    return Period(int(lag) * step, _BLIND[1]) if enough else None


def _prewhitened(values: Floats, order: int) -> Floats:
    """The residuals of an AR fit to the changes. Order 2 flattens a broad cycle, but can erase a
    very short season."""
    changes = np.diff(values)
    changes -= changes.mean()
    products = lag_products(changes[None])[: order + 1]
    # The ridge keeps the filter from erasing a sharp peak.
    products[0] = products[0] * 1.02 + 1e-300
    return np.convolve(changes, Toeplitz(products).predictor, "valid")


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


def harmonic_strengths(values: Floats, period: float, shorter: list[Period]) -> Floats:
    """The periodogram over its background at each harmonic; NaN at those of shorter periods."""
    peaks = _Peaks(values, shorter)
    return peaks.at(peaks.ratios, period, int(period // 2))


class _Peaks:
    """The periodogram against its running median, once known seasons are taken out."""

    def __init__(self, values: Floats, known: list[Period], order: int = 0) -> None:
        changes = _prewhitened(values, order)
        self.known, self.size = known, changes.size
        for period in known:
            phase = (np.arange(self.size) % period.length).astype(int)
            changes = changes - (np.bincount(phase, changes) / np.bincount(phase).clip(1))[phase]
        fine = np.abs(fft.rfft(changes, _PADDING * self.size)) ** 2
        background, half_widths = _running_median(fine[::_PADDING][1:])
        nearest = (np.arange(fine.size) / _PADDING).round().astype(int).clip(1, background.size) - 1
        over_median = fine / (background[nearest] + 1e-20 * fine.max() + 1e-300)
        self.ratios = over_median * np.log(2)
        self._over_median, self._half_widths = over_median, half_widths[nearest]

    @cached_property
    def support(self) -> Floats:
        """The log likelihood ratio of a heavy-tailed peak, present four times in five, to none."""
        over_median, half = self._over_median, self._half_widths
        # −log of the chance that an exponential exceeds so many medians of 2h + 1 others.
        surprise = sum(
            np.log1p(over_median / (half + 1 + k)) * (k <= half) for k in range(_NEIGHBOURS + 1)
        )
        return np.logaddexp(np.log(0.2), np.log(0.16) - 2 * np.log1p(surprise / 5) + surprise)

    def at(self, table: Floats, period: float, count: int) -> Floats:
        cycles = np.arange(1, count + 1) / period
        values = table[(cycles * _PADDING * self.size).round().astype(int)]
        for other in self.known:
            turns = cycles * other.length
            values[np.abs(turns - turns.round()) < other.length / self.size] = np.nan
        return values

    def evidence(self, period: float) -> float:
        """The log Bayes factor for peaks at the first harmonics, however many fit best."""
        support = self.at(self.support, period, min(int(period // 2), _MOST_HARMONICS))
        # One strong peak is a cycle of its own length, not a harmonic of some longer one.
        support[1:] = np.minimum(support[1:], _MOST_FROM_OVERTONE)
        totals = np.nan_to_num(support).cumsum()
        return float((totals - np.log(np.arange(1, totals.size + 1))).max())


def _running_median(ordinates: Floats) -> tuple[Floats, np.ndarray]:
    """Medians of centred windows, which narrow toward zero frequency so as to follow a pole."""
    padded = np.pad(ordinates, _NEIGHBOURS, mode="symmetric")
    medians = _middle(sliding_window_view(padded, 2 * _NEIGHBOURS + 1))
    widest = min(_NEIGHBOURS, max(2, ordinates.size // 6))
    half_widths = np.arange(ordinates.size).clip(0, widest)
    for j in np.flatnonzero(half_widths < _NEIGHBOURS):
        centre = j + _NEIGHBOURS
        medians[j] = _middle(padded[centre - half_widths[j] : centre + half_widths[j] + 1])
    # A wide window would pass under a broad peak, and make it look like many sharp ones.
    narrow = sliding_window_view(np.pad(ordinates, _CLOSE, mode="symmetric"), 2 * _CLOSE + 1)
    return np.maximum(medians, _middle(narrow)), half_widths


def _middle(windows: Floats) -> Floats:
    """The median along a last axis of odd length, without np.median's overhead."""
    half = windows.shape[-1] // 2
    return np.partition(windows, half)[..., half]


def _dominant_divisor(values: Floats, period: int) -> list[int]:
    """A much shorter cycle that holds most of a long one's profile, as the day does the week's."""
    changes = np.diff(values)
    phase = np.arange(changes.size) % period
    profile = np.bincount(phase, changes) / np.bincount(phase)
    profile = (profile - profile.mean()).cumsum()
    shares = {
        length: profile.reshape(-1, length).mean(axis=0).var() / profile.var() - length / period
        for length in range(6, period // 4 + 1)
        if period % length == 0
    }
    best = max(shares, key=lambda length: shares[length], default=None)
    return [best] if best is not None and shares[best] > 0.3 else []
