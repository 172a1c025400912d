"""The series and origins that every forecaster is given."""

import numpy as np
import pandas as pd

from toolkit.series import load_series

_FIRST_SHARE = 0.6


def on_its_scale(series: pd.Series, periods: list[int]) -> pd.Series:
    """Seasonal series are forecast in logarithms, an empty interval at the least positive value."""
    return np.log(series.clip(lower=series[series > 0].min())) if periods else series


def prepare(job) -> tuple[pd.Series, list[int]]:
    series = on_its_scale(load_series(job.input.series), job.params.periods)
    first, last = int(_FIRST_SHARE * series.size), series.size - job.params.horizon
    return series, np.linspace(first, last, job.params.origins).round().astype(int).tolist()
