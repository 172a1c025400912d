"""Integer and fractional differences."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft

from sarfima.errors import ModelError
from sarfima.kernels.fractional import fractional_weights
from sarfima.kernels.types import Floats
from sarfima.series.arguments import finite_number, whole_number
from sarfima.series.limits import MAX_PERIOD
from sarfima.series.values import SeriesLike, consecutive_values

_LONGEST_WHOLE, _BLOCKS = 2**17, 16


def fracdiff(x: SeriesLike, d: float, period: int = 1) -> Any:
    """(1 − B^period)^d x, with zeros before the start. A negative d integrates.

    The mean is not removed. A Series gives a Series, and anything else an array. Times that the
    index skips, such as holidays, are not missing values: the rows are taken as consecutive.
    """
    d, period = finite_number("d", d), whole_number("period", period, 1, MAX_PERIOD)
    if abs(d) > 20:
        raise ModelError(f"d is {d:g}, past the limit of ±20.")
    values = consecutive_values(x, "fracdiff")
    # The whole part is exact by itself, and its growing weights would cost the transform digits.
    whole = round(d)
    if whole > 0:
        values = difference(np.r_[np.zeros(whole * period), values], {period: whole})
    if d != whole:
        weights = fractional_weights(d - whole, -(-values.size // period))
        values = convolve(values, weights, period)
    if whole < 0:
        values = undifference(values, {period: -whole})
    return pd.Series(values, x.index, name=x.name) if isinstance(x, pd.Series) else values


def convolve(values: Floats, weights: Floats, period: int = 1) -> Floats:
    """Filter the last axis by weights on the lags 0, period, 2 period, ..., from zeros."""
    *leading, length = values.shape
    cycles = np.swapaxes(_by_cycles(values, period), -1, -2)
    count = cycles.shape[-1]
    if count > _LONGEST_WHOLE and cycles.size == count:
        return _convolve_in_blocks(values.ravel(), weights.ravel()).reshape(values.shape)
    size = fft.next_fast_len(count + min(weights.shape[-1], count) - 1, real=True)
    spectrum = fft.rfft(cycles, size)
    spectrum *= fft.rfft(weights[..., None, :count], size)
    filtered = fft.irfft(spectrum, size, overwrite_x=True)[..., :count]
    return np.swapaxes(filtered, -1, -2).reshape(*leading, count * period)[..., :length]


def _convolve_in_blocks(values: Floats, weights: Floats) -> Floats:
    """Overlap and add. Several short transforms share vector registers, and fit the cache."""
    block = fft.next_fast_len(-(-values.size // _BLOCKS), real=True)
    spectra, gains = (fft.rfft(_by_cycles(own, block), 2 * block) for own in (values, weights))
    for k in range(len(spectra) - 1, -1, -1):
        spectra[k] = np.einsum("ij,ij->j", spectra[: k + 1], gains[k::-1])
    pieces = fft.irfft(spectra, 2 * block, overwrite_x=True)
    pieces[1:, :block] += pieces[:-1, block:]
    return pieces[:, :block].ravel()[: values.size]


def lags_lost(differences: Mapping[int, int]) -> int:
    return sum(period * order for period, order in differences.items())


def difference(values: Floats, differences: Mapping[int, int]) -> Floats:
    """Difference the last axis at each period, which shortens it by `lags_lost`."""
    for period, order in differences.items():
        for _ in range(order):
            values = values[..., period:] - values[..., :-period]
    return values


def undifference(
    changes: Floats, differences: Mapping[int, int], past: Floats | None = None
) -> Floats:
    """The values after `past`, or after zeros, whose differences are `changes`."""
    stages = []
    for period, order in differences.items():
        for _ in range(order):
            stages.append((period, None if past is None else past[..., -period:]))
            past = None if past is None else difference(past, {period: 1})
    for period, last_cycle in reversed(stages):
        cycles = _by_cycles(changes, period).cumsum(axis=-2)
        if last_cycle is not None:
            cycles += last_cycle[..., None, :]
        flat = cycles.reshape(*changes.shape[:-1], cycles.shape[-2] * period)
        changes = flat[..., : changes.shape[-1]]
    return changes


def _by_cycles(values: Floats, period: int) -> Floats:
    """The last axis as one row a cycle, padded with zeros."""
    *leading, length = values.shape
    if spare := -length % period:
        values = np.concatenate([values, np.zeros((*leading, spare))], axis=-1)
    return values.reshape(*leading, (length + spare) // period, period)
