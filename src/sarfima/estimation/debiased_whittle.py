"""Whittle's likelihood with the expected periodogram in place of the density.

That is finite at the poles and free of leakage bias (Sykulski and others, 2019, eq. 8-9). With
gaps, it is that of the series with zeros in them (Guillaumin and others, 2017).
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from sarfima.errors import DataError
from sarfima.estimation.estimator import Estimator
from sarfima.estimation.likelihood import CovarianceLikelihood
from sarfima.estimation.objective import Point
from sarfima.estimation.periodogram import power, usable_ordinates
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.estimation.whittle import with_regression
from sarfima.kernels.minimise import scale_terms
from sarfima.kernels.types import Floats
from sarfima.processes.toeplitz import SingularCovarianceError
from sarfima.series.products import lag_products


class MaskedPeriodogram:
    """The periodogram of the differences that no missing value enters."""

    def __init__(self, sample: Sample) -> None:
        size, self.mask = sample.residuals.size, ~sample.gaps.touched
        self.chosen, _ = usable_ordinates(size, np.empty(0), sample.excluded_frequencies)
        self.share = np.count_nonzero(self.mask) / size
        if self.share * size < sample.count / 4:
            raise DataError(
                "Most differences span a missing value, which leaves a spectral method too "
                "little. Use method='auto'."
            )
        pairs = (
            size - np.arange(size)
            if self.share == 1
            else lag_products(self.mask[None].astype(float))
        )
        self.taper = pairs / (np.pi * size * self.share)
        self.taper[0] /= 2

    def of(self, rows: Floats) -> Floats:
        return power(rows * self.mask, self.chosen) / self.share

    def expected(self, acvf: Floats) -> Floats:
        return fft.rfft(self.taper * acvf).real[self.chosen]


class _DebiasedLikelihood(CovarianceLikelihood):
    def __init__(self, space: Space, sample: Sample) -> None:
        super().__init__(space, sample)
        self.masked = MaskedPeriodogram(sample)
        self.periodogram = self.masked.of(sample.residuals)
        if self.periodogram.size * self.masked.share <= space.free.size + 1:
            raise DataError("The series is too short for a spectral method. Use method='exact'.")

    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        expected = self.masked.expected(acvf)
        if not expected.min() > 0:
            raise SingularCovarianceError
        ratios = self.periodogram / expected
        scale, variance = scale_terms(2 * ratios.sum(), 2.0 * ratios.size, self.space.variance)
        objective = scale + np.log(2 * np.pi * expected).sum()

        def by_lag() -> Floats:
            derivatives = np.zeros(acvf.size // 2 + 1)
            derivatives[self.masked.chosen] = (1 - ratios / variance) / expected
            return self.masked.taper * fft.irfft(derivatives, acvf.size) * (acvf.size / 2)

        llf = -objective * self.sample.count / (2 * ratios.size)
        return Point(objective, llf, variance, self.sample.least_squares), by_lag


DEBIASED_WHITTLE = Estimator(
    "debiased Whittle likelihood",
    COVARIANCE_MARGIN,
    with_regression(_DebiasedLikelihood),
    spectral=True,
)
