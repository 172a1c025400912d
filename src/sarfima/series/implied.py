"""The times that other labels suggest, so that a gap among them is not closed in silence."""

import re
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from sarfima.series.calendars import DAY, from_weeks
from sarfima.series.times import TIMED, are_numbers, are_years, as_times, first_text, unwrapped

_UNIT = r"(?:sec|second|min|minute|hr|hour|day|wk|week|month|quarter|yr|year|step)s?"
# A number of some unit of time: 3 days, 3h, P3D, Week 3 or FY1990.
COUNTED = re.compile(
    rf"^(?:(-?\d+(?:\.\d+)?) ?(?:{_UNIT}|ms|[shdw])|PT?(\d+)[SMHDWY]|(?:{_UNIT}|fy)[ _]?(\d+))$",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?$")
_DURATION = re.compile(r"-?\d+ days?,? \+?\d\d?:|-?P\d+DT\d")
_YEAR = r"(?P<year>(?:1[5-9]|2[01])\d\d)"
_YEARS_AND_PARTS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        r"^(?P<year>\d{4})[-_/: ]?(?P<kind>[HSQMW])(?P<part>\d\d?)$",
        rf"^(?P<kind>[HQW])(?P<part>\d\d?)[-/ ]{_YEAR}$",
        rf"^(?P<part>\d)(?P<kind>[HQ]) ?{_YEAR}$",
        rf"^{_YEAR}(?P<kind>)(?P<part>0[1-9]|1[0-2])$",
    )
]
# Forms of dates that pandas does not guess.
_FORMS = (
    *("%B %Y", "%b %Y", "%b-%Y", "%Y %b", "%m/%Y"),
    *("%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%d-%b-%y"),
)


def implied_times(labels: pd.Index) -> Iterator[pd.Index]:
    """Each way to read times from labels that `as_times` leaves alone, such as 03/04/2020."""
    if isinstance(labels, pd.MultiIndex):
        yield from _of_levels(labels)
        return
    labels = unwrapped(labels)
    if isinstance(labels, pd.IntervalIndex):
        if isinstance(starts := labels.left, TIMED):
            yield starts
    elif (kind := pd.api.types.infer_dtype(labels)) == "time":
        yield from _of_clocks(labels.astype(str))
    elif kind == "string":
        yield from _of_text(labels)


def _of_levels(labels: pd.MultiIndex) -> Iterator[pd.Index]:
    levels = [as_times(labels.get_level_values(k)) for k in range(labels.nlevels)]
    levels = [level for level in levels if level.nunique() > 1]
    # Dates that repeat are subdivided by another level, as by the hour.
    yield from (t for t in levels if (isinstance(t, TIMED) or are_years(t)) and t.is_unique)
    if len(levels) == 2 and are_years(levels[0]) and are_numbers(parts := levels[1]):
        if parts.isin(range(1, 54)).all():
            yield _by_year_and_part(*levels)
        if parts.isin(range(1, 54)).all() and parts.max() == 53:
            yield _by_year_and_week(*levels)


def _of_text(text: pd.Index) -> Iterator[pd.Index]:
    """Labels are only names unless nearly all have the first one's form."""
    first, text = first_text(text), text.str.strip()
    if _CLOCK.match(first):
        yield from _of_clocks(text + ":00" * (first.count(":") == 1))
    elif _DURATION.match(first):
        yield pd.to_timedelta(text, errors="coerce")
    elif COUNTED.match(first):
        counts = text.str.extract(COUNTED).astype(float).max(axis=1)
        # Counts that start again, as the weeks of several years, say nothing of gaps.
        if counts.is_unique and text.str.replace(r"-?[\d.]+|s$", "", regex=True).nunique() == 1:
            yield as_times(pd.Index(counts))
    elif form := next((form for form in _YEARS_AND_PARTS if form.match(first)), None):
        found = text.str.extract(form)
        years, parts = (pd.Index(found[name].astype(float)) for name in ("year", "part"))
        if years.isna().mean() < 0.1:
            weekly = found["kind"].str.upper().eq("W").all() and not years.hasnans
            yield (_by_year_and_week if weekly else _by_year_and_part)(years, parts)
    else:
        yield from _guessed_dates(text)


def _of_clocks(text: pd.Index) -> Iterator[pd.Index]:
    """Times of day may pass one midnight."""
    clock = pd.to_timedelta(text, errors="coerce")
    days = np.r_[0, (clock[1:] < clock[:-1]).cumsum().clip(max=1)]
    if text.is_unique:
        yield clock + pd.to_timedelta(days, unit="D")


def _by_year_and_part(years: pd.Index, parts: pd.Index) -> pd.Index:
    """Consecutive numbers for the quarters or months that occur in any year."""
    if years.nunique() == 1:
        return as_times(parts)
    codes, known = pd.factorize(parts, sort=True)
    return as_times(years * known.size + codes)


def _by_year_and_week(years: pd.Index, weeks: pd.Index) -> pd.Index:
    return pd.Index(from_weeks(years.to_numpy(np.int64), weeks.to_numpy(np.int64))[0] // DAY)


def _guessed_dates(text: pd.Index) -> Iterator[pd.DatetimeIndex]:
    if (first := first_text(text)).replace(".", "", 1).isdecimal():
        return
    with warnings.catch_warnings(action="ignore"):  # pandas remarks on the order of day and month
        guesses = {guess_datetime_format(first, dayfirst=order) or "" for order in (False, True)}
    forms = {*_FORMS, *(guess for guess in guesses if "%Y" in guess)}
    if text[:3].str[:3].is_unique:  # Jan-20 is a month, unless Jan-21 follows it.
        forms.add("%b-%y")
    for form in forms:
        read = partial(pd.to_datetime, format=form, errors="coerce", utc=True)
        if pd.notna(read(first)) and (dates := read(text)).isna().mean() < 0.1:
            if "%y" in form:  # Two digits do not tell the century.
                dates = dates.where(dates <= dates[-1], dates - pd.DateOffset(years=100))
            yield dates
