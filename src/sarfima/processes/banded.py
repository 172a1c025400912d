"""Positive definite matrices whose entries lie in blocks on and beside the diagonal.

A dense matrix is the case of one block. Only lower triangles are kept, and all work is in place.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import blas, lapack

from sarfima.kernels.precision import Places
from sarfima.kernels.types import Floats, Integers

_SMALLEST = 48  # below this size, a block costs more in calls than in arithmetic


def block_edges(firsts: Integers, lasts: Integers, reach: int) -> Integers:
    """Blocks of unknowns such that those within `reach` of each other are in neighbouring ones.

    An unknown spans the times from its entry in `firsts` to that in `lasts`.
    """
    count = firsts.size
    needs = np.searchsorted(firsts, lasts + reach, side="right")
    edges = [0, min(max(int(needs[0]), _SMALLEST), count)]
    while edges[-1] < count:
        edges.append(min(max(int(needs[edges[-1] - 1]), edges[-1] + _SMALLEST), count))
    return np.array(edges)


class Banded:
    """Zeros at first. Fill `cells`, then `factor`, and last of all `invert`."""

    def __init__(self, edges: Integers) -> None:
        self.spans = [slice(*pair) for pair in pairwise(edges.tolist())]
        sizes = np.diff(edges)
        below = np.r_[sizes[1:], 0]
        starts = np.r_[0, np.column_stack([sizes * sizes, sizes * below]).cumsum()]
        self.cells = np.zeros(starts[-1])
        parts = np.split(self.cells, starts[1:-1])
        self._own = [part.reshape(n, n).T for part, n in zip(parts[::2], sizes, strict=True)]
        self._below = [part.reshape(n, -1).T for part, n in zip(parts[1:-1:2], sizes, strict=False)]
        block = np.arange(sizes.size).repeat(sizes)
        first, split = edges[:-1][block], edges[1:][block]
        within = np.arange(edges[-1]) - first
        near = starts[:-1:2][block] + within * sizes[block] - first
        self.places = Places(split, near, starts[1::2][block] + within * below[block] - split)

    def diagonal(self, offset: int = 0) -> Floats:
        """The main diagonal, or with `offset` 1 the next."""
        columns = np.arange(offset, self.places.split.size)
        split, near, far = (part[: columns.size] for part in self.places)
        return self.cells[np.where(columns < split, near, far) + columns]

    def factor(self) -> bool:
        """Become the Cholesky factor L. False if the matrix is not positive definite."""
        for k, own in enumerate(self._own):
            if k:
                blas.dsyrk(-1.0, self._below[k - 1], 1.0, own, lower=1, overwrite_c=1)
            if lapack.dpotrf(own, lower=1, clean=0, overwrite_a=1)[1]:
                return False
            if k < len(self._below):
                blas.dtrsm(1.0, own, self._below[k], side=1, lower=1, trans_a=1, overwrite_b=1)
        return True

    def whiten(self, rows: Floats) -> Floats:
        """L⁻¹ times each row. Short rows stand for their last entries, after zeros."""
        result, absent = np.array(rows, order="F"), self.spans[-1].stop - rows.shape[1]
        before, skipped = slice(0, 0), 0
        for k, span in enumerate(self.spans):
            if span.stop > absent:
                own = slice(before.stop, span.stop - absent)
                if before.stop:
                    result[:, own] -= result[:, before] @ self._below[k - 1][:, skipped:].T
                skipped = max(absent - span.start, 0)
                triangle = self._own[k][skipped:, skipped:]
                result[:, own] = blas.dtrsm(
                    1.0, triangle, result[:, own], side=1, lower=1, trans_a=1
                )
                before = own
        return result

    def colour(self, rows: Floats) -> Floats:
        """L⁻ᵀ times each row, which gives white noise the inverse matrix as its covariance."""
        result = np.array(rows, order="F")
        for k, span in reversed(list(enumerate(self.spans))):
            if k < len(self._below):
                result[:, span] -= result[:, self.spans[k + 1]] @ self._below[k]
            result[:, span] = blas.dtrsm(1.0, self._own[k], result[:, span], side=1, lower=1)
        return result

    def solve(self, rows: Floats) -> Floats:
        return self.colour(self.whiten(rows))

    def invert(self) -> None:
        """From the factor, become the inverse's entries in the same blocks (Takahashi, Fagan and
        Chen, 1973)."""
        for k, own in reversed(list(enumerate(self._own))):
            if k < len(self._below):
                gain = blas.dtrsm(1.0, own, self._below[k], side=1, lower=1)
                self._below[k][:] = blas.dsymm(-1.0, self._own[k + 1], gain, lower=1)
            lapack.dpotri(own, lower=1, overwrite_c=1)
            if k < len(self._below):
                blas.dgemm(-1.0, gain, self._below[k], 1.0, own, trans_a=1, overwrite_c=1)
