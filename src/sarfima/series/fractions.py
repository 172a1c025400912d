"""Fractional labels, such as decimal years, that are evenly spaced within their rounding."""

import numpy as np
import pandas as pd

from sarfima.kernels.types import Floats, Integers
from sarfima.series.times import are_years

# Rounded more coarsely than this share of a step, even labels look like finer ones with gaps.
_COARSEST = 0.6
_DAY = 1 / 365.25


def even_fractions(labels: pd.Index, most: int) -> tuple[pd.Index, Integers] | None:
    """The even grid, of at most so many labels, that holds some rising ones, and their places."""
    values = labels.to_numpy()
    if not np.isfinite(values).all():
        return None
    steps, noise = np.diff(values), _noise(values)
    for counts in (np.ones(steps.size), _step_counts(steps)):
        positions = np.r_[0, counts.cumsum()]
        step = (values[-1] - values[0]) / positions[-1]
        # Uneven labels, once rounded, lie on the grid of their last digit, but seldom side by side.
        if np.median(counts) > 1 or positions[-1] >= most:
            continue
        # Leap years and the lengths of months make the steps of decimal years a little uneven.
        calendar = are_years(labels) * (3 * _DAY if step > 27 * _DAY else counts * step / 300)
        for rounding in (0.0, *_roundings(values, noise)):
            slack = min(rounding + noise, _COARSEST * step) + 1e-6 * step
            if rounding > _COARSEST * step:
                continue
            if (np.abs(steps - counts * step) > slack + calendar).any():
                continue
            # Errors of rounding do not add up from step to step.
            drift = np.ptp(values - step * positions)
            if not rounding or drift <= 2 * slack + are_years(labels) * 6 * _DAY:
                rows = positions.astype(np.int64)
                return _filled(labels, rows, rounding), rows
    return None


def _filled(labels: pd.Index, rows: Integers, rounding: float) -> pd.Index:
    """The labels with those that they skip, rounded alike so that the whole is even too."""
    if rows[-1] < labels.size:
        return labels
    values, places = labels.to_numpy(), np.arange(rows[-1] + 1)
    if rounding and not are_years(labels):
        grid = np.polynomial.Polynomial.fit(rows, values, 1)(places)
    else:
        grid = np.interp(places, rows, values)
    decimals = round(-np.log10(rounding)) if rounding else _decimals(values, _noise(values))
    grid = grid if decimals is None else grid.round(decimals)
    grid = grid.astype(np.float32).astype(float) if _are_single(values) else grid
    grid[rows] = values
    return pd.Index(grid, name=labels.name)


def _step_counts(steps: Floats) -> Floats:
    """How many of the shortest step each is."""
    shortest = steps[steps < 1.6 * steps.min()].mean()
    return np.round(steps / shortest)


def _are_single(values: Floats) -> bool:
    """Whether they may have been stored in single precision."""
    return bool(np.abs(values).max() < 1e38 and (values.astype(np.float32) == values).all())


def _noise(values: Floats) -> float:
    """The error of floating point."""
    largest = np.abs(values).max()
    return float(
        2 * np.spacing(np.float32(largest)) if _are_single(values) else 4 * np.spacing(largest)
    )


def _decimals(values: Floats, noise: float | Floats) -> int | None:
    return next((k for k in range(13) if (np.abs(values.round(k) - values) <= noise).all()), None)


def _roundings(values: Floats, noise: float) -> list[float]:
    """The last digit's worth, if the values were cut to so many decimals or significant digits."""
    scales = 10 ** np.floor(np.log10(np.abs(values) + (values == 0)))
    fixed, leading = _decimals(values, noise), _decimals(values / scales, noise / scales)
    found = ((1.0, fixed), (scales.max(), leading))
    return [scale / 10**decimals for scale, decimals in found if decimals is not None]
