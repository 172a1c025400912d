"""Is there long memory? The question in one call, and its answer."""

import math
import textwrap
from functools import cached_property
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from sarfima.errors import DataError
from sarfima.kernels.types import Floats
from sarfima.long_memory.adjusting import Adjusted, adjusted, periods_of
from sarfima.long_memory.comparison import compare
from sarfima.long_memory.evidence import evidence_table
from sarfima.long_memory.explaining import allowances, explain, listed
from sarfima.long_memory.judging import Judgement, Verdict, judge
from sarfima.preprocessing.imputation import trimmed
from sarfima.preprocessing.periods import Seasons, given_periods
from sarfima.preprocessing.regression import line_through
from sarfima.series.arguments import probability
from sarfima.series.values import SeriesLike, check_varies, observe

_SHORTEST = 10
_NOISELESS = (
    "The series is a periodic pattern or a smooth curve without any noise, so it has no dependence "
    "to estimate."
)


class Memory:
    """What `memory` found.

    `verdict` is "long", "short", "shifts", "nonstationary", "antipersistent" or "unclear". `d` is
    the whole order at frequency zero, and under "shifts" that of the series around its moving
    level. Its standard error `se` includes the uncertainty about the short memory's specification.
    """

    def __init__(
        self, series: Adjusted, index: pd.Index, seasons: list[float], judgement: Judgement
    ) -> None:
        self._series, self._index, self._judgement = series, index, judgement
        self._seasons = tuple(seasons)

    @property
    def verdict(self) -> Verdict:
        return self._judgement.verdict

    @property
    def d(self) -> float:
        return self._judgement.d

    @property
    def se(self) -> float:
        return self._judgement.se

    @property
    def hurst(self) -> float:
        """d + 1/2, and NaN for a nonstationary series."""
        return self.d + 0.5 if self.d < 0.5 and self.verdict != "nonstationary" else math.nan

    @property
    def seasons(self) -> tuple[float, ...]:
        """The periods that were allowed for, as given or found."""
        return self._seasons

    @property
    def nobs(self) -> int:
        """How many values are present."""
        return int((~self._series.missing).sum()) + self._series.outliers

    def conf_int(self, alpha: float = 0.05) -> tuple[float, float]:
        """The interval for d that covers with probability 1 − alpha."""
        margin = -NormalDist().inv_cdf(probability("alpha", alpha) / 2) * self.se
        return self.d - margin, self.d + margin

    def hurst_conf_int(self, alpha: float = 0.05) -> tuple[float, float]:
        """The interval for H, which lies within 0 and 1."""
        lower, upper = (end - self.d + self.hurst for end in self.conf_int(alpha))
        return max(lower, 0.0), min(upper, 1.0)

    @property
    def evidence(self) -> pd.DataFrame:
        """Each hypothesis's best model, with its `delta_bic` behind the best of all; then
        estimates of d from the lowest frequencies, and Qu's test."""
        return self._evidence.copy()

    @cached_property
    def _evidence(self) -> pd.DataFrame:
        return evidence_table(self._series, self._judgement)

    @property
    def explanation(self) -> str:
        """The verdict in two or three plain sentences."""
        places = self._index[self._judgement.comparison.band.steps].astype(str)
        return explain(self._judgement, self.conf_int(), list(places))

    def summary(self) -> str:
        """The verdict, its explanation, d and H, and the evidence, as text."""
        lines = [f"Verdict: {self.verdict}", "", textwrap.fill(self.explanation, 88), ""]
        estimates = {"d": (self.d, *self.conf_int()), "H": (self.hurst, *self.hurst_conf_int())}
        for name, (value, lower, upper) in estimates.items():
            text = f"{value:z.3f}  (95% interval {lower:z.3f} to {upper:z.3f})"
            lines.append(f"{name}  {'none, since d ≥ 0.5' if math.isnan(value) else text}")
        table = self.evidence.rename(columns={"delta_bic": "ΔBIC", "pvalue": "p"})
        table["detail"] = table["detail"].str.ljust(table["detail"].str.len().max())
        table = table.rename(columns={"detail": ""}).rename_axis(None)
        text = table.to_string(na_rep="", float_format="{:z.3f}".format, formatters=_FORMATS)
        aside = allowances(self._series, self.seasons)
        notes = (
            f"From {self.nobs:,} values{', allowing for ' + listed(aside) if aside else ''}. "
            "ΔBIC is how far each hypothesis's best model lies behind the best of all. A small p "
            "in Qu's test speaks for shifts or a trend."
        )
        lines += ["", *map(str.rstrip, text.splitlines()), "", textwrap.fill(notes, 88)]
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values that JSON can hold, with None for NaN."""
        evidence = self.evidence.reset_index().astype(object)
        stationary = not math.isnan(self.hurst)
        return {
            "verdict": self.verdict,
            "d": self.d,
            "se": self.se,
            "conf_int": list(self.conf_int()),
            "hurst": self.hurst if stationary else None,
            "hurst_conf_int": list(self.hurst_conf_int()) if stationary else None,
            "explanation": self.explanation,
            "seasons": list(self.seasons),
            "cycles": list(map(float, self._series.cycles)),
            "nobs": self.nobs,
            "missing": self._index.size - self.nobs,
            "outliers": self._series.outliers,
            "evidence": evidence.where(evidence.notna(), None).to_dict("records"),
        }

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Memory: {self.verdict}, d = {self.d:z.3f} ± {self.se:.3f}>"

    def _workings(self) -> tuple[Adjusted, Judgement]:
        return self._series, self._judgement


_FORMATS = {"ΔBIC": "{:.1f}".format, "statistic": "{:.2f}".format}
# The way in for the package's own pictures.
workings_of = Memory._workings


def memory(y: SeriesLike, seasons: Seasons = None) -> Memory:
    """Whether a series has long memory, or only something that imitates it.

    Long memory competes with short memory, shifts of the level, trends and unit roots, by BIC on
    Whittle's likelihood. The verdict is "unclear" unless one hypothesis clearly wins. `seasons` are
    periods, whole or not: by default they are found, and `[]` says that there are none. Missing
    values and single outliers are allowed for.
    """
    observed = observe(y)
    span = trimmed(observed.values)
    values, index = observed.values[span], observed.index[span]
    if not values.size:
        check_varies(observed.values)
    if (present := int((~np.isnan(values)).sum())) < _SHORTEST:
        raise DataError(f"The series is too short: memory needs {_SHORTEST} values, not {present}.")
    check_varies(values)
    rounding = 1e-13 * np.nanmax(np.abs(values)) / np.nanstd(values)
    values = (values - np.nanmean(values)) / np.nanstd(values)
    if np.nanstd(values - line_through(values)) < max(rounding, 1e-9):
        raise DataError("The series is a straight line, so it has no dependence to estimate.")
    if _follows_a_rule(values):
        raise DataError(_NOISELESS)
    periods = periods_of(values, index) if seasons is None else given_periods(seasons)
    if periods and periods[-1] > values.size:
        raise DataError(
            f"The series is too short for the period {periods[-1]:g}: it has only {values.size:,} "
            "values. Leave that period out."
        )
    series = adjusted(values, periods, find_cycles=seasons is None or bool(periods))
    if seasons is None and series.outliers and not periods:  # They may have hidden a season.
        periods = periods_of(np.where(series.missing, np.nan, values), index)
        series = adjusted(values, periods, find_cycles=True) if periods else series
    if np.std(series.values - line_through(series.values)) < max(rounding, 1e-6):
        raise DataError(_NOISELESS)
    # A series that seldom changes says little, however long it is.
    changes = int(np.count_nonzero(np.diff(values[~np.isnan(values)])))
    judgement = judge(compare(series, periods), present, changes)
    return Memory(series, index, periods, judgement)


def _follows_a_rule(values: Floats) -> bool:
    """Whether a few values give the next exactly, as in polynomials, exponentials and sinusoids."""
    rows = sliding_window_view(np.diff(values[-10_000:]), 6)
    rows = rows[~np.isnan(rows).any(axis=1)]
    if np.count_nonzero(rows[:, -1]) < 20:
        return False
    weights = np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=1e-12)[0]
    return bool(np.abs(rows[:, -1] - rows[:, :-1] @ weights).max() < 1e-8 * np.abs(rows).mean())
