"""Least-squares lines, seasonal means and sinusoids."""

import numpy as np

from sarfima.kernels.types import Floats


def line_through(values: Floats) -> Floats:
    """The least-squares line through the values that are present."""
    present = ~np.isnan(values)
    times = np.arange(values.size) - np.flatnonzero(present).mean()
    known, level = times[present], values[present].mean()
    return level + times * (known @ (values[present] - level) / (known @ known))


def seasonal_means(values: Floats, period: float) -> Floats:
    """At each time, the mean of the values present at the same point of the cycle."""
    phase, present = (np.arange(values.size) % period).astype(int), ~np.isnan(values)
    totals = np.bincount(phase, np.where(present, values, 0))
    return (totals / np.bincount(phase, present).clip(1))[phase]


def remove_sinusoids(values: Floats, frequencies: Floats) -> Floats:
    """The values less sinusoids of these frequencies, fitted beside a line to those present."""
    present = ~np.isnan(values)
    times = np.flatnonzero(present)
    angles = 2 * np.pi * np.outer(frequencies, times)
    design = np.vstack([np.ones(times.size), times / values.size, np.cos(angles), np.sin(angles)])
    sizes = np.linalg.lstsq(design @ design.T, design @ values[present], rcond=1e-10)[0]
    rest = values.copy()
    rest[present] -= sizes[2:] @ design[2:]
    return rest
