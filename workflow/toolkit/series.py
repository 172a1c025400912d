"""The files under results/series/: values, beside their local times if they have any."""

from pathlib import Path

import pandas as pd


def save_series(series: pd.Series, path: Path) -> None:
    frame = pd.DataFrame({"value": series.to_numpy(float)})
    index = (
        series.index.to_timestamp() if isinstance(series.index, pd.PeriodIndex) else series.index
    )
    if isinstance(index, pd.DatetimeIndex):
        # One offset from UTC throughout keeps the times regular over a clock change.
        frame.insert(0, "time", index[0].tz_localize(None) + (index - index[0]))
    frame.to_csv(path, index=False)


def load_series(path: Path) -> pd.Series:
    frame = pd.read_csv(path, skip_blank_lines=False)
    if "time" in frame:
        frame.index = pd.DatetimeIndex(frame["time"], freq="infer")
    return frame["value"]
