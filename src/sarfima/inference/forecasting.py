"""Forecasts of a fitted series, on its own scale and index."""

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.estimation.design import as_table, exog_table, select_exog
from sarfima.inference.solution import Solution
from sarfima.inference.uncertainty import normal_reach
from sarfima.kernels.types import Floats
from sarfima.processes.filters import undifference
from sarfima.processes.gaps import Gaps, Regression, unit_rows
from sarfima.processes.prediction import Predictor
from sarfima.series.arguments import probability, whole_number
from sarfima.series.index import continued
from sarfima.series.limits import MAX_STEPS
from sarfima.series.values import TableLike


def forecast(
    solution: Solution,
    steps: int,
    exog: TableLike | None,
    level: float,
    regression_uncertainty: bool,
) -> pd.DataFrame:
    steps = whole_number("steps", steps, 1, MAX_STEPS)
    reach = normal_reach(probability("level", level))
    index = continued(solution.data.observed.index, steps)
    mean, variance = _predict(
        solution, steps, _future_exog(solution, exog, index), regression_uncertainty
    )
    error = np.sqrt(variance)
    lower, upper = mean - reach * error, mean + reach * error
    if solution.data.transform is None:
        return pd.DataFrame({"mean": mean, "se": error, "lower": lower, "upper": upper}, index)
    median, lower, upper = map(solution.data.transform.inverse, (mean, lower, upper))
    mean, error = solution.data.transform.moments(mean, error)
    columns = {"mean": mean, "se": error, "lower": lower, "upper": upper, "median": median}
    return pd.DataFrame(columns, index)


def _predict(
    solution: Solution, steps: int, future_exog: Floats, regression_uncertainty: bool
) -> tuple[Floats, Floats]:
    """Brockwell and Davis (1991, eq. 5.2.19-20), with unknown coefficients as in kriging."""
    data, differences = solution.data, solution.model.differences
    gaps, size = Gaps.of(data.levels, differences), data.levels.size
    rows = data.design.rows(0, size + steps, np.hstack([data.exog, future_exog]))
    past, future = rows[:, :-steps], rows[:, -steps:]
    errors = gaps.values - solution.coefficients @ past
    predictor = Predictor(solution.process.acvf(errors.size + steps - 1), steps)

    fitted = Regression(predictor.matrix, gaps.indicators, errors)
    levels = gaps.levels.copy()
    levels[gaps.positions] -= fitted.coefficients
    changes = predictor.extend(fitted.weights[None])[0] + solution.coefficients @ future
    mean = undifference(changes, differences, levels)

    # How the forecast moves with each unknown coefficient: the missing values', then the others.
    missing = unit_rows(gaps.positions, size)
    effects = undifference(-predictor.extend(fitted.solved), differences, -missing)
    free = np.array([name not in solution.fixed for name in data.design.names], bool)
    if regression_uncertainty and free.any():
        fitted = Regression(predictor.matrix, np.vstack([gaps.indicators, past[free]]), errors)
        unexplained = future[free] - predictor.extend(fitted.solved[len(missing) :])
        effects = np.vstack([effects, undifference(unexplained, differences)])
    return mean, predictor.variances(differences) + (fitted.whiten(effects) ** 2).sum(axis=0)


def _future_exog(solution: Solution, exog: TableLike | None, index: pd.Index) -> Floats:
    wanted, steps, exog = solution.data.design.exog_names, index.size, as_table(exog)
    if exog is None:
        if wanted:
            raise DataError(
                f"The forecast needs the future values of {', '.join(wanted)}. Pass them as exog, "
                f"with {steps} row{'s' * (steps > 1)}."
            )
        return np.empty((0, steps))
    if not wanted:
        raise DataError("The fit has no regressors, so its forecast takes no exog.")
    if isinstance(exog, pd.Series | pd.DataFrame):
        if exog.index.is_unique and index.isin(exog.index).all():
            exog = exog.loc[index]
        elif type(exog.index) is type(index) and not isinstance(index, pd.RangeIndex):
            absent = index[~index.isin(exog.index)]
            raise DataError(
                f"exog needs one row for each time from {index[0]} to {index[-1]}."
                + f" It lacks {absent.min()}." * bool(absent.size)
            )
    rows = select_exog(wanted, *exog_table(exog))
    if rows.shape[1] != steps:
        raise DataError(f"exog has {rows.shape[1]:,} rows, but the forecast has {steps:,} steps.")
    if np.isnan(rows).any():
        raise DataError("exog has missing values, and a forecast needs every future value.")
    return rows
