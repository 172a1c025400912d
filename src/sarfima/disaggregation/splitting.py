"""From sums, means or sampled values back to the finer series."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sarfima.disaggregation.models import CANDIDATES, Problem, best_fit, exact_fit
from sarfima.disaggregation.result import Disaggregation
from sarfima.errors import DataError, DataWarning, ModelError, SarfimaWarning
from sarfima.estimation.data import Data
from sarfima.estimation.design import Design
from sarfima.estimation.regressors import aligned_exog, as_table
from sarfima.estimation.sums import Sums
from sarfima.inference.concerns import concerns_about
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.prediction.forecasts import Levels, check_levels
from sarfima.series.arguments import one_of
from sarfima.series.refining import Refinement
from sarfima.series.stretches import Every
from sarfima.series.values import Observed, SeriesLike, TableLike, check_varies, observe

_MOST_PROPORTIONAL = 1_000_000  # Up to these sums times finer values, the default tries that form.


def disaggregate(
    y: SeriesLike,
    into: Every,
    exog: TableLike | None = None,
    model: Model | None = None,
    how: str = "sum",
    method: str = "auto",
    *,
    level: Levels = 0.95,
    trend: str = "auto",
    fixed: Mapping[str, float] | None = None,
    proportional: bool | None = None,
) -> Disaggregation:
    """Estimate the finer series of which y holds the sums. The estimates add up to y exactly.

    Args:
        y: The coarse series. NaN is an interval of which nothing is known.
        into: The number of parts of each value, or the finer step, such as "30min" or "1day".
        exog: Indicators at the finer step. Where they reach past y, so do the estimates.
        model: That of the finer series, less its regression. By default one of a few is chosen.
        how: Whether y holds the "sum", "mean", "first" or "last" of each interval.
        method: "exact" or "exact-reml", on the likelihood of y. "auto" is "exact-reml".
        level: Of the intervals.
        trend: As for `Model.fit`. "auto" is a constant, or none for a model with differences.
        fixed: Parameters to hold at given values.
        proportional: Whether the errors grow in proportion to the first indicator, as in Denton's
            method. With no model and one indicator above zero, the default tries both ways.
    """
    method = one_of("method", method, ["auto", "exact", "exact-reml"]).replace("auto", "exact-reml")
    check_levels(level)
    if model is not None and not isinstance(model, Model):
        raise ModelError(f"model must be a model such as Sarfima(p=1), not {model!r}.")
    if model is None and fixed is not None and {"d", "ar.L1"} & set(fixed):
        raise ModelError("To hold a model's parameter with fixed, give the model too.")
    observed = observe(y)
    if (count := np.count_nonzero(~np.isnan(observed.values))) < 3:
        raise DataError(f"The series is too short: a split needs 3 values, and it has {count}.")
    fine, table = Refinement.of(observed.index, into), None
    if exog is not None:
        fine, table = fine.with_indicators(as_table(exog))
        table = table.reset_index(drop=True)
    sums = _sums(observed.values, fine, one_of("how", how, ["sum", "mean", "first", "last"]))
    blank = Observed(np.zeros(sums.size), fine.index, observed.name)
    coding, rows = aligned_exog(table, blank.values, blank)
    data = Data(blank, rows, Design("c", (), coding, {}), None)

    models = CANDIDATES if model is None else model.difference_candidates()
    forms = _forms(sums, data, proportional, model is None and not fixed)
    problems = [
        Problem(m, form, data, trend, fixed, model is None) for form in forms for m in models
    ]
    if model is None and not fixed and trend == "auto" and (best := exact_fit(sums, data)):
        notes = ["The regression gives the values exactly, so the estimates have no spread."]
    else:
        check_varies(sums.totals / (sums.stops - sums.starts))
        best, notes = best_fit(problems, method)
    concerns: list[SarfimaWarning] = [] if model is None else list(concerns_about(best.solution))
    split = Disaggregation.of(best, observed, how, level)
    if np.nanmin(observed.values) >= 0 and (below := int((split.estimates["mean"] < 0).sum())):
        concerns.append(
            DataWarning(
                f"The series is never negative, but {below:,} of its estimates are. The split is "
                "linear, so that it adds up; an indicator that is near zero there would help."
            )
        )
    for concern in concerns:
        warnings.warn(concern, stacklevel=2)
    return replace(split, notes=(*notes, *map(str, concerns)))


def _sums(values: Floats, fine: Refinement, how: str) -> Sums:
    starts, stops = fine.edges[:-1], fine.edges[1:]
    if how == "mean":
        values = values * (stops - starts)
    elif how != "sum":
        starts = starts if how == "first" else stops - 1
        stops = starts + 1
    return Sums(values, starts, stops, np.ones(fine.index.size))


def _forms(sums: Sums, data: Data, proportional: bool | None, free_hand: bool) -> list[Sums]:
    """The sums as they stand, or of the finer series' ratio to its indicator, or both."""
    indicators = data.exog
    positive = bool(len(indicators) and indicators[0].min() > 0)
    if proportional and not positive:
        raise DataError("Proportional errors need a first indicator that is always above zero.")
    if proportional is None:
        small = sums.known.size * sums.size <= _MOST_PROPORTIONAL
        if not (free_hand and positive and small and len(indicators) == 1):
            return [sums]
    elif not proportional:
        return [sums]
    weighted = replace(sums, weights=indicators[0] / indicators[0].mean())
    return [weighted] if proportional else [sums, weighted]
