"""What the labels of an index are, however they are stored: times, numbers, or only names."""

import re

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.series.zones import whole_days

DATED = pd.DatetimeIndex | pd.PeriodIndex
TIMED = DATED | pd.TimedeltaIndex

_NUMBERS = ("integer", "integer-na", "floating", "mixed-integer-float", "decimal")
_DATES = ("date", "datetime", "datetime64")
# Digits alone may be codes, unless they start with a likely year.
_ISO = re.compile(r"\d{4}([-/]\d\d?\b|\.\d\d?\.\d|\d{4}T)|(1[5-9]|2[01])\d\d(\d{4})?$")
_OFFSET = re.compile(r"(.{8,10}[T ][\d:.]+) ?(Z|[+-][\d:]+)")


def as_times(index: pd.Index) -> pd.Index:
    """Dates, periods and durations in pandas' own types, and numbers in NumPy's: integers if they
    are whole. Other labels come back as they are."""
    if isinstance(index, (TIMED, pd.MultiIndex)) or index.dtype == np.int64:
        return index
    labels = unwrapped(index)
    kind = pd.api.types.infer_dtype(labels.dropna() if labels.dtype == object else labels)
    if isinstance(labels, TIMED):
        times = labels
    elif kind in _NUMBERS:
        times = _numbers(labels)
    elif kind in _DATES:
        times = _dates(labels)
    elif kind in ("timedelta", "timedelta64"):
        times = pd.to_timedelta(labels)
    elif kind == "period" and len({period.freq for period in labels.dropna()}) == 1:
        times = pd.PeriodIndex(labels)
    elif (
        kind == "string"
        and _ISO.match(first_text(labels))
        and (read := from_iso(labels)) is not None
    ):
        times = read
    else:
        return index
    return times.rename(index.name)


def as_times_like(labels: pd.Index, index: pd.Index) -> pd.Index:
    """`as_times`, ready to be matched with an index. A period's date is its first instant."""
    times = as_times(labels)
    if not isinstance(times, DATED) or not isinstance(index, DATED):
        return times
    check_zones(times, index)
    if isinstance(index, pd.DatetimeIndex):
        return as_dates(times)
    return times.to_period(index.freq) if isinstance(times, pd.DatetimeIndex) else times


def as_dates(times: pd.Index) -> pd.Index:
    return times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times


def has_zone(times: pd.Index) -> bool:
    return getattr(times, "tz", None) is not None


def check_zones(times: pd.Index, other: pd.Index) -> None:
    if has_zone(times) != has_zone(other):
        raise DataError("The series and exog must both have a time zone, or neither.")


def are_numbers(times: pd.Index) -> bool:
    return times.dtype.kind in "if"


def are_years(times: pd.Index) -> bool:
    """Whether they are numbers that could be years."""
    return are_numbers(times) and 1500 <= times.min() <= times.max() < 2200


def from_iso(text: pd.Index) -> pd.DatetimeIndex | None:
    """Dates from text in ISO form, or None if it is in another."""
    codes, distinct = pd.factorize(text)
    distinct = [label.strip() for label in distinct.tolist()]
    parts = [_OFFSET.fullmatch(label) for label in distinct]
    offsets = {part and part[2] for part, label in zip(parts, distinct, strict=True) if label}
    try:
        dates = pd.to_datetime(distinct, format="ISO8601", utc=len(offsets) > 1)
    except ValueError:
        return None
    if len(offsets) > 1:
        _check_all_zoned(None not in offsets)
        local = pd.to_datetime([part and part[1] for part in parts], format="ISO8601")
        dates = _with_changing_offset(dates, local)
    return dates.take(codes, fill_value=pd.NaT)


def unwrapped(index: pd.Index) -> pd.Index:
    """Out of categories, and of the types of Arrow and of pandas' nullable and sparse arrays."""
    if isinstance(index, pd.CategoricalIndex) and index.categories.size:
        known = unwrapped(index.categories).take(index.codes)
        return known.where(index.codes >= 0) if index.hasnans else known
    if isinstance(index.dtype, np.dtype | pd.StringDtype | pd.IntervalDtype):
        return index
    if isinstance(index, TIMED):
        return index
    if index.dtype.kind in "iuf":
        return pd.Index(index.to_numpy(float, na_value=np.nan) if index.hasnans else index.tolist())
    if isinstance(index.dtype, pd.ArrowDtype) and index.dtype.kind in "mM":
        # Arrow gives a zoned time in UTC.
        times = pd.Index(index.array.__arrow_array__().to_numpy())
        zone = getattr(index.dtype.pyarrow_dtype, "tz", None)
        return times if zone is None else times.tz_localize("UTC").tz_convert(zone)
    return pd.Index(index.tolist(), dtype=object, tupleize_cols=False)


def _numbers(labels: pd.Index) -> pd.Index:
    if labels.inferred_type == "integer" and not labels.hasnans and abs(labels).max() < 2**63:
        return labels.astype(np.int64)
    values = labels.to_numpy(float, na_value=np.nan)
    whole = (np.abs(values) < 2**63).all() and not (values % 1).any()
    return pd.Index(values.astype(np.int64) if whole else values)


def _dates(labels: pd.Index) -> pd.DatetimeIndex:
    known = labels.dropna()
    zones = [getattr(time, "tzinfo", None) for time in known]
    # pytz has an object for each offset of one zone.
    if len({str(zone) for zone in zones}) <= 1:
        return pd.to_datetime(labels)
    _check_all_zoned(None not in zones)
    local = pd.to_datetime([None if pd.isna(t) else t.replace(tzinfo=None) for t in labels])
    return _with_changing_offset(pd.to_datetime(labels, utc=True), local)


def _with_changing_offset(instants: pd.DatetimeIndex, local: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Offsets name no zone, so the times are kept in UTC, unless they mark whole local days."""
    return local if whole_days(local.dropna()) and not whole_days(instants.dropna()) else instants


def _check_all_zoned(all_zoned: bool) -> None:
    if not all_zoned:
        raise DataError("Only some of the times have a time zone. Give them all one, or none.")


def first_text(text: pd.Index) -> str:
    return next((label.strip() for label in text if isinstance(label, str)), "")
