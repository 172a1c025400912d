"""Exact simulation of a Gaussian process."""

import math
from typing import TYPE_CHECKING

import numpy as np
from scipy import fft

from sarfima.errors import ModelError
from sarfima.kernels.innovations import colour
from sarfima.kernels.types import Floats, Seed
from sarfima.processes.covariance import Covariances
from sarfima.processes.filters import undifference
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_CELLS, MAX_LENGTH

if TYPE_CHECKING:
    from sarfima.processes.process import Process

_LONGEST_RECURSION = 300_000


def simulate(process: "Process", n: int, size: int | None, rng: Seed) -> Floats:
    """Circulant embedding (Davies and Harte, 1987) or, failing that, the innovations algorithm."""
    n = whole_number("n", n, 1, MAX_LENGTH)
    count = 1 if size is None else whole_number("size", size, 1, MAX_CELLS // n)
    generator = make_generator(rng)
    eigenvalues = _embed(process, n)
    if eigenvalues is not None:
        series = _from_circulant(eigenvalues, n, count, generator)
    elif n <= _LONGEST_RECURSION:
        series = colour(process.acvf(n - 1), generator.standard_normal((count, n)))
    else:
        raise ModelError(
            "This process has no circulant embedding, and the exact alternative is limited to "
            f"{_LONGEST_RECURSION:,} values. Simulate fewer."
        )
    series = undifference(series, process.model.differences)
    return series[0] if size is None else series


def make_generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ModelError(f"rng must be a whole number ≥ 0 or a Generator, not {rng!r}.") from None


def _embed(process: "Process", n: int) -> Floats | None:
    """The eigenvalues of a circulant covariance matrix that begins with the process's."""
    # Seasonal covariances wrap round smoothly only after whole cycles.
    cycle = math.lcm(*process.model.factor_periods)
    cycle = cycle if cycle <= 4 * n else 1
    for growth in (1, 2, 8):
        half = cycle * fft.next_fast_len(-(-growth * n // cycle), real=True)
        if half > MAX_LENGTH and growth > 1:
            break
        eigenvalues = fft.dct(
            process.sigma2 * Covariances(process.model, half + 1)(process.shape_values), type=1
        )
        if eigenvalues.min() >= 0:
            return eigenvalues
    return None


def _from_circulant(
    eigenvalues: Floats, n: int, count: int, generator: np.random.Generator
) -> Floats:
    half = eigenvalues.size - 1
    amplitudes = np.sqrt(half * eigenvalues)
    amplitudes[[0, -1]] *= np.sqrt(2)
    series, block = np.empty((count, n)), max(1, 2**17 // half)
    for first in range(0, count, block):
        rows = series[first : first + block]
        noise = generator.standard_normal((len(rows), 2 * half + 2)).view(complex)
        noise *= amplitudes
        rows[:] = fft.irfft(noise, 2 * half, overwrite_x=True)[:, :n]
    return series
