"""Fitting the finer series' model to its sums, and choosing among a few."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sarfima.errors import DataError, ModelError
from sarfima.estimation.data import Data
from sarfima.estimation.design import TRENDS, check_trend
from sarfima.estimation.estimator import estimate
from sarfima.estimation.methods import estimator_of
from sarfima.estimation.regressors import Coding
from sarfima.estimation.search import USUAL, SearchOptions
from sarfima.estimation.space import Space
from sarfima.estimation.sums import Sums, SumsLikelihood
from sarfima.fitting.single import check_names_differ
from sarfima.inference.solution import NO_SPREAD, Solution, model_space
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.models.sarfima import Sarfima
from sarfima.models.validation import named_values
from sarfima.processes.conditioning import Conditional
from sarfima.processes.filters import lags_lost
from sarfima.processes.process import Process
from sarfima.processes.toeplitz import Toeplitz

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
# In AICc: the price of proportional errors, and how near another model must be to get a note.
_PROPORTIONAL, _CLOSE = 2.0, 6.0


@dataclass(frozen=True)
class SumsFit:
    """Estimates from sums. The solution's data hold the finer times and regressors, no values;
    `given` has the indicators as they came. Sums with no spread have no likelihood."""

    solution: Solution
    sums: Sums
    likelihood: SumsLikelihood | None
    given: Data

    def __str__(self) -> str:
        return f"{self.solution.model}" + " in proportion" * self.sums.weighted

    @property
    def score(self) -> float:
        assert self.likelihood is not None
        count, estimated = self.likelihood.sample.count, self.solution.estimated
        aicc = 2 * estimated * count / max(count - estimated - 1, 1e-3) - 2 * self.solution.llf
        return aicc + _PROPORTIONAL * self.sums.weighted


@dataclass(frozen=True)
class Problem:
    """A model with all that its fit needs. With weighted sums, it describes the finer series
    divided by the weights. If `chosen`, it is one of `CANDIDATES`."""

    model: Model
    sums: Sums
    given: Data
    trend: str
    fixed: Mapping[str, float] | None
    chosen: bool

    @property
    def data(self) -> Data:
        differences, weights = self.model.differences, self.sums.weights
        automatic = "n" if differences and not self.sums.weighted else "c"
        trend = automatic if self.trend == "auto" else check_trend(self.trend)
        design = replace(self.given.design, trend=trend, differences=differences)
        if not self.sums.weighted:
            return replace(self.given, design=design)
        levels = replace(design, differences={})
        rows = levels.rows(0, weights.size, self.given.exog) / weights
        # The first indicator has become a constant, which a difference removes.
        kept = [k for k in range(len(rows)) if not (differences and k == len(TRENDS[trend]))]
        coding = Coding(tuple(levels.names[k] for k in kept))
        return replace(
            self.given, exog=rows[kept], design=replace(design, trend="n", coding=coding)
        )

    @property
    def needs(self) -> int:
        """How many sums it takes."""
        names = {*self.model.parameter_names, *self.data.design.names} - set(self.fixed or ())
        return lags_lost(self.model.differences) + len(names) + 1

    def fit(self, method: str, skip: int = 0, start: Floats | None = None) -> SumsFit:
        self.sums.check_identifies(self.model)
        data = self.data
        fixed = named_values("fixed", self.fixed, check_names_differ(self.model, data.design))
        space = model_space(self.model, fixed, estimator_of(method))
        likelihood = SumsLikelihood(
            space, self.sums[skip:], data.design, data.exog, fixed, estimator_of(method).restricted
        )
        search = _falling(space) if self.chosen else USUAL
        search = search.starting_at(None if start is None else space.named(start))
        if not (modes := estimate(likelihood, search)):
            raise ModelError(
                f"The likelihood of {self.model} could not be evaluated anywhere. Try another."
            )
        solution = Solution.of(self.model, modes, method, data, fixed)
        return SumsFit(solution, self.sums, likelihood, self.given)


def exact_fit(sums: Sums, data: Data) -> SumsFit | None:
    """Where a constant, with the indicators or without, gives the sums to rounding."""
    known = sums[sums.known]
    for own in (
        replace(data, exog=data.exog[:0], design=replace(data.design, coding=Coding())),
        data,
    ):
        rows = own.design.rows(0, sums.size, own.exog)
        summed = np.array(
            [rows[:, a:b].sum(1) for a, b in zip(known.starts, known.stops, strict=True)]
        )
        coefficients, _, rank, _ = np.linalg.lstsq(summed, known.totals, rcond=1e-13)
        left = np.abs(known.totals - summed @ coefficients).max()
        if rank == len(rows) < len(summed) and left <= 1e-12 * np.abs(known.totals).max():
            solution = Solution(
                process=Process(Sarfima(memory=False), (NO_SPREAD,)),
                method="exact",
                llf=np.nan,
                converged=True,
                data=own,
                coefficients=coefficients,
                fixed={"sigma": NO_SPREAD},
                modes=np.array([[NO_SPREAD, np.nan]]),
            )
            return SumsFit(solution, sums, None, own)
    return None


def best_fit(problems: Sequence[Problem], method: str) -> tuple[SumsFit, list[str]]:
    """By AICc, with notes. Every model gives up the same number of sums, to differences or not."""
    known = problems[0].sums.known
    usable = [problem for problem in problems if problem.needs <= known.size]
    if not usable:
        raise DataError(
            f"The series is too short: it has {known.size} values, and needs at least "
            f"{min(problem.needs for problem in problems)} for this model and these indicators."
        )
    if len(usable) == 1:
        return usable[0].fit(method), []
    lost = [lags_lost(problem.model.differences) for problem in usable]
    trials, errors = [], []
    for problem, own in zip(usable, lost, strict=True):
        try:
            trials.append((problem.fit("exact", int(known[max(lost) - own])), problem))
        except (DataError, ModelError) as error:
            # Sums on a straight line, say, leave the smoothest models nothing to describe.
            errors.append(error)
    if not trials or (errors and not usable[0].chosen):
        raise errors[0]
    trials.sort(key=lambda pair: pair[0].score)
    (first, problem), alternatives = trials[0], [trial for trial, _ in trials[1:]]
    others = ", ".join(f"{other} +{other.score - first.score:.1f}" for other in alternatives[:4])
    notes = [f"The model has the lowest AICc. Next were: {others}."] if alternatives else []
    best = problem.fit(method, start=first.solution.process.shape_values)
    return best, notes + _ambiguity_notes(first, alternatives)


def _ambiguity_notes(first: SumsFit, alternatives: list[SumsFit]) -> list[str]:
    alike = [other for other in alternatives if other.sums.weighted == first.sums.weighted]
    close = [other for other in alike if other.score < first.score + _CLOSE]
    ratios = np.array([_spread(other) for other in close]) / (_spread(first) if close else 1)
    if ratios.max(initial=0) < 1.25:
        return []
    return [
        f"{close[ratios.argmax()]} fits almost as well, and its intervals are {ratios.max():.1f} "
        "times as wide. The given values cannot tell which is right."
    ]


def _spread(fit: SumsFit) -> float:
    """The typical standard error within a few intervals."""
    few, process = fit.sums[:4], fit.solution.process
    starts, stops = few.starts - few.starts[0], few.stops - few.starts[0]
    sums = Sums(np.zeros(starts.size), starts, stops, np.ones(stops[-1]))
    gaps = sums.gaps(process.model.differences)
    known = Conditional(Toeplitz(process.acvf(gaps.values.size - 1)), gaps)
    return float(np.sqrt(known.variances().mean()))


def _falling(space: Space) -> SearchOptions:
    """The search for one of `CANDIDATES`: φ ≥ 0, and without a difference d ≥ 0."""
    if not space.free.size:
        return USUAL
    bounded, name = np.vstack([space.constraints, [-1.0, 0.0]]), space.names[0]
    if space.arma_terms:
        return SearchOptions([{name: 0.3}, {name: 0.9}], constraints=bounded)
    return SearchOptions([{name: 0.2}], constraints=None if space.model.differences else bounded)
