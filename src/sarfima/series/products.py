"""Sums of lagged products, by FFT."""

import numpy as np
from scipy import fft

from sarfima.kernels.types import Floats


def lag_products(rows: Floats) -> Floats:
    """Σ_t x_t x_(t+k) at each lag k, summed over the rows."""
    size = rows.shape[1]
    padded, block = fft.next_fast_len(2 * size - 1, real=True), max(1, 2**18 // size)
    power = np.zeros(padded // 2 + 1)
    for first in range(0, len(rows), block):
        spectra = fft.rfft(rows[first : first + block], padded)
        power += (spectra.real**2 + spectra.imag**2).sum(axis=0)
    return fft.irfft(power, padded)[:size]


def cross_products(left: Floats, right: Floats) -> Floats:
    """The mean of Σ_t x_t y_(t+k) and Σ_t y_t x_(t+k), at each lag k."""
    padded = fft.next_fast_len(2 * left.size - 1, real=True)
    product = fft.rfft(left, padded).conj() * fft.rfft(right, padded)
    return fft.irfft(product.real, padded)[: left.size]


def correlate(values: Floats, patterns: Floats) -> Floats:
    """Σ_j pattern_j values_(t+j), at each t. Either argument may have several rows."""
    padded = fft.next_fast_len(2 * values.shape[-1], real=True)
    product = fft.rfft(values, padded) * fft.rfft(patterns, padded).conj()
    return fft.irfft(product, padded)[..., : values.shape[-1]]
