"""The numbers that an estimator sees: a differenced series, its regressors and its gaps."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from sarfima.errors import DataError
from sarfima.estimation.design import Design
from sarfima.kernels.types import Floats
from sarfima.processes.gaps import Gaps
from sarfima.series.values import check_varies


@dataclass(frozen=True)
class Sample:
    """Estimators work on least-squares residuals, so that a large mean costs no digits.

    Attributes:
        residuals: The differenced series less its fixed terms and its least-squares fit.
        regressors: Those whose coefficients are free, a row each.
        least_squares: The coefficients of that fit.
        gaps: The missing values, for which the residuals hold placeholders.
        silenced: Frequencies at which seasonal means have emptied the periodogram.
        mean_only: There is no regressor but a constant, which is the mean of the observed values.
        waves: How many of the last regressors are the waves at `silenced`; 0 if any is fixed.
    """

    residuals: Floats
    regressors: Floats
    least_squares: Floats
    gaps: Gaps
    silenced: Floats
    mean_only: bool
    waves: int = 0

    @classmethod
    def of(
        cls, levels: Floats, exog: Floats, design: Design, fixed: Mapping[str, float], skip: int
    ) -> "Sample":
        """The sample from `skip` on."""
        gaps = Gaps.of(levels[skip:], design.differences)
        values, rows = gaps.values, design.rows(skip, levels.size, exog)
        names = [name for name in design.names if name not in fixed]
        if len(names) < len(design.names):
            values = values - np.array([fixed.get(name, 0.0) for name in design.names]) @ rows
            rows = rows[[name not in fixed for name in design.names]]
        if design.differences:
            _check_left(values, levels, "After differencing the series is constant")
        mean_only = not names or (names == ["const"] and not (len(gaps) and gaps.lost))
        if mean_only:
            known = values[~gaps.touched] if len(gaps) and names else values
            coefficients = np.full(len(names), known.mean())
            residuals = values - coefficients.sum()
        else:
            coefficients, residuals = _least_squares(rows, gaps, values, names)
            _check_left(residuals, levels, "The regressors fit the series exactly")
        waves = len(design.waves) * all(name not in fixed for name, _ in design.waves)
        return cls(residuals, rows, coefficients, gaps, design.frequencies, mean_only, waves)

    @classmethod
    def of_errors(cls, errors: Floats) -> "Sample":
        """A complete series with mean zero."""
        check_varies(errors)
        nothing = np.empty((0, errors.size))
        return cls(errors, nothing, np.empty(0), Gaps.of(errors, {}), np.empty(0), True)

    @property
    def count(self) -> int:
        """The number of observations."""
        return self.residuals.size - len(self.gaps)


def _check_left(left: Floats, levels: Floats, cause: str) -> None:
    if np.ptp(left) <= 1e-13 * np.fmax.reduce(np.abs(levels)):
        raise DataError(f"{cause}, so there is no dependence left to estimate.")


def _least_squares(
    rows: Floats, gaps: Gaps, values: Floats, names: list[str]
) -> tuple[Floats, Floats]:
    """The coefficients and the residuals."""
    known = gaps.remove(np.vstack([rows, values]))
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    factor, failed = lapack.dpotrf(known[:-1] @ known[:-1].T)
    if not failed and (factor.diagonal() > 0.1 * lengths).all():
        # Nearly orthogonal regressors, such as waves, lose nothing to the faster normal equations.
        coefficients, residuals = np.zeros(len(rows)), known[-1]
        for _ in range(2):
            coefficients += lapack.dpotrs(factor, known[:-1] @ residuals)[0]
            residuals = known[-1] - coefficients @ known[:-1]
        return coefficients, residuals
    triangle = np.asarray(np.linalg.qr(known.T, mode="r"))
    for name, length, left in zip(names, lengths, np.diag(triangle), strict=False):
        if abs(left) <= 1e-7 * length:
            raise DataError(
                f"The regressor {name!r} is a combination of the constant and the regressors "
                "before it, where the series is observed and after differencing. Drop it."
            )
    coefficients = np.linalg.solve(triangle[: len(rows), :-1], triangle[: len(rows), -1])
    return coefficients, known[-1] - coefficients @ known[:-1]
