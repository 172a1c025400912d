"""From sums, means or sampled values back to the finer series."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sarfima.errors import DataError, DataWarning, ModelError, SarfimaWarning
from sarfima.estimation.design import Design, check_trend
from sarfima.estimation.methods import estimator_of
from sarfima.estimation.regressors import aligned_exog, as_table
from sarfima.estimation.space import Space
from sarfima.estimation.sums import Sums, SumsLikelihood
from sarfima.forecasting.splitting_result import Disaggregation, SumsFit
from sarfima.inference.concerns import concerns_about
from sarfima.inference.data import Data
from sarfima.inference.fitting import check_names_differ
from sarfima.inference.forecasting import Levels, check_levels
from sarfima.inference.solution import Solution, model_space
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.models.sarfima import Sarfima
from sarfima.models.validation import named_values
from sarfima.processes.conditioning import Conditional
from sarfima.processes.filters import lags_lost
from sarfima.processes.process import Process
from sarfima.processes.toeplitz import Toeplitz
from sarfima.series.arguments import one_of
from sarfima.series.refining import Refinement
from sarfima.series.stretches import Every
from sarfima.series.values import Observed, SeriesLike, TableLike, check_varies, observe

_CLOSE = 6.0  # in AICc

# Sums say next to nothing of the fastest movements, so the default's models must not invent any:
# `_falling` keeps their spectra from rising with frequency.
CANDIDATES = (
    Sarfima(),
    Sarfima(p=1, memory=False),
    Sarfima(r=1, memory=False),
    Sarfima(r=1),
    Sarfima(p=1, r=1, memory=False),
    Sarfima(r=2),
)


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
    check_varies(sums.totals / (sums.stops - sums.starts))
    blank = Observed(np.zeros(sums.size), fine.index, observed.name)
    coding, rows = aligned_exog(table, blank.values, blank)
    data = Data(blank, rows, Design("c", (), coding, {}), None)
    problem = _Problem(sums, data, method, trend, fixed, chosen=model is None)

    best, notes = problem.best(CANDIDATES if model is None else model.difference_candidates())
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
    return Sums(values, starts, stops, fine.index.size)


@dataclass(frozen=True)
class _Problem:
    """All but the model. If `chosen`, the models are `CANDIDATES`."""

    sums: Sums
    data: Data
    method: str
    trend: str
    fixed: Mapping[str, float] | None
    chosen: bool

    def best(self, models: Sequence[Model]) -> tuple[SumsFit, list[str]]:
        """By AICc. Every model gives up the same number of sums, to differences or not."""
        known = self.sums.known
        usable = [model for model in models if self._needs(model) <= known.size]
        if not usable:
            raise DataError(
                f"The series is too short: it has {known.size} values, and needs at least "
                f"{min(map(self._needs, models))} for this model and these indicators."
            )
        if len(usable) == 1:
            return self.fit(usable[0]), []
        lost = max(lags_lost(model.differences) for model in usable)
        scores: list[tuple[float, int, Solution]] = []
        for model in usable:
            trial = self.fit(model, int(known[lost - lags_lost(model.differences)]), "exact")
            scores.append((trial.aicc, len(scores), trial.solution))
        scores.sort()
        best = self.fit(scores[0][2].model, start=scores[0][2].process.shape_values)
        others = ", ".join(f"{s.model} +{score - scores[0][0]:.1f}" for score, _, s in scores[1:])
        notes = [f"The model has the lowest AICc. The others had: {others}."]
        close = [s.process for score, _, s in scores if score < scores[0][0] + _CLOSE]
        spreads = [self._spread(process) for process in close] if len(close) > 1 else [1.0]
        if (wider := max(spreads) / spreads[0]) > 1.25:
            notes.append(
                f"{close[np.argmax(spreads)].model} fits almost as well, and its intervals are "
                f"{wider:.1f} times as wide. The given values cannot tell which is right."
            )
        return best, notes

    def fit(
        self, model: Model, skip: int = 0, method: str = "", start: Floats | None = None
    ) -> SumsFit:
        self.sums.check_identifies(model)
        method, design = method or self.method, self._design(model)
        fixed = named_values("fixed", self.fixed, check_names_differ(model, design))
        space = model_space(model, fixed, estimator_of(method))
        likelihood = SumsLikelihood(
            space, self.sums[skip:], design, self.data.exog, fixed, method == "exact-reml"
        )
        starts, constraints = space.starts, space.constraints
        if self.chosen:
            starts, constraints = _falling(space)
        if start is not None:
            starts = space.coordinates(start)[None]
        if not (modes := likelihood.search(starts, constraints)):
            raise ModelError(
                f"The likelihood of {model} could not be evaluated anywhere. Try another model."
            )
        table = np.array([[*mode.values, np.sqrt(mode.variance), mode.llf] for mode in modes])
        estimates = iter(modes[0].coefficients)
        solution = Solution(
            process=Process(model, tuple(table[0, :-1].tolist())),
            method=method,
            llf=float(modes[0].llf),
            converged=modes[0].converged,
            data=replace(self.data, design=design),
            coefficients=np.array(
                [fixed[n] if n in fixed else next(estimates) for n in design.names]
            ),
            fixed=fixed,
            modes=table,
        )
        return SumsFit(solution, self.sums, likelihood)

    def _spread(self, process: Process) -> float:
        """The typical standard error within a few intervals."""
        first = self.sums[self.sums.known[0] :][:6]
        starts, stops = first.starts - first.starts[0], first.stops - first.starts[0]
        gaps = Sums(np.zeros(starts.size), starts, stops, stops[-1]).gaps(process.model.differences)
        known = Conditional(Toeplitz(process.acvf(gaps.values.size - 1)), gaps)
        return float(np.sqrt(known.variances().mean()))

    def _design(self, model: Model) -> Design:
        automatic = "n" if model.differences else "c"
        trend = automatic if self.trend == "auto" else check_trend(self.trend)
        return replace(self.data.design, trend=trend, differences=model.differences)

    def _needs(self, model: Model) -> int:
        """How many sums it takes to estimate a model."""
        names = {*model.parameter_names, *self._design(model).names} - set(self.fixed or ())
        return lags_lost(model.differences) + len(names) + 1


def _falling(space: Space) -> tuple[Floats, Floats]:
    """Starts and constraints for one of `CANDIDATES`: φ ≥ 0, and without a difference d ≥ 0."""
    if not space.free.size:
        return space.starts, space.constraints
    if space.names != ("d",):
        return np.array([[0.3], [0.9]]), np.vstack([space.constraints, [-1.0, 0.0]])
    bounded = np.vstack([space.constraints, [-1.0, 0.0]])
    return np.array([[0.2]]), space.constraints if space.model.differences else bounded
