"""The periodogram, and which of its ordinates a spectral likelihood can use."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import fft

from sarfima.errors import DataError
from sarfima.kernels.types import Floats
from sarfima.series.values import SeriesLike, complete_values


class Periodograms(NamedTuple):
    """Of series of one length, a row each, at every multiple of 2π / n from 0 to π."""

    ordinates: Floats
    size: int
    excluded_frequencies: tuple[float, ...]  # frequencies whose Fourier terms were regressed away

    @classmethod
    def of(cls, rows: Floats, excluded_frequencies: tuple[float, ...] = ()) -> "Periodograms":
        return cls(power(rows, slice(None)), rows.shape[1], excluded_frequencies)


def periodogram(y: SeriesLike) -> pd.Series:
    """|Σ y_t e^(itω)|² / (2πn), indexed by the Fourier frequencies ω in (0, π), in radians."""
    values = complete_values(y, "The periodogram")
    if values.size < 3:
        raise DataError("The series is too short: a periodogram needs 3 values.")
    frequencies = fourier_frequencies(values.size)
    ordinates = power(values - values.mean(), slice(1, frequencies.size + 1))
    return pd.Series(ordinates, pd.Index(frequencies, name="frequency"), name="periodogram")


def fourier_frequencies(size: int) -> Floats:
    return np.arange(1.0, (size + 1) // 2) * (2 * np.pi / size)


def power(rows: Floats, chosen: slice | np.ndarray) -> Floats:
    """The periodogram of each row, at chosen multiples of 2π / n."""
    parts = np.ascontiguousarray(fft.rfft(rows)[..., chosen]).view(float)
    parts *= parts
    ordinates = parts[..., ::2] + parts[..., 1::2]
    ordinates *= 1 / (2 * np.pi * rows.shape[-1])
    return ordinates


def usable_ordinates(
    size: int, poles: Floats, excluded_frequencies: Floats, last: int | None = None
) -> tuple[slice | np.ndarray, Floats]:
    """The multiples of 2π / n from 1 to `last`, by default below π, and their frequencies.

    Left out are those on a pole, and the nearest to each Fourier term that was regressed away.
    """
    last = (size - 1) // 2 if last is None else last
    spacing = 2 * np.pi / size
    if not (poles.size or excluded_frequencies.size):
        return slice(1, last + 1), np.arange(1.0, last + 1) * spacing
    places, kept = poles / spacing, np.ones(size + 1, bool)
    nearest = places.round()
    dropped = np.concatenate(
        [nearest[np.abs(places - nearest) < 1e-6], (excluded_frequencies / spacing).round()]
    )
    kept[dropped.astype(int)] = kept[0] = False
    chosen = kept[: last + 1].nonzero()[0]
    return chosen, chosen.astype(np.float64) * spacing
