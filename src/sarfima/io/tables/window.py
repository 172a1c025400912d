"""The part of a series from `start` up to, but not including, `end`."""

import datetime
import re

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError, ModelError
from sarfima.io.tables.options import Moment, ReadOptions
from sarfima.series.intervals import WINDOW


def inside(labels: pd.Index, options: ReadOptions) -> np.ndarray:
    """Which times are kept. A time without a zone is on the series' own clock."""
    kept = np.ones(len(labels), bool)
    if options.start is None and options.end is None:
        return kept
    read = _as_time if isinstance(labels, pd.DatetimeIndex) else _as_number
    start, end = (None if given is None else read(given) for given in (options.start, options.end))
    if start is not None:
        kept &= _comparable(labels, start) >= start
    if end is not None:
        kept &= _comparable(labels, end) < end
    if not kept.any():
        raise FileFormatError(
            f"no time lies between {WINDOW}; the series runs from {shown(labels.min())} to "
            f"{shown(labels.max())}, and the end is excluded"
        )
    return kept


def moment(time: Moment) -> pd.Timestamp | None:
    """A date or an ISO time, in any year. None for anything else."""
    if isinstance(time, datetime.date):
        return None if time is pd.NaT else pd.Timestamp(time)
    text = str(time).strip()
    try:
        if re.fullmatch(r"\d{4}(?:-\d\d)?", text):
            return pd.Timestamp(np.datetime64(text, "s"))
        return pd.Timestamp(datetime.datetime.fromisoformat(text))
    except ValueError:
        stamp = pd.to_datetime(text, format="ISO8601", errors="coerce")
        return None if stamp is pd.NaT else stamp


def shown(label: pd.Timestamp | float) -> str:
    return f"{label:.12g}" if isinstance(label, float) else str(label).removesuffix(" 00:00:00")


def _as_time(given: Moment) -> pd.Timestamp:
    if (time := moment(given)) is None:
        raise ModelError(
            f"cannot read the time {given!r} of {WINDOW}: write it as 1995, 1995-06-01 or "
            "1995-06-01T12:00"
        )
    return time


def _as_number(given: Moment) -> float:
    """A year or a position. New Year's Day stands for its year."""
    text = re.sub(r"^(\d{4})-01(?:-01(?:[T ]00:00(?::00)?)?)?$", r"\1", str(given).strip())
    if not re.fullmatch(r"-?\d{1,18}(?:\.\d+)?", text):
        raise ModelError(
            f"the series has no dates, so {WINDOW} are numbers like its times (years, or "
            f"positions from 0), not {given!r}"
        )
    return float(text)


def _comparable(labels: pd.Index, bound: pd.Timestamp | float) -> pd.Index:
    if not isinstance(bound, pd.Timestamp):
        return labels
    if bound.tz is None:
        return labels.tz_localize(None)
    if labels.tz is None:
        raise ModelError(f"the series' times have no zone, so write {WINDOW} without one")
    return labels
