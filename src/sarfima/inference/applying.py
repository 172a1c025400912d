"""A fit's estimates over other data."""

from dataclasses import replace

from sarfima.errors import DataError
from sarfima.estimation.design import aligned_exog, select_exog
from sarfima.inference.data import Data
from sarfima.inference.solution import Solution
from sarfima.processes.process import check_outlasts_differences, log_likelihood
from sarfima.series.index import steps_between
from sarfima.series.values import SeriesLike, TableLike, observe


def apply(solution: Solution, y: SeriesLike, exog: TableLike | None) -> Solution:
    observed, old = observe(y), solution.data
    names, rows = aligned_exog(exog, y, observed)
    if names and not old.design.exog_names:
        raise DataError("The fit has no regressors, so apply takes no exog.")
    rows = select_exog(old.design.exog_names, names, rows)
    moved = 0 if observed.labels is None else steps_between(old.observed.index, observed.labels)
    data = Data(
        observed, rows, replace(old.design, origin=old.design.origin + moved), old.transform
    )
    applied = replace(solution, data=data, stored_covariance=solution.covariance, applied=True)
    check_outlasts_differences(solution.model, observed)
    llf = log_likelihood(solution.process, *applied.errors) + data.log_jacobian
    return replace(applied, llf=llf)
