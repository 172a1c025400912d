"""The forecasts of `combine`, `auto` or a stated model, as an sktime forecaster."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from sarfima.errors import DataError, DataWarning, ModelError
from sarfima.forecasting.combination import Combination, combine
from sarfima.models.base import Model
from sarfima.preprocessing.periods import Seasons
from sarfima.results.fit import Fit
from sarfima.selection.automatic import auto
from sarfima.series.extras import extra
from sarfima.series.index import continued
from sarfima.series.limits import MAX_STEPS
from sarfima.series.times import as_times_like

if TYPE_CHECKING:
    from sktime.forecasting.base import BaseForecaster, ForecastingHorizon
else:
    BaseForecaster = extra("sktime.forecasting.base", "SarfimaForecaster").BaseForecaster

__all__ = ["SarfimaForecaster"]


class SarfimaForecaster(BaseForecaster):
    """Forecasts with long memory and seasons, with intervals, regressors and missing values.

    Parameters
    ----------
    seasons : int, list of int or None, default=None
        The periods, as for ``sarfima.combine``. By default they are found.
    model : "combine", "auto" or sarfima.Model, default="combine"
        An average of several forms, the one model that ``sarfima.auto`` chooses, or a stated one.
    transform : str, float or None, default="auto"
        ``"log"``, ``"log1p"``, ``"boxcox"``, a Box-Cox power, or None. With a stated model,
        ``"auto"`` is None.
    outliers, memory : bool, default=True
        Whether ``combine`` and ``auto`` look for outliers, and may use long memory.

    Attributes
    ----------
    result_ : sarfima.Combination or sarfima.Fit
        What was fitted, with its summary and all else.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sarfima.sktime import SarfimaForecaster
    >>> forecaster = SarfimaForecaster(seasons=12).fit(load_airline())
    >>> limits = forecaster.predict_interval(fh=[1, 2, 3], coverage=0.9)
    """

    _tags: ClassVar[dict[str, Any]] = {
        "authors": "sarfima",
        "maintainers": "sarfima",
        "y_inner_mtype": "pd.Series",
        "X_inner_mtype": "pd.DataFrame",
        "requires-fh-in-fit": False,
        "capability:exogenous": True,
        "capability:missing_values": True,
        "capability:insample": False,
        "capability:pred_int": True,
        "capability:pred_int:insample": False,
        "capability:update": True,
    }

    def __init__(
        self,
        seasons: Seasons = None,
        model: str | Model = "combine",
        transform: str | float | None = "auto",
        outliers: bool = True,
        memory: bool = True,
    ) -> None:
        self.seasons = seasons
        self.model = model
        self.transform = transform
        self.outliers = outliers
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """The settings that sktime's checks try."""
        quick = {"transform": None, "outliers": False, "memory": False}
        return [{}, {"model": "auto", "seasons": [], **quick}]

    def _fit(
        self, y: pd.Series, X: pd.DataFrame | None, fh: ForecastingHorizon | None
    ) -> SarfimaForecaster:
        self._series, self._regressors = y, X
        self.result_ = self._estimate()
        return self

    def _update(
        self, y: pd.Series, X: pd.DataFrame | None = None, update_params: bool = True
    ) -> SarfimaForecaster:
        """Without `update_params`, the same estimates run over the longer series."""
        from sktime.datatypes import update_data

        self._series = update_data(self._series, y)
        if self._regressors is not None and X is not None:
            self._regressors = update_data(self._regressors, X)
        if update_params:
            self.result_ = self._estimate()
        else:
            self.result_ = self.result_.apply(self._series, self._regressors)
        return self

    def _predict(self, fh: ForecastingHorizon, X: pd.DataFrame | None) -> pd.Series:
        return self._forecast(fh, X)["mean"].rename(self._series.name)

    def _predict_var(
        self, fh: ForecastingHorizon, X: pd.DataFrame | None = None, cov: bool = False
    ) -> pd.DataFrame:
        """Variances only, also where covariances are asked for, as sktime allows."""
        return (self._forecast(fh, X)[["se"]] ** 2).set_axis(self._column_names(), axis=1)

    def _predict_quantiles(
        self, fh: ForecastingHorizon, X: pd.DataFrame | None, alpha: list[float]
    ) -> pd.DataFrame:
        quantiles = []
        for share in alpha:
            table = self._forecast(fh, X, abs(2 * share - 1) or 0.5)
            middle = "median" if "median" in table else "mean"
            quantiles.append(table[middle if share == 0.5 else "lower" if share < 0.5 else "upper"])
        columns = pd.MultiIndex.from_product([self._column_names(), alpha])
        return pd.concat(quantiles, axis=1).set_axis(columns, axis=1)

    def _column_names(self) -> list[Any]:
        return [0 if self._series.name is None else self._series.name]

    def _estimate(self) -> Combination | Fit:
        y, exog, transform = self._series, self._regressors, self.transform
        if isinstance(self.model, Model):
            if self.seasons is not None:
                raise ModelError("A stated model has its own seasons, so leave out seasons.")
            model = copy.deepcopy(self.model)  # sktime asks that not even its caches change
            return model.fit(y, exog, transform=None if transform == "auto" else transform)
        if self.model not in ("combine", "auto"):
            raise ModelError(f'model is "combine", "auto" or a model, not {self.model!r}.')
        choose = combine if self.model == "combine" else auto
        options: dict[str, Any] = {"outliers": self.outliers, "memory": self.memory}
        return choose(y, self.seasons, exog=exog, transform=transform, **options)

    def _forecast(
        self, fh: ForecastingHorizon, X: pd.DataFrame | None, level: float = 0.95
    ) -> pd.DataFrame:
        result, wanted = self.result_, fh.to_absolute_index(self.cutoff)
        if self.cutoff[0] < self._series.index[-1]:
            # After an update with older rows, sktime forecasts from the last of those.
            result = result.apply(self._series.loc[: self.cutoff[0]], self._regressors)
        ahead, rows = _steps_for(result.y.index, wanted)
        exog = None
        if names := result.regressors:
            exog = _future_regressors(X, names, wanted, ahead, rows)
        return result.forecast(ahead.size, exog, level).iloc[rows].set_axis(wanted)


