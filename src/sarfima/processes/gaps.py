"""A differenced series with missing values, and its exact Gaussian regression.

Each missing value gets a placeholder and an indicator regressor. Integrating out the indicators'
coefficients leaves the exact likelihood of the observed values, whatever the placeholders were
(Gómez, Maravall and Peña, 1999).
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sarfima.errors import DataError
from sarfima.kernels.innovations import recursive_residuals
from sarfima.kernels.types import Floats, Integers
from sarfima.processes.filters import difference
from sarfima.processes.toeplitz import SingularCovarianceError, Toeplitz
from sarfima.series.gaps import bridged
from sarfima.series.limits import MAX_DESIGN_CELLS


@dataclass(frozen=True)
class Gaps:
    """A series with placeholders at `positions`, before and after differencing."""

    levels: Floats
    positions: Integers
    values: Floats
    indicators: Floats  # differenced, a row a missing value

    @classmethod
    def of(cls, levels: Floats, differences: Mapping[int, int]) -> "Gaps":
        missing = np.isnan(levels)
        positions = np.flatnonzero(missing)
        check_cells(levels.size, positions.size, "missing values")
        if positions.size == levels.size:
            raise DataError("The series has only missing values.")
        if positions.size:
            levels = bridged(levels)
        indicators = difference(unit_rows(positions, levels.size), differences)
        if differences and positions.size:
            overlaps = np.linalg.eigvalsh(indicators @ indicators.T)
            if overlaps[0] <= 1e-13 * overlaps[-1]:
                raise DataError(
                    "Too many values are missing for these differences: some point of the cycle "
                    "is never observed. Use seasonal means with few harmonics, or R = 0."
                )
        return cls(levels, positions, difference(levels, differences), indicators)


def unit_rows(positions: Integers, size: int) -> Floats:
    rows = np.zeros((positions.size, size))
    rows[np.arange(positions.size), positions] = 1.0
    return rows


def check_cells(length: int, columns: int, what: str) -> None:
    if columns * max(length, columns) > MAX_DESIGN_CELLS:
        raise DataError(
            f"{length:,} values times {columns:,} {what} is past the limit of "
            f"{MAX_DESIGN_CELLS:,}. Use a shorter stretch, or fewer {what}."
        )


class Regression:
    """Generalised least squares of `values` on the rows of `design`, with this covariance.

    Attributes:
        solved: The inverse covariance times each row of the design.
        root: The inverse of the Cholesky factor of the coefficients' precision.
        weights: The inverse covariance times the residuals.
        squares: The generalised sum of squares of the residuals.
    """

    def __init__(self, matrix: Toeplitz, design: Floats, values: Floats) -> None:
        solved = matrix.solve(np.vstack([design, values]))
        self.solved = solved[:-1]
        try:
            self.root = np.linalg.inv(np.linalg.cholesky(design @ self.solved.T))
        except np.linalg.LinAlgError:
            raise SingularCovarianceError(
                "The regressors cannot be told apart under this covariance. Drop one of them."
            ) from None
        self.coefficients = self.root.T @ (self.root @ (design @ solved[-1]))
        self.weights = solved[-1] - self.coefficients @ self.solved
        self.squares = float(self.weights @ (values - self.coefficients @ design))

    def log_determinant(self, count: int) -> float:
        """Of the precision of the first `count` coefficients."""
        return float(-2 * np.log(self.root.diagonal()[:count]).sum())

    def whiten(self, rows: Floats) -> Floats:
        """The leading block of `root`, times one row a coefficient."""
        return self.root[: len(rows), : len(rows)] @ rows


def innovations(acvf: Floats, values: Floats, indicators: Floats) -> tuple[Floats, Floats]:
    """The error in predicting each value from those observed before it, and its variance."""
    matrix = Toeplitz(acvf, np.vstack([indicators, values]))
    if not len(indicators):
        return matrix.innovations[0], matrix.variances
    deviations = np.sqrt(matrix.variances)
    whitened = matrix.innovations * (deviations[-1] / deviations)
    standardised, widening = recursive_residuals(np.ascontiguousarray(whitened.T))
    deviations *= widening / deviations[-1]
    return standardised * deviations, deviations**2 * matrix.variances[-1]
