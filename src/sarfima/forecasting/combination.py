"""The average of several fits' forecasts."""

import os
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from sarfima.forecasting.members import fit_members
from sarfima.forecasting.mixture import Mixture
from sarfima.forecasting.weights import member_weights
from sarfima.inference.concerns import approximations
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Seed
from sarfima.prediction.forecasts import Levels, check_levels, future_of, predictive_distribution
from sarfima.prediction.paths import simulate
from sarfima.prediction.totals import forecast_totals
from sarfima.preprocessing.periods import GIVEN, Seasons
from sarfima.results.fit import Fit, solution_of
from sarfima.results.summary import Text
from sarfima.selection.interventions import HIGH_MARGIN, describe
from sarfima.selection.preparing import left_out
from sarfima.selection.screening import Options, begin, fall_back, screen
from sarfima.selection.specifications import main_specifications
from sarfima.selection.trials import Trials
from sarfima.series.values import SeriesLike, TableLike

_WIDTH = 78


@dataclass(frozen=True, eq=False, repr=False)
class Combination:
    """The result of `combine`: fits of one series, which forecast together.

    Attributes:
        fits: The members, the weightiest first.
        notes: What was found in the series, and what was done about it.
    """

    fits: tuple[Fit, ...]
    _weights: tuple[float, ...]
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        count = len(self.fits)
        return f"<Combination of {count} fit{'s' * (count > 1)}, n = {self.y.count():,}>"

    @property
    def weights(self) -> pd.Series:
        """Each fit's share, under a description of it. They sum to 1."""
        return pd.Series(self._weights, [_name(fit) for fit in self.fits], name="weight")

    @property
    def y(self) -> pd.Series:
        return self.fits[0].y

    @property
    def regressors(self) -> tuple[str, ...]:
        return self.fits[0].regressors

    @property
    def outliers(self) -> pd.DataFrame:
        """As `Fit.outliers`. All members share them; the sizes are the weightiest's."""
        return self.fits[0].outliers

    def forecast(
        self,
        steps: int,
        exog: TableLike | None = None,
        level: Levels = 0.95,
        *,
        regression_uncertainty: bool = True,
        every: int | str | None = None,
        rng: Seed = None,
    ) -> pd.DataFrame:
        """The `mean`, `se`, `lower`, `upper` and `median` of the members' mixed distributions.

        The intervals hold the members' disagreement, and the error in their regressions and σ.
        With `every`, the rows are totals, as for `Fit.forecast`.
        """
        if every is not None:
            mixture = self._mixture
            return forecast_totals(mixture, steps, exog, level, every, rng, regression_uncertainty)
        solutions = [solution for _, solution in self._mixture]
        index, rows = future_of(solutions[0].data, steps, exog)
        check_levels(level)
        distributions = [
            predictive_distribution(solution, rows, regression_uncertainty)
            for solution in solutions
        ]
        return Mixture(distributions, np.array(self._weights)).table(index, level)

    def simulate(
        self,
        steps: int,
        size: int = 1000,
        rng: Seed = None,
        *,
        exog: TableLike | None = None,
        regression_uncertainty: bool = True,
    ) -> pd.DataFrame:
        """Future paths, a column each. A path follows one member, drawn by weight."""
        return simulate(self._mixture, steps, exog, size, rng, regression_uncertainty)

    def apply(self, y: SeriesLike, exog: TableLike | None = None) -> "Combination":
        """The same estimates and weights over other data."""
        return replace(self, fits=tuple(fit.apply(y, exog) for fit in self.fits))

    def summary(self) -> str:
        count, rule = len(self.fits), "-" * _WIDTH
        lines = [
            f"A combination of {count} fit{'s' * (count > 1)} to {self.y.count():,} values",
            rule,
        ]
        for fit, weight in zip(self.fits, self._weights, strict=True):
            process = fit.process.params.drop([*fit.fixed, "sigma"], errors="ignore")
            values = ", ".join(f"{name} = {value:.2f}" for name, value in process.items())
            lines += _wrapped(_name(fit), f"{weight:6.1%}  ") + _wrapped(values, " " * 8)
        lines.append(rule)
        for note in self.notes:
            lines += _wrapped(note, "* ")
        return Text("\n".join(lines))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the members, weights and data as JSON that `load` reads."""
        from sarfima.io.saved_fits import save

        save(self, path)

    @property
    def _mixture(self) -> list[tuple[float, Solution]]:
        widened = (_widened(solution_of(fit)) for fit in self.fits)
        return list(zip(self._weights, widened, strict=True))


def combine(
    y: SeriesLike,
    seasons: Seasons = None,
    *,
    exog: TableLike | None = None,
    transform: str | float | None = "auto",
    progress: Callable[[str], None] | None = None,
    outliers: bool = True,
    memory: bool = True,
) -> Combination:
    """Fit a small fixed set of models, and weigh them by their recent errors.

    The models are with and without long memory and logarithms, and have fixed, smooth, stationary
    and drifting seasons. Together they forecast better than `auto`'s one model, whose arguments
    these are.
    """
    options = Options(seasons, exog, transform, outliers, memory, progress or (lambda words: None))
    notes: list[str] = []
    start = begin(y, options, notes)
    members = {start: 1.0} if isinstance(start, Solution) else _weighted(start, options, notes)
    ranked = sorted(members, key=lambda solution: -members[solution])
    notes += [*describe(ranked[0]), *approximations(ranked[0])]
    weights = tuple(members[solution] / sum(members.values()) for solution in ranked)
    return Combination(tuple(Fit(solution) for solution in ranked), weights, tuple(notes))


def _widened(solution: Solution) -> Solution:
    """With the σ that makes a normal 95% interval Student's, for the error in σ itself."""
    if "sigma" in solution.fixed:
        return solution
    freedom = max(solution.nobs - solution.estimated, 3)
    *shape, sigma = solution.process.numbers
    sigma *= float(stdtrit(freedom, 0.975) / ndtri(0.975))
    return replace(solution, process=replace(solution.process, numbers=(*shape, sigma)))


