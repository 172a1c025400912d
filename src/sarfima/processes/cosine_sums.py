"""Sums of cos(lag · node), from weights at quadrature nodes to lags, and their transpose."""

from functools import cached_property
from typing import Any, Protocol, Self

import finufft
import numpy as np
from scipy import fft

from sarfima.kernels.types import Floats, Integers
from sarfima.processes.quadrature import NODES, Panels

# In nanoseconds: a node of the non-uniform FFT; and for each δ here, a pole, a lag and a cycle.
_A_NODE, _A_POLE, _A_LAG, _A_CYCLE = 100, 12, 0.15, 25


class CosineSums(Protocol):
    def to_lags(self, node_weights: Floats) -> Floats: ...

    def to_nodes(self, weights: Floats) -> Floats: ...


class TabulatedSums:
    """By a table of cosines. It is made by doubling, which rounds no worse than the phases do."""

    def __init__(self, nodes: Floats, size: int) -> None:
        powers, done = np.ones((size, nodes.size), complex), 1
        while done < size:
            more = min(done, size - done)
            np.multiply(powers[:more], np.exp(1j * done * nodes), out=powers[done : done + more])
            done += more
        self._cosines = np.ascontiguousarray(powers.real)

    def to_lags(self, node_weights: Floats) -> Floats:
        return self._cosines @ node_weights

    def to_nodes(self, weights: Floats) -> Floats:
        return weights @ self._cosines


class FastSums:
    """By a non-uniform FFT."""

    def __init__(self, nodes: Floats, size: int) -> None:
        self._nodes, self._size = nodes, size

    def to_lags(self, node_weights: Floats) -> Floats:
        return self._forward.execute(node_weights.astype(complex)).real[: self._size].copy()

    def to_nodes(self, weights: Floats) -> Floats:
        return self._backward.execute(np.pad(weights, (0, self._size)).astype(complex)).real

    @cached_property
    def _forward(self) -> Any:
        return self._planned(1)

    @cached_property
    def _backward(self) -> Any:
        return self._planned(2)

    def _planned(self, kind: int) -> Any:
        # finufft refuses a tolerance that rounding in the phases would not let it meet.
        tolerance, shape = max(1e-14, 1e-15 * self._size), (2 * self._size,)
        plan = finufft.Plan(kind, shape, eps=tolerance, modeord=1, nthreads=1, upsampfac=2.0)
        plan.setpts(self._nodes)
        return plan


class CycleSums:
    """For panels that repeat from one seasonal pole to the next.

    Write a node as 2πp / s + δ and a lag as sq + r. Their product's exponential is that of
    2πpr / s, times that of rδ, times that of sqδ. So the sum over p is an FFT, and that over δ a
    matrix product.
    """

    def __init__(
        self, places: tuple[Integers, Integers], offsets: Floats, period: int, size: int
    ) -> None:
        """`places` has each panel's p, and its row of `offsets`, which holds the δ of its nodes."""
        self._places, self._shape = places, (period, *offsets.shape)
        cycles, rests = np.divmod(np.arange(size) + period // 2, period)
        rests -= period // 2
        self._turns = np.exp(-1j * np.outer(np.arange(period // 2 + 1), offsets))
        fourier_terms = np.exp(1j * period * np.outer(np.arange(cycles[-1] + 1), offsets))
        # A negative r takes the transform at −r, and the conjugate wave.
        self._fourier_terms = np.vstack([fourier_terms, fourier_terms.conj()]).view(float)
        self._cells = np.abs(rests), cycles + len(fourier_terms) * (rests < 0)
        self._shares = np.where(2 * rests % period, 0.5, 1.0)

    @classmethod
    def of(cls, panels: Panels, period: int, size: int) -> Self | None:
        """None if the panels have so many shapes that a non-uniform FFT is faster."""
        each = _A_POLE * period + _A_LAG * size + _A_CYCLE * size / period
        if each > _A_NODE * period:
            return None
        # The cosine is even, so a panel that runs down from its anchor is mirrored about zero.
        starts, widths = panels.anchor * np.sign(panels.length), np.abs(panels.length)
        poles = np.round(starts * period / (2 * np.pi)).astype(int)
        starts -= poles * (2 * np.pi / period)
        _, first, shapes = np.unique((starts + 1j * widths).round(13), True, True)
        if each * first.size > _A_NODE * widths.size:
            return None
        offsets = starts[first, None] + widths[first, None] * NODES
        return cls((poles % period, shapes), offsets, period, size)

    def to_lags(self, node_weights: Floats) -> Floats:
        table = np.zeros(self._shape)
        table[self._places] = node_weights.reshape(-1, NODES.size)
        spectra = fft.rfft(table.reshape(len(table), -1), axis=0) * self._turns
        return (spectra.view(float) @ self._fourier_terms.T)[self._cells]

    def to_nodes(self, weights: Floats) -> Floats:
        table = np.zeros((len(self._turns), len(self._fourier_terms)))
        table[self._cells] = weights * self._shares
        spectra = (table @ self._fourier_terms).view(complex) * self._turns.conj()
        sums = fft.irfft(spectra, self._shape[0], axis=0, norm="forward")
        return sums.reshape(self._shape)[self._places].ravel()
