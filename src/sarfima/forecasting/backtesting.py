"""Forecasts from rolling origins, scored against what followed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sarfima.errors import DataError, ModelError
from sarfima.estimation.regressors import aligned_table
from sarfima.forecasting.combination import Combination, combine
from sarfima.models.base import Model
from sarfima.results.fit import Fit
from sarfima.selection.automatic import auto
from sarfima.series.arguments import probability, whole_number
from sarfima.series.limits import MAX_STEPS
from sarfima.series.opening import observe_open
from sarfima.series.values import TableLike, observe

_FIRST_SHARE = 0.6


@dataclass(frozen=True, eq=False)
class Backtest:
    """Forecasts beside the values that followed.

    Attributes:
        forecasts: A row for each `origin` (the number of values seen) and `step`, with the
            `actual` value, the `point` forecast, and its interval from `lower` to `upper`.
        level: Of those intervals.
    """

    forecasts: pd.DataFrame
    level: float = 0.95

    def scores(self, horizons: int | Iterable[int] | None = None) -> pd.DataFrame:
        """A row a horizon h, averaged over the origins and the steps 1 to h.

        The columns are `mae`, `rmse`, `coverage`, and the `interval_score` of Gneiting and
        Raftery (2007, eq. 43): the width, plus a penalty for each miss.
        """
        rows = self.forecasts.dropna(subset="actual")
        last = int(self.forecasts["step"].max())
        wanted = sorted({1, last}) if horizons is None else horizons
        wanted = wanted if isinstance(wanted, Iterable) else [wanted]
        error = (rows["actual"] - rows["point"]).abs()
        miss = (rows["actual"] - rows["actual"].clip(rows["lower"], rows["upper"])).abs()
        losses = pd.DataFrame(
            {
                "mae": error,
                "rmse": error**2,
                "coverage": miss == 0,
                "interval_score": rows["upper"] - rows["lower"] + 2 / (1 - self.level) * miss,
            }
        )
        means = {
            h: losses[rows["step"] <= whole_number("A horizon", h, 1, last)].mean() for h in wanted
        }
        table = pd.DataFrame(means).T.rename_axis("horizon")
        return table.assign(rmse=np.sqrt(table["rmse"]))


def backtest(
    y: pd.Series | np.ndarray,
    horizon: int,
    origins: int | Iterable[int] = 20,
    *,
    model: Model | Callable[..., Fit | Combination] | None = None,
    level: float = 0.95,
    exog: TableLike | None = None,
) -> Backtest:
    """Refit at each origin, on the values before it alone, and forecast `horizon` steps.

    Args:
        origins: How many to space evenly over the last 40% of the series; or their positions.
        model: A model, or a function from a series to a fit or a combination, such as `combine`.
            By default `auto` chooses afresh each time.
        exog: Regressors for the whole series. Each fit gets their past, as the keyword `exog`,
            and each forecast their true future.

    Under a transform the point forecast is the median. The intervals allow for the error in the
    regression.
    """
    observed = observe_open(y)[0] if model in (None, auto, combine) else observe(y)
    series, level = observed.series(), probability("level", level)
    table = None if exog is None else aligned_table(exog, y, observed)
    if series.index.dtype.kind == "i" and not isinstance(series.index, pd.RangeIndex):
        # These are row numbers out of order, a stretch of which could pass for times.
        series = series.reset_index(drop=True)
        table = None if table is None else table.reset_index(drop=True)
    horizon = whole_number("horizon", horizon, 1, MAX_STEPS)
    if isinstance(model, type) or not (
        model is None or isinstance(model, Model) or callable(model)
    ):
        raise ModelError(f"model must be a model such as Sarfima(), or a function, not {model!r}.")
    fit: Callable[..., Fit | Combination] = (
        auto if model is None else model.fit if isinstance(model, Model) else model
    )
    frames = []
    for origin in _positions(origins, series.size, horizon):
        past, ahead = slice(origin), slice(origin, origin + horizon)
        if table is None:
            result, future = fit(series.iloc[past]), None
        else:
            result = fit(series.iloc[past], exog=table.iloc[past])
            future = table.iloc[ahead].reset_index(drop=True)
        forecast = result.forecast(horizon, future, level, regression_uncertainty=True)
        # A fit leaves out the times that its past never has.
        dated = isinstance(forecast.index, pd.DatetimeIndex)
        actual = series.reindex(forecast.index) if dated else series.iloc[ahead]
        columns = {
            "origin": origin,
            "step": np.arange(1, horizon + 1),
            "actual": actual.to_numpy(),
            "point": forecast.get("median", forecast["mean"]),
        }
        frames.append(pd.DataFrame(columns).join(forecast[["lower", "upper"]]))
    return Backtest(pd.concat(frames), level)


def _positions(origins: int | Iterable[int], size: int, horizon: int) -> list[int]:
    first, last = int(_FIRST_SHARE * size), size - horizon
    if isinstance(origins, Iterable):
        positions = [whole_number("An origin", origin, 1, last) for origin in origins]
        whole_number("The number of origins", len(positions), 1, size)
        return positions
    if last - first + 1 < (count := whole_number("origins", origins, 1, size)):
        raise DataError(
            f"The series is too short for {count} origins and {horizon} steps in its last 40%. "
            "Ask for fewer, or give the origins' positions."
        )
    return sorted(np.linspace(last, first, count).round().astype(int).tolist())
