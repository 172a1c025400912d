"""Generalised least squares on many sines and cosines, at the cost of a few regressors.

The inverse of a Toeplitz matrix, less itself shifted, has rank two (Gohberg and Semencul, 1972).
So its form between two sinusoids follows from the Fourier transform of its first column at their
frequencies, as in the Christoffel-Darboux formula. About the middle time, sines are orthogonal to
cosines. A pair's coefficients are one complex number here: the cosine's, plus i times the sine's.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from sarfima.kernels.types import Floats
from sarfima.processes.toeplitz import SingularCovarianceError, Toeplitz
from sarfima.series.products import cross_products

Complexes = NDArray[np.complex128]


def fold(rows: Floats, cycle: int) -> Floats:
    """Each row's sum at each point of a cycle."""
    cycles, rest = divmod(rows.shape[1], cycle)
    folded = rows[:, : cycles * cycle].reshape(len(rows), cycles, cycle).sum(axis=1)
    folded[:, :rest] += rows[:, cycles * cycle :]
    return folded


@dataclass(frozen=True)
class FourierTerms:
    """Distinct frequencies in [0, π], over `size` times. At 0 and π there is one wave, not two.

    They all repeat after `cycle` steps.
    """

    frequencies: Floats
    size: int
    cycle: int

    def analyse(self, rows: Floats) -> Complexes:
        """Each row's products with the Fourier terms."""
        return (fold(rows, len(self._table)) @ self._table).view(complex)

    def synthesise(self, coefficients: Complexes) -> Floats:
        """The series for each row of coefficients."""
        cycle = np.ascontiguousarray(coefficients).view(float) @ self._table.T
        return np.tile(cycle, -(-self.size // cycle.shape[1]))[:, : self.size]

    @cached_property
    def lone(self) -> Floats:
        """1 where there is only a cosine, −1 where only a sine, and otherwise 0."""
        at_pi = np.isclose(self.frequencies, np.pi, rtol=1e-14, atol=0)
        return (self.frequencies == 0) + at_pi * (1.0 if self.size % 2 else -1.0)

    @cached_property
    def cosecants(self) -> Floats:
        """Of half the sum and half the difference of any two frequencies; 0 for infinity."""
        own = self.frequencies
        sines = np.sin(np.array([own[:, None] + own, own[:, None] - own]) / 2)
        np.fill_diagonal(sines[0], np.where(self.lone, np.inf, sines[0].diagonal()))
        np.fill_diagonal(sines[1], np.inf)
        return 1 / sines

    @cached_property
    def _table(self) -> Floats:
        """Cosines and sines by turns, a row a time, over one cycle."""
        times = np.arange(min(self.cycle, self.size)) - (self.size - 1) / 2
        return np.exp(1j * np.outer(times, self.frequencies)).view(float)


class FourierRegression:
    """The Fourier terms' normal equations under one covariance.

    Attributes:
        log_determinant: Of the coefficients' precision.
    """

    def __init__(self, matrix: Toeplitz, fourier_terms: FourierTerms) -> None:
        self._matrix, self._fourier_terms = matrix, fourier_terms
        self._column = column = matrix.predictor / matrix.variances[-1]
        self._times = np.arange(fourier_terms.size) - fourier_terms.size / 2
        self._turn = np.exp(-0.5j * fourier_terms.frequencies)
        transforms = fourier_terms.analyse(np.array([column, self._times * column])) * self._turn
        self._transform, self._slope = transforms[0], 1j * transforms[1]

        cross = np.outer(self._transform.real, self._transform.imag)
        sums = -(cross + cross.T) * fourier_terms.cosecants[0]
        differences = (cross - cross.T) * fourier_terms.cosecants[1]
        own = -2 * (self._slope * self._transform.conj()).imag
        np.fill_diagonal(differences, own)
        np.fill_diagonal(sums, sums.diagonal() + fourier_terms.lone * own)
        self.log_determinant, self._roots = 0.0, []
        for sign in (1, -1):
            precision = (differences + sign * sums) / (2 * column[0])
            absent = np.flatnonzero(fourier_terms.lone == -sign)
            precision[absent], precision[:, absent], precision[absent, absent] = 0.0, 0.0, 1.0
            factor, failed = lapack.dpotrf(precision)
            if failed:
                raise SingularCovarianceError(
                    "The seasonal means cannot be told apart under this covariance."
                )
            self.log_determinant += 2 * float(np.log(factor.diagonal()).sum())
            root = lapack.dtrtri(factor)[0]
            root[absent] = 0.0
            self._roots.append(root)
        self._inverses = [root @ root.T for root in self._roots]

    def errors(self) -> Complexes:
        """The coefficients' errors, as weights on independent standard ones, a row each."""
        return np.vstack([self._roots[0].T, 1j * self._roots[1].T])

    def coefficients(self, rows: Floats) -> Complexes:
        """Of each row's regression on the Fourier terms."""
        products = self._fourier_terms.analyse(self._matrix.solve(rows))
        cosines, sines = self._inverses
        return products.real.copy() @ cosines + 1j * (products.imag.copy() @ sines)

    def determinant_gradient(self) -> Floats:
        """The derivative of half `log_determinant` in each lag, with lag 0's counted twice."""
        fourier_terms, column, (cosines, sines) = self._fourier_terms, self._column, self._inverses
        by_sums, by_differences = (cosines - sines) / 2, (cosines + sines) / 2
        by_own = by_differences.diagonal() + fourier_terms.lone * by_sums.diagonal()
        even, odd = (
            by_sums * fourier_terms.cosecants[0],
            by_differences * fourier_terms.cosecants[1],
        )
        real, imaginary = self._transform.real.copy(), self._transform.imag.copy()
        by_transform = 1j * by_own * self._slope - (even - odd) @ imaginary
        by_transform -= 1j * ((even + odd) @ real)
        by_ramp = -by_own * self._transform
        plain, ramped = fourier_terms.synthesise(np.array([by_transform, by_ramp]) / self._turn)
        by_column = plain + self._times * ramped
        by_column[0] -= (2 * fourier_terms.lone.size - np.count_nonzero(fourier_terms.lone)) / 2
        # The column x solves Γx = (1, 0, ..., 0), so dx = −Γ⁻¹ dΓ x.
        return -2 * cross_products(self._matrix.solve(by_column[None])[0], column) / column[0]
