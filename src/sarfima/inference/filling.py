"""A fit's missing values, given all its observed ones."""

import warnings

import numpy as np
import pandas as pd

from sarfima.errors import DataWarning
from sarfima.inference.data import Data
from sarfima.inference.forecasting import Levels, Outlook, check_levels
from sarfima.inference.prediction import coefficient_errors, free_coefficients
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.processes.conditioning import Conditional, Regression
from sarfima.processes.effort import ONCE, affordable_order
from sarfima.processes.gaps import Gaps
from sarfima.processes.toeplitz import Toeplitz


def fill(solution: Solution, level: Levels, regression_uncertainty: bool) -> pd.DataFrame:
    check_levels(level)
    observed = solution.data.observed
    _warn_of_unknown_regressors(solution.data)
    missing = np.flatnonzero(np.isnan(observed.values))
    outlook = Outlook(solution.data, *_expectations(solution, regression_uncertainty))
    filled = outlook.table(observed.index[missing], level)
    cells = observed.values[:, None] * (filled.columns != "se")
    cells[missing] = filled.to_numpy()
    return pd.DataFrame(cells + 0.0, observed.index, filled.columns)  # No negative zeros.


def fitted_values(solution: Solution) -> Floats:
    """One-step predictions from `data.first` on; under a transform, their medians."""
    data = solution.data
    predictions = data.levels[data.first :] - solution.innovations[0]
    return predictions if data.transform is None else data.original(predictions)


def _expectations(solution: Solution, regression_uncertainty: bool) -> tuple[Floats, Floats]:
    """Each missing value's mean and standard deviation, on the transformed scale."""
    data = solution.data
    gaps = Gaps.of(data.levels, solution.model.differences)
    if not len(gaps):
        return np.empty(0), np.empty(0)
    rows = data.design.rows(0, data.levels.size, data.exog)
    errors = gaps.values - solution.coefficients @ rows
    matrix = Toeplitz(solution.process.acvf(errors.size - 1))
    known = Conditional(matrix, gaps, affordable_order(gaps, ONCE))
    mean, variances = gaps.levels[gaps.positions] + known.complete(errors[None])[0][0], 0.0
    if regression_uncertainty and (free := free_coefficients(solution)).any():
        fitted = Regression(known, rows[free], errors)
        variances = ((coefficient_errors(solution, fitted) @ fitted.design_unknowns) ** 2).sum(0)
    deviation = np.sqrt(variances + known.variances()[gaps.positions])
    return mean, deviation * (not solution.is_exact)


def _warn_of_unknown_regressors(data: Data) -> None:
    unknown = np.isnan(data.exog)
    if unknown.any():
        names = np.array(data.design.exog_names)[unknown.any(axis=1)]
        warnings.warn(
            f"At {unknown.any(axis=0).sum():,} of the missing times, {', '.join(names[:5])} had no "
            "value either. A straight line stands in, and the intervals leave out its error. "
            "Give the regressors there if you have them.",
            DataWarning,
            stacklevel=4,
        )
