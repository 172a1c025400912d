"""The finer series given its sums: estimates, paths, and the model behind them."""

import textwrap
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sarfima.disaggregation.models import SumsFit
from sarfima.inference.concerns import names_at_bound
from sarfima.inference.uncertainty import observed_covariance
from sarfima.kernels.types import Seed
from sarfima.models.base import Model
from sarfima.prediction.fills import Completion
from sarfima.prediction.forecasts import Levels, PredictiveDistribution
from sarfima.processes.process import Process
from sarfima.processes.simulation import make_generator
from sarfima.results.summary import Text, number_cell
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_CELLS
from sarfima.series.values import Observed

_WIDTH = 78


@dataclass(frozen=True, eq=False, repr=False)
class Disaggregation:
    """The result of `disaggregate`.

    Attributes:
        estimates: At each finer time `mean`, `se`, `lower` and `upper`. They allow for the error
            in the regression, and take the process's parameters as known.
        notes: Warnings, and the reason for the default's choice.
    """

    estimates: pd.DataFrame
    _fit: SumsFit
    _completion: Completion
    _given: Observed
    how: str
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, fit: SumsFit, given: Observed, how: str, level: Levels) -> "Disaggregation":
        data, weights = fit.solution.data, fit.sums.weights
        gaps = fit.sums.gaps(fit.solution.model.differences)
        completion = Completion(fit.solution, gaps, regression_uncertainty=True, thorough=False)
        predictive_distribution = PredictiveDistribution(
            data, weights * completion.mean, weights * completion.deviations()
        )
        return cls(
            predictive_distribution.table(data.observed.index, level), fit, completion, given, how
        )

    def __repr__(self) -> str:
        return (
            f"<Disaggregation of {self._given.values.size:,} values into {len(self.estimates):,}, "
            f"by {self._fit}>"
        )

    @property
    def process(self) -> Process:
        """That of the finer series, without the regression."""
        return self._fit.solution.process

    @property
    def model(self) -> Model:
        return self.process.model

    @property
    def proportional(self) -> bool:
        """Whether the errors are `process` times the first indicator over its mean."""
        return self._fit.sums.weighted

    @property
    def method(self) -> str:
        return self._fit.solution.method

    @property
    def llf(self) -> float:
        """The log-likelihood of the given values; with differences, of all but the first few."""
        likelihood, sums = self._fit.likelihood, self._fit.sums
        if likelihood is None:
            return np.nan
        described = sums.known[-likelihood.sample.count :]
        per_mean = np.log(sums.stops - sums.starts)[described].sum() if self.how == "mean" else 0
        return float(self._fit.solution.llf + per_mean)

    @property
    def converged(self) -> bool:
        return self._fit.solution.converged

    @property
    def params(self) -> pd.Series:
        """On the scale of the finer series.

        Under proportional errors with a difference, the first indicator's coefficient wanders.
        Its mean stands here, with no standard error.
        """
        solution, given = self._fit.solution, self._fit.given
        params = solution.params
        if self.proportional and self.model.differences:
            ratios = self._completion.mean - solution.coefficients @ solution.data.exog
            params[given.design.exog_names[0]] = ratios.mean() / given.exog[0].mean()
        return pd.Series(params)

    @property
    def bse(self) -> pd.Series:
        """Standard errors; NaN for what is fixed, at a bound, or not identified by the sums."""
        return pd.Series(self._errors, dtype=float).reindex(self.params.index)

    def simulate(self, size: int = 1000, rng: Seed = None) -> pd.DataFrame:
        """Draws of the finer series, a path a column. Each adds up to what was given."""
        size = whole_number("size", size, 1, MAX_CELLS // len(self.estimates))
        paths = self._completion.draw(size, make_generator(rng))
        paths *= self._fit.sums.weights
        return pd.DataFrame(paths.T, self.estimates.index, copy=False)

    def summary(self) -> str:
        given, index, solution = self._given, self.estimates.index, self._fit.solution
        missing = int(np.isnan(given.values).sum())
        kind = f"{self.how}s" if self.how in ("sum", "mean") else f"{self.how} values"
        facts = {
            **({} if given.name is None else {"Series": str(given.name)}),
            "Given": f"{given.values.size - missing:,} {kind}"
            + f" ({missing:,} missing)" * (missing > 0),
            "Estimated": f"{index.size:,} values, {index[0]} to {index[-1]}",
            "Method": f"{self.method}: {solution.estimator.title}",
            "Log-likelihood": f"{self.llf:.3f}",
        }
        rule, width = "-" * _WIDTH, max(map(len, self.params.index)) + 1
        lines = [str(self._fit), rule, *(f"{name:<16}{text}" for name, text in facts.items())]
        lines += [rule, f"{'':<{width}}{'estimate':>12}{'std. error':>12}"]
        for name, value, error in zip(self.params.index, self.params, self.bse, strict=True):
            cell = "fixed".rjust(12) if name in solution.fixed else number_cell(error, value)
            lines.append(f"{name:<{width}}{number_cell(value, value)}{cell}")
        lines.append(rule)
        for note in self.notes:
            lines += textwrap.wrap(note, _WIDTH, initial_indent="* ", subsequent_indent="  ")
        return Text("\n".join(lines))

    @cached_property
    def _errors(self) -> dict[str, float]:
        solution = self._fit.solution
        if self._fit.likelihood is None:
            return {}
        own = observed_covariance(self.process, self._fit.likelihood)
        names = solution.model.parameter_names
        errors = {} if own is None else dict(zip(names, np.sqrt(own.diagonal()), strict=True))
        free = [name for name in solution.data.design.names if name not in solution.fixed]
        errors |= dict(zip(free, self._completion.coefficient_errors, strict=True))
        held = {*solution.fixed, *names_at_bound(solution)}
        return {name: error for name, error in errors.items() if name not in held}