def _steps_for(index: pd.Index, wanted: pd.Index) -> tuple[pd.Index, np.ndarray]:
    """The series' next times, and which of them serves each wanted time.

    A time that the series never has, such as a month when it is closed, takes the next that it has.
    """
    times = as_times_like(wanted, index)
    if isinstance(index, pd.RangeIndex):
        # sktime labels step k as the cutoff plus k, whatever the step of the integers.
        counts = times.to_numpy() - index[-1]
        rows = (counts if (counts % index.step).any() else counts // index.step) - 1
        return continued(index, int(rows.max()) + 1), rows
    ahead = continued(index, 1)
    if type(ahead) is not type(times):
        raise DataError(f"The times of fh, such as {wanted[0]}, are not of the series' kind.")
    while ahead[-1] < times.max():
        if ahead.size >= MAX_STEPS:
            raise ModelError(f"{wanted.max()} is past the limit of {MAX_STEPS:,} steps ahead.")
        ahead = continued(index, min(2 * ahead.size, MAX_STEPS))
    rows = ahead.searchsorted(times)
    if (moved := ahead[rows] != times).any():
        warnings.warn(
            f"The series never has such a time as {wanted[moved][0]} ({moved.sum():,} in fh), "
            "which gets the forecast for the next time that it has. Leave such times out of fh.",
            DataWarning,
            stacklevel=2,
        )
    return ahead[: rows.max() + 1], rows


def _future_regressors(
    X: pd.DataFrame | None,
    names: Sequence[str],
    wanted: pd.Index,
    ahead: pd.Index,
    rows: np.ndarray,
) -> pd.DataFrame:
    """A row for each time ahead, from X at the times of fh or else at the series' own."""
    for times in (wanted, ahead[rows]):
        if X is not None and times.isin(X.index).all():
            own = X.loc[times].set_axis(rows)
            own = own[~own.index.duplicated(keep="last")]
            # A step's forecast depends on its own regressors alone, so any serve in between.
            return own.reindex(range(ahead.size), method="bfill").set_axis(ahead)
    raise DataError(f"The forecast needs {', '.join(names)} in X, at every time of fh.")
