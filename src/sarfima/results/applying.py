"""A fit's estimates over other data."""

from dataclasses import replace

import numpy as np

from sarfima.errors import DataError
from sarfima.estimation.regressors import aligned_exog
from sarfima.inference.solution import Solution
from sarfima.processes.process import check_outlasts_differences
from sarfima.series.opening import observe_like
from sarfima.series.values import SeriesLike, TableLike


def apply(solution: Solution, y: SeriesLike, exog: TableLike | None) -> Solution:
    old = solution.data
    observed, moved = observe_like(y, old.observed.index)
    if exog is not None and not old.design.coding.columns:
        raise DataError("The fit has no regressors, so apply takes no exog.")
    data = replace(
        old,
        observed=observed,
        exog=aligned_exog(exog, y, observed, old.design.coding)[1],
        design=replace(old.design, origin=old.design.origin + moved),
        skip=0,
        floor=None if (observed.values < 0).any() else old.floor,
    )
    check_outlasts_differences(solution.model, observed)
    source = solution.source if solution.applied else solution
    applied = _with_spanned_events(
        replace(
            solution, data=data, stored_covariance=solution.covariance, applied=True, source=source
        )
    )
    if not solution.is_exact:
        return replace(applied, llf=applied.likelihood())
    if np.nanmax(np.abs(applied.observed_errors)) > 1e-8 * np.nanmax(np.abs(data.levels)):
        raise DataError(
            "The fit is an exact pattern with no spread, and these data depart from it. "
            "Choose a model for them afresh."
        )
    return applied


def _with_spanned_events(solution: Solution) -> Solution:
    """Outliers and shifts outside the data go. An earlier shift stays in the constant."""
    design, names = solution.data.design, solution.names
    stop = design.origin + solution.data.observed.values.size
    spanned = tuple(
        event
        for event in design.events
        if design.origin + (event.kind == "shift") <= event.time < stop
    )
    if spanned == design.events:
        return solution
    change = np.eye(len(names))
    for event in design.events:
        if event.kind == "shift" and event.time <= design.origin and not design.differences:
            change[names.index("const"), names.index(event.name)] = 1.0
    gone = {event.name for event in design.events if event not in spanned}
    change = change[[name not in gone for name in names]]
    own = len(solution.model.parameter_names)
    covariance = change @ np.nan_to_num(solution.covariance) @ change.T
    covariance[:own, :own] = solution.covariance[:own, :own]
    return replace(
        solution,
        data=replace(solution.data, design=replace(design, events=spanned)),
        coefficients=(change @ solution.numbers)[own:],
        fixed={name: value for name, value in solution.fixed.items() if name not in gone},
        stored_covariance=covariance,
    )