def _weighted(trials: Trials, options: Options, notes: list[str]) -> dict[Solution, float]:
    if options.outliers:
        # Taking out marginal outliers made forecasts worse on the training cuts.
        trials = screen(trials, options, main_specifications, [], HIGH_MARGIN)[0]
    options.say("fitting the members")
    members = {}
    if fits := list(fit_members(trials, options.chooses_transform)):
        shortest = min((period.length for period in trials.periods), default=1)
        for fit, weight in zip(fits, member_weights(fits, shortest), strict=True):
            if weight and (whole := trials.finish(fit, fit.data.design.trend, estimate=False)):
                members[whole] = float(weight)
    if not members:
        return {fall_back(trials, "Since no other could be fitted", notes): 1.0}
    notes.append(
        f"{len(fits)} forms were fitted, and weighed by their recent errors one step and several "
        "steps ahead."
        + f" {len(fits) - len(members)} had too little weight to keep."
        * (len(fits) > len(members))
    )
    modelled = {float(s) for fit in fits for s in fit.model.factor_periods}
    modelled |= {s for fit in fits for s, _ in fit.data.design.seasonal_means}
    unused = [p for p in trials.periods if p.reason == GIVEN and p.length not in modelled]
    notes += [left_out(period, "the series shows too little of it") for period in unused]
    return members


def _name(fit: Fit) -> str:
    design = solution_of(fit).data.design
    model = re.sub(
        r"\+?D", lambda found: "0" * (found[0] == "D"), str(fit.model)
    )  # D is held at 0.
    words = [model + ("" if fit.transform is None else f" of {fit.transform}")]
    words += ["a drift"] * bool(design.differences and design.trend == "c")
    words += [f"{k} harmonic{'s' * (k > 1)} of {s:g}" for s, k in design.seasonal_means]
    return ", ".join(words)


def _wrapped(text: str, start: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=start, subsequent_indent=" " * len(start))
