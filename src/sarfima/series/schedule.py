"""Times that a series never has: Sundays, nights, or the months of winter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.series.zones import dates_from, wall_clock

_DAY = pd.Timedelta(days=1)
_WEEKDAYS = np.array(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"])
# So many absences in a row are no accident.
_LEAST_CYCLES = 3


@dataclass(frozen=True)
class Schedule:
    """The slots of a calendar cycle at which a series has values.

    Attributes:
        step: From one slot to the next.
        unit: The cycle, in words: "a day", "a week" or "a year".
        cycle: Its number of slots.
        kept: Those with values, as `slots` numbers them.
    """

    step: pd.DateOffset
    unit: str
    cycle: int
    kept: tuple[int, ...]

    @classmethod
    def of(cls, times: pd.Index) -> "Schedule | None":
        """From the times that have values. None if no slot is absent cycle after cycle."""
        if not isinstance(times, pd.DatetimeIndex) or times.size < 2 * _LEAST_CYCLES:
            return None
        for step, unit, cycle in _cycles(times):
            schedule = cls(step, unit, cycle, ())
            grid = dates_from(times, 0, step, last=times[-1])
            if grid.size < (_LEAST_CYCLES - 1) * cycle + 2 or not times.isin(grid).all():
                continue
            kept = np.unique(schedule.slots(times))
            chances = np.bincount(schedule.slots(grid), minlength=cycle)
            # Gaps at random, or one long one, would seldom empty any slot.
            absent = 1 - (times.size - kept.size) / max(chances[kept].sum() - kept.size, 1)
            fewest = np.delete(chances, kept).min(initial=grid.size)
            if 1 < kept.size < cycle and fewest > 1 and cycle * absent**fewest < 0.01:
                return cls(step, unit, cycle, tuple(kept.tolist()))
        return None

    def slots(self, times: pd.DatetimeIndex) -> np.ndarray:
        """The place of each time in the cycle, by the local clock."""
        if self.unit == "a year":
            return (times.month.to_numpy() - 1) * self.cycle // 12
        local = times.tz_localize(None)
        days = ((local - local.normalize()) / _DAY).to_numpy()
        turns = days if self.unit == "a day" else (days + local.day_of_week.to_numpy()) / 7
        return (turns * self.cycle + 1e-6).astype(int)

    def between(self, times: pd.DatetimeIndex, position: int, last: pd.Timestamp) -> pd.Index:
        """The kept slots from the first or last of some times."""
        if (self.unit, self.cycle) == ("a week", 7):
            days = pd.offsets.CustomBusinessDay(weekmask=" ".join(_WEEKDAYS[list(self.kept)]))
            return dates_from(times, position, days, last=last)
        grid = dates_from(times, position, self.step, last=last)
        return pd.DatetimeIndex(grid[np.isin(self.slots(grid), self.kept)], freq=None)

    def after(self, times: pd.DatetimeIndex, steps: int) -> pd.DatetimeIndex:
        slots = (steps // len(self.kept) + 2) * self.cycle
        last = dates_from(times, -1, self.step * slots, size=2)[-1]
        return self.between(times, -1, last)[1 : steps + 1]

    def periods(self) -> dict[str, int]:
        """The numbers of kept slots in the calendar's cycles, where those are steady."""
        count = len(self.kept)
        if self.unit != "a week":
            return {self.unit: count} | ({"a week": 7 * count} if self.unit == "a day" else {})
        daily = set(np.bincount(np.array(self.kept) * 7 // self.cycle).tolist()) - {0}
        steady = len(daily) == 1 and 1 < max(daily) < count
        return ({"a day": max(daily)} if steady else {}) | {"a week": count}

    def shortened(self, period: float) -> float:
        """A period of the calendar's, counted in the slots that are kept."""
        if self.unit == "a week" and period * 7 == self.cycle:
            return self.periods().get("a day", len(self.kept))
        whole = period % self.cycle == 0 or period % 1 != 0 or period > 51 * self.cycle
        return period * len(self.kept) / self.cycle if whole else period


def schedule_of(index: pd.Index) -> Schedule | None:
    """The schedule that `Schedule.between` made an index from, where pandas has no step for it."""
    return Schedule.of(index) if getattr(index, "freq", True) is None else None


def steps_apart(schedule: Schedule, index: pd.DatetimeIndex, other: pd.DatetimeIndex) -> int:
    if (index.tz is None) != (other.tz is None):
        raise DataError("The new series' times and the fit's must both have a time zone, or none.")
    other = other if index.tz is None else other.tz_convert(index.tz)
    if index[0] <= other[0]:
        return schedule.between(index, 0, other[0]).size - 1
    return 1 - schedule.between(other, 0, index[0]).size


def _cycles(times: pd.DatetimeIndex) -> list[tuple[pd.DateOffset, str, int]]:
    """The step of the times, with each cycle that it divides. A week holds a day's absences too."""
    local = wall_clock(times)
    if (shortest := (local[1:] - local[:-1]).min()) >= 28 * _DAY:
        months = int(np.gcd.reduce(np.diff(local.year * 12 + local.month)))
        kind = pd.offsets.MonthEnd if local.is_month_end.all() else pd.offsets.MonthBegin
        return [(kind(months), "a year", 12 // months)] if months in (1, 2, 3) else []
    if shortest == _DAY:
        return [(pd.offsets.Day(), "a week", 7)]
    shortest = (times[1:] - times[:-1]).min()
    if shortest < pd.Timedelta(minutes=1) or _DAY % shortest:
        return []
    step, daily = pd.tseries.frequencies.to_offset(shortest), _DAY // shortest
    every_day = np.unique(local.day_of_week).size == 7
    days, weeks = (step, "a day", daily), (step, "a week", 7 * daily)
    return [weeks, days] if every_day else [weeks]
