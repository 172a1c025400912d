"""The seasons that a verdict allows for: those given, or those found and made exact."""

from collections.abc import Iterable
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

from sarfima.errors import DataError, ModelError
from sarfima.kernels.types import Floats
from sarfima.models.seasonal import Season
from sarfima.preprocessing.imputation import ar_imputed, autoregression, line_through
from sarfima.preprocessing.periods import SHORT_PERIOD, calendar_periods, find_periods
from sarfima.preprocessing.sinusoids import less_waves
from sarfima.series.arguments import finite_number

Seasons: TypeAlias = float | Season | Iterable[float | Season]

_SEARCHED = 20_000  # of the last values
_HARMONICS = 5
_OFF_WHOLE = 3.5  # standard errors


def given_periods(seasons: Seasons, size: int) -> list[float]:
    if isinstance(seasons, str) or not isinstance(seasons, Real | Season | Iterable):
        raise ModelError(f"seasons must be periods, such as [7, 365.25], not {seasons!r}.")
    periods = set()
    for season in seasons if isinstance(seasons, Iterable) else [seasons]:
        period = season.period if isinstance(season, Season) else finite_number("A period", season)
        if period < 2:
            raise ModelError(f"A period must be at least 2, not {period:g}.")
        if period > size:
            raise DataError(
                f"The series is too short for the period {period:g}: it has only {size:,} values. "
                "Leave that period out."
            )
        periods.add(int(period) if period % 1 == 0 else period)
    return sorted(periods)


def found_periods(values: Floats, index: pd.Index) -> list[float]:
    """The periods that show, with those of the calendar that show in under two cycles."""
    values = ar_imputed(values)
    found, unproven = find_periods(values[-_SEARCHED:], index[-_SEARCHED:])
    rest = values - line_through(values)
    for period in unproven:
        left = less_waves(rest, np.array([1 / period.length]))
        if period.length <= values.size and (left - line_through(left)).var() < 0.7 * rest.var():
            found.append(period)
    dated = {period.length for period in calendar_periods(index)}
    return sorted(
        s if s in dated or s % 24 == 0 or s < SHORT_PERIOD else _sharpened(values, s)
        for s, _ in found
    )


def _sharpened(values: Floats, period: float) -> float:
    """The period by Gauss-Newton steps. A year taken for 365 days leaves what looks like memory."""
    times = np.arange(values.size) - values.size / 2
    for _ in range(3):
        waves = np.arange(1.0, min(period // 2, _HARMONICS) + 1) / period
        rest = less_waves(values, waves)
        stretch = less_waves(times * np.gradient(values - rest), waves)
        rest -= line_through(rest)
        # A drift that is most of what is left would be whitened away.
        plain = (rest @ stretch) ** 2 > 0.2 * (rest @ rest) * (stretch @ stretch)
        predictor = np.ones(1) if plain else autoregression(rest)[0]
        errors, slopes = (np.convolve(row, predictor, "valid") for row in (rest, stretch))
        length = float(np.linalg.norm(slopes)) + 1e-300
        step = float(errors @ slopes) / length
        if period % 1 == 0 and abs(step) < _OFF_WHOLE * errors.std():
            return period
        reach = period / values.size / 4  # a quarter of a cycle over the whole series
        period = max(2.0, float(period / (1 + np.clip(step / length, -reach, reach))))
    return period
