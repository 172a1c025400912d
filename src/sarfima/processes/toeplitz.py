"""The covariance matrix of a stationary series: determinant, inverse and innovations.

Time is O(n log² n) and memory O(n), by the superfast Schur algorithm (Ammar and Gragg, 1988):
the lattice's first half acts on its second as a pair of polynomials, which FFTs apply.
"""

from functools import cached_property

import numpy as np
from scipy import fft

from sarfima.errors import ModelError
from sarfima.kernels.innovations import lattice, transfer
from sarfima.kernels.types import Floats

# Up to this many steps the plain recursion beats splitting them.
_LEAF = 1000


class SingularCovarianceError(ModelError):
    """Rounding has made a covariance matrix lose its positive definiteness."""


class Toeplitz:
    """The matrix with these autocovariances in its first row.

    Attributes:
        variances: Of the one-step prediction error at each time.
        predictor: The filter that gives the last of those errors, starting with 1.
        innovations: The errors of each row of `data`.
    """

    def __init__(self, acvf: Floats, data: Floats | None = None, leaf: int = _LEAF) -> None:
        self.acvf = acvf
        self.size = size = acvf.size
        # With only seasonal terms the series is `stride` independent ones, interleaved.
        stride = 1 if size < 2 or acvf[1] else int(np.gcd.reduce(np.flatnonzero(acvf))) or size
        cycles = -(-size // stride)
        rows = acvf[None, ::stride]
        if data is not None:
            padded = np.pad(data, ((0, 0), (0, cycles * stride - size)))
            interleaved = padded.reshape(-1, cycles, stride).swapaxes(1, 2)
            rows = np.vstack([rows, interleaved.reshape(-1, cycles)])

        reflections, errors, polynomials = _schur(rows, leaf)
        if not (acvf[0] > 0 and np.all(np.abs(reflections) < 1)):
            raise SingularCovarianceError(
                "The process is too close to non-stationary for its covariance matrix to be "
                "factored. Use an integer difference (r or R) in place of a root or memory near "
                "its bound."
            )
        self._stride, self._reflections = stride, reflections
        shrinkage = np.concatenate([acvf[:1], 1 - reflections**2])
        self.variances = shrinkage.cumprod().repeat(stride)[:size]
        self.predictor = np.zeros(size)
        own = self.predictor[::stride]
        own[: polynomials.shape[1]] = polynomials[0, :cycles]
        own[1:] += polynomials[1, : cycles - 1]
        merged = errors[1:].reshape(-1, stride, cycles).swapaxes(1, 2)
        self.innovations = merged.reshape(-1, cycles * stride)[:, :size]

    @property
    def log_determinant(self) -> float:
        return float(np.log(self.variances).sum())

    @property
    def reflections(self) -> Floats:
        """The partial autocorrelations, from lag 1."""
        reflections = np.zeros(self.size - 1)
        reflections[self._stride - 1 :: self._stride] = self._reflections
        return reflections

    def solve(self, rows: Floats) -> Floats:
        """Each row times the inverse, by the formula of Gohberg and Semencul (1972)."""
        # A block stays in the processor's cache, and the FFT takes rows in pairs.
        solved, block = np.empty(rows.shape), max(2**16 // self.size, 1 + (self.size < 2**17))
        for first in range(0, len(rows), block):
            spectra = fft.rfft(rows[first : first + block], self._padded)[:, None]
            inner = fft.irfft(spectra * self._generators.conj(), self._padded)
            inner[..., self.size :] = 0.0
            outer = fft.rfft(inner)
            outer *= self._generators
            product = fft.irfft(outer[:, 0] - outer[:, 1], self._padded)
            solved[first : first + block] = product[:, : self.size] / self.variances[-1]
        return solved

    def inverse_diagonal_sums(self) -> Floats:
        """The sum of each diagonal of the inverse, from the main one out."""
        lags, spectrum = np.arange(self.size), self._generators[0]
        ramped = fft.rfft(lags * self.predictor, self._padded)
        sums = fft.irfft([spectrum.conj() * spectrum, ramped.conj() * spectrum], self._padded)
        plain, weighted = sums[:, : self.size]
        return ((self.size - lags) * plain - 2 * weighted) / self.variances[-1]

    @cached_property
    def _padded(self) -> int:
        return fft.next_fast_len(2 * self.size - 1, real=True)

    @cached_property
    def _generators(self) -> np.ndarray:
        mirrored = np.concatenate([[0.0], self.predictor[:0:-1]])
        return fft.rfft([self.predictor, mirrored], self._padded)


def one_step_errors(acvf: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A complete series' innovations and their variances. A short one needs only the lattice."""
    if 1 < values.size <= _LEAF:
        pairs, reflections = np.column_stack([acvf, values]), np.empty(values.size - 1)
        lattice(pairs[1:].reshape(-1), pairs[:-1].flatten(), 2, reflections)
        if acvf[0] > 0 and np.abs(reflections).max() < 1:
            return pairs[:, 1], np.concatenate([acvf[:1], 1 - reflections**2]).cumprod()
    matrix = Toeplitz(acvf, values[None])
    return matrix.innovations[0], matrix.variances


def _schur(rows: Floats, leaf: int) -> tuple[Floats, Floats, Floats]:
    """The reflections, each row's innovations, and the polynomials of the whole lattice."""
    steps = rows.shape[1] - 1
    halvings = max(0, -(-steps // leaf) - 1).bit_length()
    span = fft.next_fast_len(-(-steps >> halvings), real=True) << halvings if halvings else steps
    state = np.zeros((2, len(rows), max(span, 1)))
    state[0, :, :steps], state[1, :, :steps] = rows[:, 1:], rows[:, :-1]
    reflections, errors = np.empty(steps), rows.copy()
    with np.errstate(all="ignore"):
        polynomials = _descend(state, halvings, reflections, errors[:, 1:])
    return reflections, errors, polynomials


def _descend(state: Floats, halvings: int, reflections: Floats, errors: Floats) -> Floats:
    span, half = state.shape[2], state.shape[2] // 2
    if not halvings:
        width = state.shape[1]
        forward, backward = state.swapaxes(1, 2).copy().reshape(2, -1)
        lattice(forward, backward, width, reflections)
        errors[:] = forward.reshape(span, width).T[:, : reflections.size]
        return transfer(reflections, span)
    first = _descend(state[..., :half], halvings - 1, reflections[:half], errors[:, :half])
    if reflections.size <= half:
        return np.pad(first, ((0, 0), (0, half)))

    # The backward polynomials mirror P and Q, so their spectra are conjugates, delayed by half.
    p, q = fft.rfft(first, span)
    p_mirror, q_mirror = p.conj(), q.conj()
    p_mirror[1::2] *= -1
    q_mirror[1::2] *= -1
    forward, backward = spectra = fft.rfft(state)
    spectra[0], spectra[1] = p * forward + q * backward, q_mirror * forward + p_mirror * backward
    later = fft.irfft(spectra, span, overwrite_x=True)[..., half:]
    second = _descend(later, halvings - 1, reflections[half:], errors[:, half:])
    p_later, q_later = spectra = fft.rfft(second, span)
    spectra[0], spectra[1] = p_later * p + q_later * q_mirror, p_later * q + q_later * p_mirror
    return fft.irfft(spectra, span, overwrite_x=True)
