"""The local clock, which people's habits follow across a change to summer time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sarfima.kernels.types import Floats

_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Clock:
    """Evenly spaced instants from `start`, in a zone whose offset changes."""

    start: pd.Timestamp
    step: pd.Timedelta

    @classmethod
    def of(cls, index: pd.Index) -> "Clock | None":
        """None unless the steps are parts of a day, and the clock changes in or soon after them."""
        if getattr(index, "tz", None) is None or index.freq is None or index.size < 2:
            return None
        clock = cls(index[0], index[1] - index[0])
        if clock.step > _DAY / 2:
            return None
        months = np.arange(0, index.size + 365 * (_DAY / clock.step), 30 * (_DAY / clock.step))
        return clock if clock.lead(months.round()).any() else None

    def lead(self, times: np.ndarray) -> Floats:
        """How many steps the clock has been put forward since the start, at each time."""
        instants = self.start + pd.TimedeltaIndex(np.r_[0, times].astype(np.int64) * self.step)
        offsets = instants.tz_localize(None) - instants.tz_convert(None)
        return ((offsets[1:] - offsets[0]) / self.step).to_numpy()
