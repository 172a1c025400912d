"""The index of a saved fit, as JSON."""

from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.series.index import continued, regular_index


def check_index(index: pd.Index, record: dict[str, Any]) -> None:
    """Refuse to write a file that would come back with other times."""
    try:
        rebuilt = rebuild_index(record, index.size)
        same = rebuilt.size == index.size and all(continued(rebuilt, 9) == continued(index, 9))
    except (KeyError, TypeError, ValueError):
        same = False
    if not same:
        raise DataError(
            f"An index with the step {getattr(index, 'freq', None)} and zone "
            f"{getattr(index, 'tz', None)} cannot be saved. Fit the values on a plainer index."
        )


def describe_index(index: pd.Index) -> dict[str, Any]:
    record: dict[str, Any] = {"name": plain_label(index.name)}
    if isinstance(index, pd.RangeIndex):
        return record | {"kind": "range", "start": index.start, "step": index.step}
    if isinstance(index, pd.PeriodIndex):
        return record | {"kind": "periods", "ordinal": index[0].ordinal, "freq": index.freqstr}
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        # Every time is kept: pandas renames frequencies, and cannot parse all its own names.
        kind = "dates" if isinstance(index, pd.DatetimeIndex) else "durations"
        zone = getattr(index, "tz", None)
        return (
            record
            | {
                "kind": kind,
                "unit": index.unit,
                "zone": zone and _zone_name(zone),
                "ticks": index.asi8.tolist(),
                "freq": index.freqstr,
            }
            | _describe_calendar(index.freq)
        )
    return record | {"kind": "labels", "labels": [plain_label(label) for label in index]}


def _zone_name(zone: object) -> str:
    """dateutil's zones know only the path of their file."""
    return getattr(zone, "_filename", str(zone)).rpartition("zoneinfo/")[2]


def _describe_calendar(step: pd.DateOffset) -> dict[str, Any]:
    if not isinstance(step, pd.offsets.CustomBusinessDay):
        return {}
    holidays = [str(day) for day in step.calendar.holidays]
    weekmask = step.calendar.weekmask.astype(int).tolist()
    return {"business_days": {"n": step.n, "weekmask": weekmask, "holidays": holidays}}


def rebuild_index(record: dict[str, Any], size: int) -> pd.Index:
    name = record["name"]
    match record["kind"]:
        case "range":
            start, step = record["start"], record["step"]
            return pd.RangeIndex(start, start + size * step, step, name=name)
        case "periods":
            first = pd.Period(ordinal=record["ordinal"], freq=record["freq"])
            return pd.period_range(first, periods=size, name=name)
        case "dates" | "durations":
            code = "M" if record["kind"] == "dates" else "m"
            index = pd.Index(np.array(record["ticks"], f"{code}8[{record['unit']}]"), name=name)
            if record["zone"]:
                index = index.tz_localize("UTC").tz_convert(record["zone"])
            calendar = record.get("business_days")
            step = pd.offsets.CustomBusinessDay(**calendar) if calendar else record["freq"]
            try:
                return type(index)(index, freq=step)
            except ValueError:
                return regular_index(index)
    return pd.Index(record["labels"], name=name)


def plain_label(value: object) -> str | int | float | None:
    value = value.item() if isinstance(value, np.generic) else value
    return value if value is None or isinstance(value, str | int | float) else str(value)
