"""The values that the application models."""

import sys

import numpy as np
import pandas as pd


def transformed(series: pd.Series, transform: str) -> pd.Series:
    """An empty interval has no logarithm, and takes the least positive value of the series."""
    if transform != "log":
        return series
    if (series < 0).any():
        sys.exit("The series has negative values. Give its application `transform: none`.")
    return np.log(series.mask(series == 0, series[series > 0].min()))
