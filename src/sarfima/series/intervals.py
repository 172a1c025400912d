"""Intervals of the clock and the calendar."""

import datetime
import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sarfima.errors import DataError, ModelError
from sarfima.series.limits import MAX_LENGTH

DAY = 86_400
_MONDAY = 4 * DAY  # 5 January 1970
_SECONDS = {
    **dict.fromkeys(["s", "sec", "second"], 1),
    **dict.fromkeys(["min", "minute", "t"], 60),
    **dict.fromkeys(["h", "hr", "hour"], 3600),
    **dict.fromkeys(["d", "day"], DAY),
    **dict.fromkeys(["w", "week"], 7 * DAY),
}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
WINDOW = "--start and --end (start= and end= in Python)"


@dataclass(frozen=True)
class Interval:
    """A whole number of seconds or of months."""

    seconds: int = 0
    months: int = 0

    @classmethod
    def parse(cls, every: str | datetime.timedelta) -> "Interval":
        text = f"{every.total_seconds()}s" if isinstance(every, datetime.timedelta) else str(every)
        match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?)?\s*([a-z]+?)s?", text.strip().lower())
        if match:
            count, unit = float(match[1] or 1), match[2]
            seconds, months = count * _SECONDS.get(unit, 0), count * _MONTHS.get(unit, 0)
            if 0 < seconds + months == round(seconds + months) and seconds < 4e9 and months < 1300:
                return cls(round(seconds), round(months))
        raise ModelError(
            f"cannot read the interval {every!r}: write whole seconds or months, up to a century, "
            "as in 10s, 30min, 1h, 1day, 1week, 1month, 1quarter or 1year"
        )

    @property
    def grain(self) -> int:
        """Seconds that divide both the interval and the day: fine enough for any first day."""
        return math.gcd(self.seconds, DAY)

    def edges(self, first: int, last: int) -> pd.DatetimeIndex:
        """The starts of the intervals that hold two times, of all between, and of the next one.

        They count from the first day's midnight; weeks from its Monday, and months from January.
        """
        if self.months:
            low, high = np.array([first, last], "M8[s]").astype("M8[M]").astype(int) // self.months
            start = np.datetime64(int(low) * self.months, "M").astype("M8[s]")
            return pd.date_range(start, periods=high - low + 2, freq=f"{self.months}MS", unit="s")
        origin = first - (
            first % DAY if self.seconds % (7 * DAY) else (first - _MONDAY) % (7 * DAY)
        )
        origin += (first - origin) // self.seconds * self.seconds
        self.check_span(origin, last)
        return pd.date_range(
            time_of(origin),
            periods=(last - origin) // self.seconds + 2,
            freq=pd.Timedelta(self.seconds, "s"),
            unit="s",
        )

    def check_span(self, first: int, last: int) -> None:
        if self.seconds and (last - first) // self.seconds >= MAX_LENGTH:
            raise DataError(
                f"{time_of(first)} to {time_of(last)} is more than the limit of {MAX_LENGTH:,} "
                f"intervals; take a longer interval or, if a date is stray, set {WINDOW}"
            )


def time_of(seconds: int) -> pd.Timestamp:
    return pd.Timestamp(np.datetime64(int(seconds), "s"))
