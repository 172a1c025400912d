"""Fast fits of candidate models, and a criterion that compares any two of them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from sarfima.errors import SarfimaError
from sarfima.estimation.data import Data
from sarfima.estimation.search import ROUGH, USUAL
from sarfima.fitting.single import solve
from sarfima.inference.concerns import concerns_about
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.models.sarfima import Sarfima
from sarfima.preprocessing.harmonics import choose_harmonics
from sarfima.preprocessing.outliers import cleaned
from sarfima.preprocessing.periods import Period
from sarfima.processes.filters import difference
from sarfima.selection.preparing import FEWEST_TO_CHOOSE, is_intermittent
from sarfima.series.values import Observed

Means = tuple[tuple[float, int], ...]

_SHORTEST, _LONGEST, _MOST_MISSING = 2000, 20_000, 200
_MOST_FOURIER_CELLS = 8_000_000  # Length times seasonal regressors, which sets the last fit's time.
_FEW_FOURIER_TERMS = 4
_COST_OF_BOUND = 4.0  # An estimate at a bound suggests that the specification is wrong.
_COST_OF_MEMORY = 2.0  # So that memory does not win a tie with a short-memory term.
_AT_BOUND: WeakKeyDictionary[Solution, bool] = WeakKeyDictionary()  # A fit is scored many times.


@dataclass(frozen=True)
class Trials:
    """Fits to the latest values of a series. A candidate that the series cannot bear gives None.

    Attributes:
        whole: All the data, with the transform and the events chosen so far.
        memory: Whether d and D may be estimated.
        seasonal_means: For each period, the harmonics worth a term.
    """

    whole: Data
    periods: list[Period]
    memory: bool
    seasonal_means: Means = ()

    @cached_property
    def data(self) -> Data:
        """The stretch that candidates are fitted to."""
        whole = self.whole
        longest = int(max((period.length for period in self.periods), default=0))
        known = np.flatnonzero(~np.isnan(whole.observed.values))
        # Missing values make every fit dear, so a series with many gets a shorter stretch.
        missing = known[-1] - known - np.arange(known.size)[::-1]
        cheap = min(int(np.count_nonzero(missing <= _MOST_MISSING)), _LONGEST)
        first = int(known[-min(known.size, max(cheap, _SHORTEST, 3 * longest))])
        stop = known[-1] + 1
        return replace(
            whole,
            observed=Observed(whole.observed.values[first:stop]),
            exog=whole.exog[:, first:stop],
            design=replace(whole.design, origin=first),
            cached=True,
        )

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.data.observed.values)))

    @cached_property
    def lengths(self) -> list[int]:
        """Seasonal terms need a whole period, and enough cycles to be seen in."""
        size = self.data.observed.values.size
        return [int(s) for s, _ in self.periods if s % 1 == 0 and 3 * s <= size]

    def with_harmonics(self) -> "Trials":
        """For each period, as many harmonics as AIC takes, within the last fit's budget."""
        means, levels = [], cleaned(self.data.levels)
        room = min(_MOST_FOURIER_CELLS // self.whole.observed.values.size, self.count // 3) // 2
        for k, period in enumerate(self.periods):
            shorter = [own.length for own in self.periods[:k]]
            if (harmonics := choose_harmonics(levels, period.length, shorter, room)).size:
                means.append((float(period.length), int(harmonics[-1])))
                room -= harmonics.size
        return replace(self, seasonal_means=tuple(means))

    @cached_property
    def is_sparse(self) -> bool:
        """Too few values rise above the lowest to show any dependence."""
        values = self.data.observed.values
        return (
            is_intermittent(values)
            and int(np.count_nonzero(values > np.nanmin(values))) < FEWEST_TO_CHOOSE
        )

    def with_design(self, **changes: object) -> "Trials":
        design = replace(self.whole.design, **changes)  # type: ignore[arg-type]
        return replace(self, whole=replace(self.whole, design=design))

    def fit(
        self, model: Sarfima, trend: str, means: Means, dropped: Collection[str], *, exactly: bool
    ) -> Solution | None:
        """A model around a least-squares regression, with the `dropped` memories held at 0."""
        design = replace(
            self.data.design, trend=trend, seasonal_means=means, differences=model.differences
        )
        data = replace(self.data, design=design)
        held = {}
        if not exactly or len(design.fourier_terms) > _FEW_FOURIER_TERMS:
            try:
                held = dict(zip(design.names, data.sample({}).least_squares.tolist(), strict=True))
            except SarfimaError:
                return None
        return self._solve(model, data, held, dropped, exactly, None)

    def refit(
        self, fit: Solution, model: Sarfima, dropped: Collection[str], *, exactly: bool
    ) -> Solution | None:
        """Another model with the same differences, around the same regression."""
        held = dict(zip(fit.data.design.names, fit.coefficients.tolist(), strict=True))
        same = model == fit.model and exactly
        start = dict(zip(model.shape_names, fit.process.numbers, strict=False)) if same else None
        return self._solve(model, fit.data, held, dropped, exactly, start)

    def finish(self, fit: Solution, trend: str, *, estimate: bool) -> Solution | None:
        """A candidate on all the data, its regression by generalised least squares.

        The process is estimated again only if `estimate` is true.
        """
        design = replace(fit.data.design, trend=trend, origin=0)
        data = replace(self.whole, design=design, transform=fit.data.transform)
        shape = dict(zip(fit.model.shape_names, fit.process.numbers, strict=False))
        fixed = {name: shape[name] for name in shape if name in fit.fixed}
        complete = data.levels.size == fit.data.levels.size and fit.estimator.restricted
        if complete and not estimate and design == fit.data.design and len(fixed) == len(fit.fixed):
            return replace(fit, data=data)
        try:
            if estimate:
                return solve(fit.model, data, "auto", fixed, USUAL.starting_at(shape))
            return replace(solve(fit.model, data, "auto", shape, USUAL), fixed=fixed)
        except SarfimaError:
            return None

    def _solve(
        self,
        model: Sarfima,
        data: Data,
        held: Mapping[str, float],
        dropped: Collection[str],
        exactly: bool,
        start: Mapping[str, float] | None,
    ) -> Solution | None:
        zeros = {name: 0.0 for name in dropped if name in model.shape_names}
        if exactly:
            terms = (
                data.design.fourier_terms
                if len(data.design.fourier_terms) > _FEW_FOURIER_TERMS
                else []
            )
            method, held = "auto", {name: held[name] for name, _ in terms}
        elif self.count == data.observed.values.size:
            method = "whittle"
        else:
            clean = ~np.isnan(difference(data.levels, data.design.differences))
            method = "debiased-whittle" if clean.size > 300 and clean.mean() > 0.5 else "auto"
        try:
            return solve(model, data, method, {**zeros, **held}, ROUGH.starting_at(start))
        except SarfimaError:
            return None


def common_innovations(fits: list[Solution]) -> tuple[Floats, Floats, np.ndarray]:
    """Each fit's one-step errors and their variances, at the positions that all of them predict."""
    size = fits[0].data.observed.values.size
    first = max(fit.data.first for fit in fits)
    errors, variances = np.array(
        [[part[first - size :] for part in fit.innovations] for fit in fits]
    ).swapaxes(0, 1)
    shared = np.isfinite(errors).all(axis=0)
    return errors[:, shared], variances[:, shared], first + np.flatnonzero(shared)


def information_criteria(candidates: Iterable[Solution]) -> list[float]:
    """−2 log-likelihood of the same values, each given all before it, with a penalty.

    Regression terms cost what they do in AICc, and the process's parameters as in BIC.
    """
    fits = list(candidates)
    errors, variances, _ = common_innovations(fits)
    count = max(errors.shape[1], 1)
    deviances = (np.log(variances) + errors**2 / variances).sum(axis=1)
    return [
        float(deviance + _penalty(fit, count))
        for fit, deviance in zip(fits, deviances, strict=True)
    ]


def _penalty(fit: Solution, count: int) -> float:
    terms = len(fit.data.design.names)
    free = [name for name in fit.model.shape_names if name not in fit.fixed]
    cost = 2 * terms * count / max(count - terms - 1, 1) + np.log(count) * len(free)
    cost += _COST_OF_MEMORY * sum(name in free for name in fit.model.names_of("memory"))
    # A fixed line, or the latest slope carried on, promises more about the future than other terms.
    cost += 2 * np.log(count) * (fit.data.design.trend == "ct" or fit.model.differences.get(1) == 2)
    if fit not in _AT_BOUND:
        _AT_BOUND[fit] = any(concerns_about(fit))
    return cost + _COST_OF_BOUND * _AT_BOUND[fit]
