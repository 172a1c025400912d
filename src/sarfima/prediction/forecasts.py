"""Forecasts of a fitted series, on its own scale and index."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from sarfima.errors import ModelError
from sarfima.estimation.data import Data
from sarfima.estimation.regressors import future_exog
from sarfima.inference.solution import Solution
from sarfima.inference.uncertainty import normal_reach
from sarfima.kernels.types import Floats
from sarfima.prediction.future import predict
from sarfima.series.arguments import probability, whole_number
from sarfima.series.index import continued
from sarfima.series.limits import MAX_STEPS
from sarfima.series.values import TableLike

Levels: TypeAlias = float | Sequence[float]


@dataclass(frozen=True)
class PredictiveDistribution:
    """A normal distribution at each of some times, on the transformed scale of `data`."""

    data: Data
    centre: Floats
    deviation: Floats

    def limits(self, level: float) -> tuple[Floats, Floats]:
        reach = normal_reach(level) * self.deviation
        return self.data.original(self.centre - reach), self.data.original(self.centre + reach)

    def moments(self) -> tuple[Floats, Floats]:
        """The mean and standard deviation, on the series' scale."""
        data = self.data
        if data.transform is None:
            return data.original(self.centre), self.deviation
        mean, deviation = data.transform.moments(self.centre, self.deviation)
        if data.capped_mean:
            # Far ahead, a lognormal's moments come from values that no series will reach.
            highest = _highest_mean(data, data.original(self.centre))
            lower, upper = self.limits(0.95)
            mean, deviation = np.fmin(mean, highest), np.fmin(deviation, upper - lower)
        return (mean if data.floor is None else np.maximum(mean, data.floor)), deviation

    def table(self, index: pd.Index, level: Levels) -> pd.DataFrame:
        mean, deviation = self.moments()
        columns = {"mean": mean, "se": deviation, **limit_columns(level, self.limits)}
        if self.data.transform is not None:
            columns["median"] = self.data.original(self.centre)
        return pd.DataFrame(columns, index)


def forecast(
    solution: Solution,
    steps: int,
    exog: TableLike | None,
    level: Levels,
    regression_uncertainty: bool,
) -> pd.DataFrame:
    index, rows = future_of(solution.data, steps, exog)
    check_levels(level)
    return predictive_distribution(solution, rows, regression_uncertainty).table(index, level)


def future_of(data: Data, steps: int, exog: TableLike | None) -> tuple[pd.Index, Floats]:
    """The next times, and the regressors over them."""
    index = continued(data.observed.index, whole_number("steps", steps, 1, MAX_STEPS))
    return index, future_exog(data.design.coding, exog, index)


def predictive_distribution(
    solution: Solution, future: Floats, regression_uncertainty: bool
) -> PredictiveDistribution:
    centre, variance = predict(solution, future.shape[1], future, regression_uncertainty)
    return PredictiveDistribution(
        solution.data, centre, np.sqrt(variance) * (not solution.is_exact)
    )


def check_levels(level: Levels) -> dict[str, float]:
    """Each level by the ending of its columns' names, which a single number leaves bare."""
    if isinstance(level, str) or not isinstance(level, Iterable):
        return {"": probability("level", level)}
    if not (levels := [probability("level", one) for one in level]):
        raise ModelError("level is empty. Give a number such as 0.95, or several.")
    return {f"-{100 * one:.10g}": one for one in levels}


def limit_columns(
    level: Levels, limits: Callable[[float], tuple[Floats, Floats]]
) -> dict[str, Floats]:
    columns = {}
    for ending, one in check_levels(level).items():
        columns[f"lower{ending}"], columns[f"upper{ending}"] = limits(one)
    return columns


def _highest_mean(data: Data, median: Floats) -> Floats:
    """A mean may pass its median by twice the factor that the whole series' does, and may pass
    the series' record only as far as twice the median."""
    assert data.transform is not None
    shift, values = data.transform.shift, data.observed.values
    typical = data.transform.inverse(np.nanmean(data.levels, keepdims=True))[0]
    factor = 2 * (np.nanmean(values) + shift) / (typical + shift)
    # A root's median can be 0 where its mean is not.
    by_factor = (median + shift) * factor - shift if data.transform.power <= 0 else np.inf
    return np.minimum(by_factor, np.maximum(np.nanmax(values), 2 * median))
