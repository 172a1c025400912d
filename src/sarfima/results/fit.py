"""A process with its data and uncertainty."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from sarfima.errors import ModelError
from sarfima.estimation.transforms import BoxCox
from sarfima.inference.comparison import LikelihoodRatio, lr_test
from sarfima.inference.concerns import names_at_bound, why_no_hurst
from sarfima.inference.diagnostics import LjungBox
from sarfima.inference.intervals import intervals, pvalues, sum_interval
from sarfima.inference.residual_checks import residual_test
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats, Seed
from sarfima.models.base import Model
from sarfima.models.validation import check_names
from sarfima.processes.process import Process
from sarfima.series.arguments import probability
from sarfima.series.values import SeriesLike, TableLike

if TYPE_CHECKING:
    from sarfima.inference.bootstrap import Bootstrap
    from sarfima.series.stretches import Every


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of `Model.fit`. Whatever is costly is computed when first asked for.

    Attributes:
        notes: Warnings about this fit, and the reasons for `auto`'s choices.
    """

    _solution: Solution
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Fit of {self.model} by {self.method}, n = {self.nobs:,}, llf = {self.llf:.2f}>"

    @property
    def process(self) -> Process:
        """The estimated process, without the regression."""
        return self._solution.process

    @property
    def method(self) -> str:
        """The method that ran; never "auto"."""
        return self._solution.method

    @property
    def llf(self) -> float:
        """The method's log-likelihood, constants included, of the series before any transform.

        Whittle's is scaled from its ordinates to all the values.
        """
        return self._solution.llf

    @property
    def converged(self) -> bool:
        return self._solution.converged

    @property
    def regressors(self) -> tuple[str, ...]:
        """The names of the columns that `exog` must have."""
        return self._solution.data.design.coding.needed

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that were held, not estimated."""
        return dict(self._solution.fixed)

    @property
    def at_bound(self) -> tuple[str, ...]:
        """The estimates at an edge of their region, where standard errors do not hold."""
        return names_at_bound(self._solution)

    @property
    def model(self) -> Model:
        """The model, with the r and R that a search chose."""
        return self.process.model

    @property
    def transform(self) -> BoxCox | None:
        return self._solution.data.transform

    @property
    def y(self) -> pd.Series:
        """The series on its regular index, before any transform."""
        return self._solution.data.observed.series()

    @property
    def params(self) -> pd.Series:
        return pd.Series(self._solution.numbers, self._names, copy=False)

    @property
    def bse(self) -> pd.Series:
        """Standard errors; NaN for a parameter that is fixed, or that the data do not identify."""
        return pd.Series(self._solution.standard_errors, self._names)

    @property
    def pvalues(self) -> pd.Series:
        """For each parameter being 0: the least alpha at which `conf_int` leaves 0 out."""
        return pd.Series(pvalues(self._solution), self._names)

    @property
    def nobs(self) -> int:
        """The number of observations that the likelihood describes."""
        return self._solution.nobs

    @property
    def aic(self) -> float:
        return 2 * self._solution.estimated - 2 * self.llf

    @property
    def aicc(self) -> float:
        """AIC with its correction for a short series."""
        return self._solution.aicc

    @property
    def hurst(self) -> float:
        """½ plus the whole order at frequency zero, r + d + ΣR + ΣD.

        It is NaN if that order is ½ or more, or if the fit cannot support it. The summary says why.
        """
        return np.nan if why_no_hurst(self._solution) else self.process.hurst

    @property
    def bic(self) -> float:
        return self._solution.bic

    @property
    def outliers(self) -> pd.DataFrame:
        """What `auto` found, by time: the `kind` ("outlier" or "shift"), its `size` and `se`.

        Sizes are on the transformed scale.
        """
        data = self._solution.data
        events, names = data.design.events, [event.name for event in data.design.events]
        columns = {
            "kind": pd.array([event.kind for event in events], str),
            "size": self.params[names].to_numpy(),
            "se": self.bse[names].to_numpy() if names else np.empty(0),
        }
        places = np.array([event.time - data.design.origin for event in events], int)
        return pd.DataFrame(columns, data.observed.index[places])

    @property
    def modes(self) -> pd.DataFrame:
        """The distinct local optima that the searches found, this fit's first."""
        return pd.DataFrame(
            self._solution.modes, columns=[*self.model.parameter_names, "llf"], copy=True
        )

    @property
    def errors(self) -> pd.Series:
        """What the process describes: y transformed, differenced, and less its regression."""
        return self._on_sample(self._solution.observed_errors, "errors")

    @property
    def resid(self) -> pd.Series:
        """The exact one-step prediction errors, on the transformed scale."""
        return self._on_sample(self._solution.innovations[0], "resid")

    @property
    def fittedvalues(self) -> pd.Series:
        """The one-step predictions: y − `resid`, or under a transform the medians on y's scale."""
        from sarfima.prediction.fills import fitted_values

        return self._on_sample(fitted_values(self._solution), "fittedvalues")

    @property
    def standardized_resid(self) -> pd.Series:
        """Each of `resid` over its standard deviation."""
        return self._on_sample(self._solution.standardized, "standardized_resid")

    def cov_params(self) -> pd.DataFrame:
        """The estimates' covariance: from the observed information for the exact methods, and
        from the asymptotic information for the others."""
        return pd.DataFrame(self._solution.covariance, self._names, self._names, copy=True)

    def conf_int(self, alpha: float = 0.05, *, profile: bool = False) -> pd.DataFrame:
        """Intervals of level 1 − alpha, in the columns `lower` and `upper`.

        Those of the mean, the trend and the regressors allow for the error in d and the other
        parameters, so they are wider than `bse` implies. Those of the memory and ARMA parameters
        are normal, or with `profile` come from the profile likelihood. That takes some twenty
        refits a parameter, and covers better where d and an ARMA term can stand in for each other.
        A limit that the fit cannot support, as after a failed search, is NaN.
        """
        limits = intervals(self._solution, probability("alpha", alpha), profile)
        return pd.DataFrame(limits, self._names, ["lower", "upper"])

    def sum_of(self, *names: str, alpha: float = 0.05) -> pd.Series:
        """The `estimate`, `se`, `lower` and `upper` of a sum of parameters, such as d + D."""
        places = [self._solution.names.index(name) for name in check_names(names, self._names)]
        row = sum_interval(self._solution, places, probability("alpha", alpha))
        return pd.Series(row, ["estimate", "se", "lower", "upper"], name=" + ".join(names))

    def lr_test(self, smaller: Fit) -> LikelihoodRatio:
        """Test a fit that is nested in this one: of the same data, differences and transform.

        Where their own likelihoods cannot be compared, as restricted ones with different
        regressors cannot, both are refitted by "exact".
        """
        if not isinstance(smaller, Fit):
            raise ModelError(f"lr_test takes another fit, not a {type(smaller).__name__}.")
        return lr_test(self._solution, smaller._solution)

    def ljung_box(self, lags: int = 20) -> LjungBox:
        """Test the standardised residuals for autocorrelation up to a lag.

        A parameter costs a degree of freedom only as far as it acts within those lags.
        """
        return residual_test(self._solution, lags)

    def seasonal_profile(self) -> pd.Series | None:
        """The seasonal means over the first cycle of their longest period, about zero."""
        design = self._solution.data.design
        if not design.fourier_terms:
            return None
        positions = np.arange(int(np.ceil(design.seasonal_means[-1][0])))
        positions = positions[: self._solution.data.observed.values.size]
        profile = self._solution.coefficients[-len(design.fourier_terms) :] @ design.fourier_rows(
            positions
        )
        return pd.Series(
            profile, self._solution.data.observed.index[positions], name="seasonal mean"
        )

    def summary(self) -> str:
        from sarfima.results.summary import summarise

        return summarise(self)

    def forecast(
        self,
        steps: int,
        exog: TableLike | None = None,
        level: float | Sequence[float] = 0.95,
        *,
        regression_uncertainty: bool = False,
        every: Every | None = None,
        rng: Seed = None,
    ) -> pd.DataFrame:
        """Exact predictors from the finite sample: `mean`, `se`, `lower` and `upper`.

        `exog` holds the regressors' future values. Under a transform the columns are on the
        original scale, and `median` joins them. The estimates count as the true values, but
        `regression_uncertainty` adds the error in the trend, seasonal means and coefficients.
        Several levels give the columns `lower-80`, `upper-80` and so on.

        With `every`, a number of steps or an interval such as "1month", the rows are totals.
        The calendar's current period includes its observed part. Under a transform or a floor
        the limits come from paths, which `rng` seeds.
        """
        from sarfima.prediction.forecasts import forecast

        if every is None:
            return forecast(self._solution, steps, exog, level, regression_uncertainty)
        from sarfima.prediction.totals import forecast_totals

        alone = [(1.0, self._solution)]
        return forecast_totals(alone, steps, exog, level, every, rng, regression_uncertainty)

    def simulate(
        self,
        steps: int,
        size: int = 1000,
        rng: Seed = None,
        *,
        exog: TableLike | None = None,
        regression_uncertainty: bool = False,
    ) -> pd.DataFrame:
        """Draws of the next values given the observed ones, a path a column, on the series' scale.

        `exog` and `regression_uncertainty` are as for `forecast`.
        """
        from sarfima.prediction.paths import simulate

        return simulate([(1.0, self._solution)], steps, exog, size, rng, regression_uncertainty)

    def fill(
        self, level: float | Sequence[float] = 0.95, *, regression_uncertainty: bool = False
    ) -> pd.DataFrame:
        """The series at every time given all its observed values, in the columns of `forecast`.

        An observed value stands as it is, with an `se` of 0.
        """
        from sarfima.prediction.fills import fill

        return fill(self._solution, level, regression_uncertainty)

    def bootstrap(
        self,
        draws: int | range = 1000,
        rng: Seed = None,
        *,
        kind: str = "resample",
        workers: int | None = None,
    ) -> Bootstrap:
        """The frequency-domain bootstrap of Chan and Tsai (2008, §6).

        `kind` is "resample" (their steps 1-2) or "exponential" (steps 1'-2'). A draw depends on
        the seed and its own number alone, so ranges of draws split the work.
        """
        from sarfima.inference.bootstrap import bootstrap

        return bootstrap(self._solution, draws, rng, kind, workers)

    def apply(self, y: SeriesLike, exog: TableLike | None = None) -> Fit:
        """The same estimates over other data, for its residuals, forecasts and exact `llf`.

        Seasonal means and a trend follow the index; without one, y starts where the fit's did.
        """
        from sarfima.results.applying import apply

        return Fit(apply(self._solution, y, exog), self.notes)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with its data, as JSON that `load` reads."""
        from sarfima.io.saved_fits import save

        save(self, path)

    @property
    def _names(self) -> pd.Index:
        return _name_index(self._solution.names).view()

    def _on_sample(self, values: Floats, name: str) -> pd.Series:
        return pd.Series(
            values,
            self._solution.data.observed.index[self._solution.data.first :],
            name=name,
            copy=True,
        )


@lru_cache(maxsize=64)
def _name_index(names: tuple[str, ...]) -> pd.Index:
    # Making an index of strings takes longer than a small Whittle fit.
    return pd.Index(names)


def solution_of(fit: Fit) -> Solution:
    """The arrays behind a fit, for the rest of the package."""
    return fit._solution


def main_cycle(fit: Fit) -> int:
    """The longest of a fit's periods that a picture or a default horizon can hold, or else 0."""
    data = solution_of(fit).data
    means = [round(period) for period, _ in data.design.seasonal_means]
    longest = min(1000, data.observed.values.size // 3)
    return max((s for s in [*fit.model.factor_periods[1:], *means] if s <= longest), default=0)
