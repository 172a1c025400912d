"""The solver for a complete series with seasonal means, which cost as much as two regressors."""

import numpy as np

from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import Regression
from sarfima.processes.fourier import Complexes, FourierRegression, FourierTerms
from sarfima.processes.gaps import Gaps
from sarfima.processes.solvers.interface import LeastSquares
from sarfima.processes.toeplitz import Toeplitz
from sarfima.series.products import lag_products

_FEWEST_TERMS = 4


class FourierSolver:
    """Differences and a time origin multiply each pair of Fourier terms by a complex gain."""

    def __init__(self, values: Floats, rows: Floats, frequencies: Floats, cycle: int) -> None:
        """The last rows are Fourier terms, one at each frequency, with common period `cycle`."""
        places, size = np.arange(len(rows) - frequencies.size, len(rows)), rows.shape[1]
        if (rows[0] == 1).all():
            places, frequencies = np.r_[0, places], np.r_[0.0, frequencies]
        self._is_sine = np.r_[False, frequencies[1:] == frequencies[:-1]]
        self._places, self._owners = places, (~self._is_sine).cumsum() - 1
        self._others = np.setdiff1d(np.arange(len(rows)), places)
        self._rows = np.vstack([rows[self._others], values])
        self._fourier_terms = FourierTerms(frequencies[~self._is_sine], size, cycle)
        self._gains = np.exp(0.5j * (size - 1) * self._fourier_terms.frequencies)
        starts = np.zeros((self._gains.size, 2))
        starts[self._owners, self._is_sine.astype(int)] = rows[places, 0]
        self._gains *= starts.view(complex)[:, 0]
        self._log_gain = 2 * float(np.log(np.abs(self._gains[self._owners])).sum())

    @staticmethod
    def serves(plain_fourier_terms: int, gaps: Gaps) -> bool:
        return plain_fourier_terms >= _FEWEST_TERMS and not len(gaps)

    def solve(self, covariance: Floats) -> LeastSquares:
        return self.solve_factored(Toeplitz(covariance))

    def solve_factored(self, matrix: Toeplitz) -> LeastSquares:
        """Regress every other row on the Fourier terms, and then the series on the rest."""
        fourier_terms = FourierRegression(matrix, self._fourier_terms)
        shares = fourier_terms.coefficients(self._rows)
        rows = self._rows - self._fourier_terms.synthesise(shares)
        rest, own = Regression(matrix, rows[:-1], rows[-1]), self._unturned(shares)
        coefficients = np.empty(self._places.size + self._others.size)
        coefficients[self._places] = own[-1] - rest.coefficients @ own[:-1]
        coefficients[self._others] = rest.coefficients

        def root() -> Floats:
            errors = np.vstack([self._unturned(fourier_terms.errors()), -rest.root @ own[:-1]])
            whole = np.zeros((len(errors), coefficients.size))
            whole[:, self._places] = errors
            whole[len(errors) - self._others.size :, self._others] = rest.root
            return whole

        def gradient(variance: float, restricted: bool) -> Floats:
            by_lag = matrix.inverse_diagonal_sums() - lag_products(
                rest.scores(variance, restricted)
            )
            by_lag += fourier_terms.determinant_gradient() if restricted else 0.0
            by_lag[0] /= 2
            return by_lag

        log_precision = fourier_terms.log_determinant + self._log_gain + rest.log_precision
        return LeastSquares(
            matrix.log_determinant, log_precision, rest.squares, coefficients, root, gradient
        )

    def _unturned(self, coefficients: Complexes) -> Floats:
        """Coefficients on sinusoids about the middle time, as coefficients on the regressors."""
        own = (coefficients / self._gains.conj())[:, self._owners]
        return np.where(self._is_sine, own.imag, own.real)
