"""Fast fits of candidate models, and a criterion that compares any two of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from sarfima.errors import SarfimaError
from sarfima.estimation.design import Design
from sarfima.inference.concerns import concerns_about, polynomials_at_bound
from sarfima.inference.data import Data
from sarfima.inference.fitting import solve
from sarfima.inference.solution import Solution
from sarfima.models.sarfima import Sarfima
from sarfima.models.seasonal import Season
from sarfima.persistence.periods import Period, harmonic_strengths
from sarfima.processes.filters import lags_lost
from sarfima.series.gaps import bridged
from sarfima.series.values import Observed

LONGEST_TRIAL = 20_000
_MOST_WAVE_CELLS = 8_000_000  # Length times seasonal regressors, which sets the last fit's time.
_HIGHEST_ORDER = 2
_COST_OF_BOUND = 4.0  # An estimate at a bound suggests that the form is wrong.


@dataclass(frozen=True)
class Form:
    """The choices that Whittle's likelihood cannot compare: the mean, and the differences."""

    r: int
    seasonal_means: tuple[tuple[float, int], ...] = ()
    seasonal_difference: int | None = None
    seasonal: bool = True

    def __str__(self) -> str:
        counts = " and ".join(str(count) for _, count in self.seasonal_means)
        words = ["no season"] * (not self.seasonal) + [
            f"seasonal means ({counts} harmonics)"
        ] * bool(counts)
        words += [[], ["a difference"], ["two differences"]][self.r]
        words += ["a seasonal difference"] * bool(self.seasonal_difference)
        return " and ".join(words) or "no difference"


class Trials:
    """Fits to the latest values of a series, with its gaps bridged.

    A candidate that the series cannot bear gives None.
    """

    def __init__(self, whole: Data, periods: list[Period]) -> None:
        self.size, self.periods = whole.observed.values.size, periods
        longest = int(max((period.length for period in periods), default=0))
        known = np.flatnonzero(~np.isnan(whole.observed.values))
        first = known[-min(known.size, max(LONGEST_TRIAL, 3 * longest))]
        values = whole.observed.values[first : known[-1] + 1]
        self.present = ~np.isnan(values)
        exog = whole.exog[:, first : known[-1] + 1].copy()
        for row in exog:
            row[:] = bridged(np.where(self.present, row, np.nan))
        self.data = replace(whole, observed=Observed(bridged(values)), exog=exog)
        # Seasonal memory needs a whole period, and enough cycles to be seen in.
        self.lengths = [int(s) for s, _ in periods if s % 1 == 0 and 3 * s <= values.size]

    def seasonal_means(self) -> tuple[tuple[float, int], ...]:
        """For each period, as many harmonics as AIC takes, within the last fit's budget."""
        means = []
        room = min(_MOST_WAVE_CELLS // self.size, self.present.sum() // 3) // 2
        for k, period in enumerate(self.periods):
            gains = harmonic_strengths(self.data.levels, period.length, self.periods[:k]) - 2
            spent = np.isfinite(gains).cumsum()
            if count := int(np.r_[0, np.nancumsum(gains)[spent <= room]].argmax()):
                means.append((float(period.length), count))
                room -= spent[count - 1]
        return tuple(means)

    def plain(self, form: Form, p: int = 0) -> Solution | None:
        """Whittle's fit of the form's simplest model, around a least-squares regression."""
        seasons = [
            Season(s, Q=1, R=1) if s == form.seasonal_difference else Season(s)
            for s in self.lengths * form.seasonal
        ]
        model = Sarfima(p=p, r=form.r, seasons=seasons)
        trend = "c" if sum(model.differences.values()) < 2 else "n"
        design = Design(trend, form.seasonal_means, self.data.design.coding, model.differences)
        data = replace(self.data, design=design)
        try:
            fixed = dict(zip(design.names, data.sample({}).least_squares, strict=True))
            return solve(model, data, "whittle", fixed)
        except SarfimaError:
            return None

    def with_regular_orders(self, form: Form) -> Solution | None:
        if (first := self.plain(form)) is None:
            return None
        orders = product(range(_HIGHEST_ORDER + 1), repeat=2)
        models = [replace(_sarfima(first), p=p, q=q) for p, q in orders if p or q]
        return _exactly(_least_bic(first, models))

    def with_seasonal_orders(self, trial: Solution) -> Solution | None:
        """Search each season's orders in turn. None if no other orders serve."""
        if (best := _refit(trial, _sarfima(trial), "whittle")) is None:
            return None
        for k, season in enumerate(_sarfima(trial).season_terms):
            model = _sarfima(best)
            before, after = model.season_terms[:k], model.season_terms[k + 1 :]
            variants = [replace(season, P=P, Q=Q) for P, Q in ((1, 0), (0, 1), (1, 1))]
            best = _least_bic(
                best, [replace(model, seasons=[*before, v, *after]) for v in variants]
            )
        richer = None if best.model == trial.model else _exactly(best)
        # A seasonal root at its bound imitates seasonal means, or the holes that they leave.
        if richer is None or any(part.period > 1 for part in polynomials_at_bound(richer)):
            return None
        return richer

    def scores(self, fits: Iterable[Solution]) -> list[float]:
        """−2 log-likelihood of the same values, each given all before it, with a penalty.

        Regression terms cost what they do in AICc, and the process's parameters as in BIC.
        """
        fits = list(fits)
        common = self.present[max(lags_lost(fit.model.differences) for fit in fits) :]
        scores = []
        for fit in fits:
            errors, variances = (part[-common.size :][common] for part in fit.innovations)
            terms, count = len(fit.data.design.names), errors.size
            score = (np.log(variances) + errors**2 / variances).sum()
            score += 2 * terms * count / max(count - terms - 1, 1)
            score += np.log(count) * len(fit.model.parameter_names)
            scores.append(float(score + _COST_OF_BOUND * any(concerns_about(fit))))
        return scores


def _sarfima(fit: Solution) -> Sarfima:
    assert isinstance(fit.model, Sarfima)
    return fit.model


def _refit(
    fit: Solution, model: Sarfima, method: str, start: Mapping[str, float] | None = None
) -> Solution | None:
    try:
        return solve(model, fit.data, method, fit.fixed, start)
    except SarfimaError:
        return None


def _exactly(fit: Solution) -> Solution | None:
    return _refit(fit, _sarfima(fit), "exact", fit.process.params.to_dict())


def _least_bic(best: Solution, models: Iterable[Sarfima]) -> Solution:
    fits = [best, *filter(None, (_refit(best, model, "whittle") for model in models))]
    return min(fits, key=lambda fit: fit.bic)
