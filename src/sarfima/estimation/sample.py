"""The numbers that an estimator sees: a differenced series, its regressors and its gaps."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from sarfima.errors import DataError
from sarfima.estimation.design import Design
from sarfima.estimation.periodogram import Periodograms
from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import ROUGHLY
from sarfima.processes.costs import exact_order
from sarfima.processes.fourier import fold
from sarfima.processes.gaps import Gaps
from sarfima.processes.solvers.fourier import FourierSolver
from sarfima.processes.solvers.interface import Solver
from sarfima.processes.solvers.stationary import LevinsonSolver, ToeplitzSolver
from sarfima.series.values import check_varies, magnitude

_MOST_LEVINSON_WORK = 3_000_000
_FEWEST_CYCLES = 12  # With fewer, one plain product is as fast as several folded ones.


@dataclass(frozen=True)
class Sample:
    """Estimators work on least-squares residuals, so that a large mean costs no digits.

    Attributes:
        residuals: The differenced series less its fixed terms and its least-squares fit.
        regressors: Those whose coefficients are free, a row each.
        least_squares: The coefficients of that fit.
        gaps: The missing values, for which the residuals hold placeholders.
        excluded_frequencies: Frequencies at which seasonal means have emptied the periodogram.
        mean_only: There is no regressor but a constant, which is the mean of the observed values.
        fourier_terms: How many of the last regressors are true sinusoids at those frequencies.
        cycle: The steps after which those repeat.
    """

    residuals: Floats
    regressors: Floats
    least_squares: Floats
    gaps: Gaps
    excluded_frequencies: Floats
    mean_only: bool
    fourier_terms: int = 0
    cycle: int = 1

    @classmethod
    def regressed(
        cls,
        gaps: Gaps,
        rows: Floats,
        every_name: tuple[str, ...],
        fixed: Mapping[str, float],
        levels: Floats,
        design: Design | None = None,
    ) -> "Sample":
        """For differenced regressors. The undifferenced `levels` set the rounding.

        `design` is given if the rows are its own, with plain Fourier terms and a constant of ones.
        """
        values, names = gaps.values, [name for name in every_name if name not in fixed]
        if len(names) < len(every_name):
            values = values - np.array([fixed.get(name, 0.0) for name in every_name]) @ rows
            rows = rows[[name not in fixed for name in every_name]]
        if gaps.differences:
            _check_left(values, levels, "After differencing the series is constant")
        plain = design is not None and not (len(gaps) and gaps.lost)
        fourier_terms = 0 if design is None else design.plain_fourier_terms(fixed)
        cycle = design.cycle if design and fourier_terms else 1
        mean_only = not names or (names == ["const"] and plain)
        if mean_only:
            known = values[~gaps.touched] if len(gaps) and names else values
            mean = np.add.reduce(known) / known.size if names else 0.0
            coefficients, residuals = np.array([mean] * len(names)), values - mean
        else:
            repeating = (0, 1) if len(gaps) else (fourier_terms, cycle)
            coefficients, residuals = _least_squares(rows, gaps, values, names, repeating)
            _check_left(residuals, levels, "The regressors fit the series exactly")
        if design is None:
            return cls(residuals, rows, coefficients, gaps, np.empty(0), mean_only)
        return cls(
            residuals, rows, coefficients, gaps, design.frequencies, mean_only, fourier_terms, cycle
        )

    @classmethod
    def of_errors(cls, errors: Floats, has_mean: bool = False) -> "Sample":
        """A complete series about zero, which may have a mean to estimate."""
        check_varies(errors)
        ones = np.ones((int(has_mean), errors.size))
        return cls(errors, ones, np.zeros(len(ones)), Gaps.of(errors, {}), np.empty(0), True)

    @property
    def count(self) -> int:
        """The number of observations."""
        return self.residuals.size - len(self.gaps)

    def solver(self, banded: bool = False) -> Solver:
        """The fastest for this sample. If `banded`, the gaps' determinant may be approximate."""
        values, regressors, gaps = self.residuals, self.regressors, self.gaps
        rows = len(regressors) + 1
        if not len(gaps) and values.size * rows * (values.size + rows) <= _MOST_LEVINSON_WORK:
            return LevinsonSolver(values, regressors)
        if FourierSolver.serves(self.fourier_terms, gaps):
            return FourierSolver(values, regressors, self.excluded_frequencies, self.cycle)
        if banded:
            return ToeplitzSolver(values, regressors, gaps, None, ROUGHLY)
        return ToeplitzSolver(values, regressors, gaps, exact_order(gaps))

    @cached_property
    def periodograms(self) -> Periodograms:
        return Periodograms.of(self.residuals[None], tuple(self.excluded_frequencies.tolist()))


def _check_left(left: Floats, levels: Floats, cause: str) -> None:
    if np.ptp(left) <= 1e-13 * magnitude(levels):
        raise DataError(f"{cause}, so there is no dependence left to estimate.")


def _gram(rows: Floats, fourier_terms: int, cycle: int) -> Floats:
    """The rows' products. The last `fourier_terms` of them repeat, so one cycle gives theirs."""
    cycles, rest = divmod(rows.shape[1], cycle)
    if not fourier_terms or cycles < _FEWEST_CYCLES:
        return rows @ rows.T
    others, table = rows[:-fourier_terms], rows[-fourier_terms:, :cycle]
    mixed, counts = fold(others, cycle) @ table.T, cycles + (np.arange(cycle) < rest)
    return np.block([[others @ others.T, mixed], [mixed.T, (table * counts) @ table.T]])


def _least_squares(
    rows: Floats, gaps: Gaps, values: Floats, names: list[str], repeating: tuple[int, int]
) -> tuple[Floats, Floats]:
    """The coefficients and the residuals. `repeating` is as for `_gram`."""
    known, target = gaps.remove(rows), gaps.remove(values[None])[0]
    gram = _gram(known, *repeating)
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows) if len(gaps) else gram.diagonal())
    factor, failed = lapack.dpotrf(gram)
    if not failed and (factor.diagonal() > 0.1 * lengths).all():
        # The faster normal equations lose nothing when the regressors are nearly orthogonal.
        coefficients, residuals = np.zeros(len(rows)), target
        for _ in range(2):
            coefficients += lapack.dpotrs(factor, known @ residuals)[0]
            residuals = target - coefficients @ known
        return coefficients, residuals
    triangle = np.asarray(np.linalg.qr(np.vstack([known, target]).T, mode="r"))
    for name, length, left in zip(names, lengths, np.diag(triangle), strict=False):
        if abs(left) <= 1e-7 * length:
            raise DataError(
                f"The regressor {name!r} is a combination of the constant and the regressors "
                "before it, where the series is observed and after differencing. Drop it."
            )
    coefficients = np.linalg.solve(triangle[: len(rows), :-1], triangle[: len(rows), -1])
    return coefficients, target - coefficients @ known
