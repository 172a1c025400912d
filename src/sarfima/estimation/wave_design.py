"""A sample's regressors as waves, which `processes.waves` regresses on cheaply, and the rest."""

from typing import NamedTuple

import numpy as np

from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import Regression
from sarfima.processes.gaps import Gaps
from sarfima.processes.toeplitz import Toeplitz
from sarfima.processes.waves import Complexes, WaveRegression, Waves

_FEWEST_WAVES = 4


class WaveFit(NamedTuple):
    """The regression on the waves, that on the rest once those are removed, and all of it.

    `shares` has a row for each of the rest, with its coefficients on the waves.
    """

    waves: WaveRegression
    rest: Regression
    coefficients: Floats
    shares: Floats


class WaveDesign:
    """Differences and a time origin only scale and turn each pair of waves, by a complex gain.

    Attributes:
        log_gain: What the gains add to the log determinant of the coefficients' precision.
    """

    def __init__(self, rows: Floats, frequencies: Floats, cycle: int) -> None:
        """The last rows are waves, one at each of the frequencies, which repeat after `cycle`."""
        places, size = np.arange(len(rows) - frequencies.size, len(rows)), rows.shape[1]
        if (rows[0] == 1).all():
            places, frequencies = np.r_[0, places], np.r_[0.0, frequencies]
        self._is_sine = np.r_[False, frequencies[1:] == frequencies[:-1]]
        self._places, self._owners = places, (~self._is_sine).cumsum() - 1
        self._others = np.setdiff1d(np.arange(len(rows)), places)
        self._rows, self._waves = (
            rows[self._others],
            Waves(frequencies[~self._is_sine], size, cycle),
        )
        self._gains = np.exp(0.5j * (size - 1) * self._waves.frequencies)
        starts = np.zeros((self._gains.size, 2))
        starts[self._owners, self._is_sine.astype(int)] = rows[places, 0]
        self._gains *= starts.view(complex)[:, 0]
        self.log_gain = 2 * float(np.log(np.abs(self._gains[self._owners])).sum())

    @staticmethod
    def serves(plain_waves: int, gaps: Gaps) -> bool:
        return plain_waves >= _FEWEST_WAVES and not len(gaps)

    def fit(self, matrix: Toeplitz, values: Floats) -> WaveFit:
        waves, rows = WaveRegression(matrix, self._waves), np.vstack([self._rows, values])
        shares = waves.coefficients(rows)
        rows -= self._waves.synthesise(shares)
        rest = Regression(matrix, rows[:-1], rows[-1])
        own = self._unturned(shares)
        coefficients = np.empty(self._places.size + self._others.size)
        coefficients[self._places] = own[-1] - rest.coefficients @ own[:-1]
        coefficients[self._others] = rest.coefficients
        return WaveFit(waves, rest, coefficients, own[:-1])

    def root(self, fitted: WaveFit) -> Floats:
        """A root R of the coefficients' covariance RᵀR."""
        own, count = self._unturned(fitted.waves.errors()), fitted.coefficients.size
        errors = np.zeros((len(own) + self._others.size, count))
        errors[:, self._places] = np.vstack([own, -fitted.rest.root @ fitted.shares])
        errors[len(own) :, self._others] = fitted.rest.root
        return errors

    def _unturned(self, coefficients: Complexes) -> Floats:
        """Rows of coefficients on the waves about the middle time, as those on the regressors."""
        own = (coefficients / self._gains.conj())[:, self._owners]
        return np.where(self._is_sine, own.imag, own.real)
