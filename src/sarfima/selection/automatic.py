"""Choosing a model for a series."""

import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sarfima.errors import BoundaryWarning, SarfimaError
from sarfima.inference.concerns import approximations, concerns_about, names_at_bound
from sarfima.inference.solution import Solution
from sarfima.inference.uncertainty import regression_covariance
from sarfima.prediction.forecasts import predictive_distribution
from sarfima.preprocessing.periods import Seasons
from sarfima.results.fit import Fit
from sarfima.selection.interventions import confirmed, describe
from sarfima.selection.orders import with_regular_orders, with_seasonal_terms
from sarfima.selection.screening import Options, begin, fall_back, screen
from sarfima.selection.specifications import (
    Specification,
    all_specifications,
    first_fit,
    first_fits,
    ranking,
)
from sarfima.selection.trials import Trials, information_criteria
from sarfima.series.values import SeriesLike, TableLike

_FINALISTS = 3  # Specifications whose orders are searched.
_RETRIED = 6  # Specifications that are fitted again, once there are outliers or shifts.
_NEEDLESS_LINE = 6.0  # in the criterion
_STEPS_CHECKED = 12
_MOST_CELLS_TO_ESTIMATE = 1_000_000  # Length times regressors, in the last fit.


def auto(
    y: SeriesLike,
    seasons: Seasons = None,
    *,
    exog: TableLike | None = None,
    transform: str | float | None = "auto",
    progress: Callable[[str], None] | None = None,
    outliers: bool = True,
    memory: bool = True,
) -> Fit:
    """Choose a `Sarfima` model for a series, and fit it. The fit's `notes` give the reasons.

    Args:
        seasons: The periods, whole or not. By default the date index and the periodogram give them.
        exog: Regressors, as for `Model.fit`. Those that never vary are left out, with a warning.
        transform: As for `Model.fit`; "auto" takes roots or logarithms if they fit clearly better.
        progress: Called with a few words as each step begins.
        outliers: Look for single outliers and shifts of the level, and give each its own term.
        memory: Estimate d and each D where they earn their place. The others are fixed at 0.
    """
    options = Options(seasons, exog, transform, outliers, memory, progress or (lambda words: None))
    notes: list[str] = []
    start = begin(y, options, notes)
    solution = start if isinstance(start, Solution) else _choose(start, options, notes)
    notes += [*describe(solution), *approximations(solution)]
    for concern in concerns_about(solution):
        if isinstance(concern, BoundaryWarning):
            # Its advice has been tried already, so only the fact is kept.
            notes.append(f"{concern.finding}.")
        else:
            notes.append(str(concern))
            warnings.warn(concern, stacklevel=2)
    return Fit(solution, tuple(notes))


def _choose(trials: Trials, options: Options, notes: list[str]) -> Solution:
    trials, fits = screen(trials, options, all_specifications, notes)
    if trials.whole.design.events:
        fits = first_fits(trials, list(fits)[:_RETRIED])
    if not trials.is_sparse:
        fits = _refined(trials, fits, options.say)
    ranked = ranking(fits)
    for place, (spec, _) in enumerate(ranked):
        options.say(f"fitting {fits[spec].model}")
        if (solution := _finish(trials, fits[spec], notes)) is not None:
            others = "; ".join(f"{own}, {worse:.1f}" for own, worse in ranked[place + 1 :][:3])
            notes.append(
                f"Chosen: {spec}, with ARMA orders and memory by BIC."
                + f" On the same observations the criterion is worse by: {others}." * bool(others)
            )
            return solution
        notes.append(f"The form with {spec} scored best, but could not be fitted or ran wild.")
    return fall_back(trials, "Since no other could be fitted", notes)


def _refined(
    trials: Trials, fits: dict[Specification, Solution], say: Callable[[str], None]
) -> dict[Specification, Solution]:
    """With the best orders for each specification that may still win."""
    if not fits:
        return fits
    leader = next(iter(fits))
    if leader.r == 1 and _needs_a_difference(fits[leader]):
        twice = replace(leader, r=2)
        fits = fits | ({twice: fit} if (fit := first_fit(trials, twice)) else {})
    # Other orders gain about a constant at first, and then in proportion to the length.
    reach = 8 + 0.05 * trials.count

    def close(most: int) -> list[Specification]:
        return [spec for spec, worse in ranking(fits)[:most] if worse < reach]

    say(f"choosing the orders for {leader}")
    searched = close(_FINALISTS)
    fits = fits | {spec: with_regular_orders(trials, fits[spec]) for spec in searched}
    # A smooth series misleads the small first models into a difference, which richer ones undo.
    leader = ranking(fits)[0][0]
    if _undoes_a_difference(fits[leader]):
        for fewer in (replace(leader, r=r) for r in range(leader.r)):
            if fewer not in searched and (fit := fits.get(fewer) or first_fit(trials, fewer)):
                fits[fewer] = with_regular_orders(trials, fit)
    finalists = [spec for spec in close(_FINALISTS - 1) if not _is_needless_line(spec, fits)]
    return fits | {spec: with_seasonal_terms(trials, fits[spec]) for spec in finalists}


def _is_needless_line(spec: Specification, fits: dict[Specification, Solution]) -> bool:
    """Seasonal terms cannot save a line that is well behind the same specification without it."""
    plain = replace(spec, line=False)
    if not spec.line or plain not in fits:
        return False
    with_line, without = information_criteria([fits[spec], fits[plain]])
    return with_line > without + _NEEDLESS_LINE


def _undoes_a_difference(fit: Solution) -> bool:
    at_zero = 1 + sum(fit.params[name] for name in fit.model.names_of("ma", 1))
    return fit.params["d"] < -0.45 or at_zero < 0.05


def _needs_a_difference(fit: Solution) -> bool:
    total = sum(fit.params[name] for name in fit.model.names_of("memory"))
    return total > 0.45 and fit.params["d"] > 0.35


def _finish(trials: Trials, fit: Solution, notes: list[str]) -> Solution | None:
    """On all the data, less any drift, line or event that does not stand out under this model."""
    design = replace(fit.data.design, events=confirmed(fit))
    trend = design.trend
    if design.differences and trend == "c" and not _is_significant(fit, "const"):
        trend = "n"
    elif trend == "ct" and not _is_significant(fit, "trend"):
        trend = "c"
    fit = replace(fit, data=replace(fit.data, design=design))
    cells = trials.whole.observed.values.size * len(design.names)
    solution = trials.finish(
        fit, trend, estimate=cells <= _MOST_CELLS_TO_ESTIMATE or not design.fourier_terms
    )
    if solution is None or not _is_within_reason(solution):
        return None
    if design.differences and trend == "c":
        notes.append("The constant is a drift, which stands out from its error.")
    elif trend == "c" and design.trend == "ct":
        notes.append("The line did not stand out from its error, and was dropped.")
    return solution


def _is_within_reason(solution: Solution) -> bool:
    """Near a bound, rounding or an extreme fit can send the next few steps far from any value."""
    data = solution.data
    if not names_at_bound(solution) and solution.converged:
        return True
    exog = np.nanmean(data.exog, axis=1, keepdims=True).repeat(_STEPS_CHECKED, axis=1)
    try:
        ahead = predictive_distribution(solution, exog, False)
    except SarfimaError:
        return False
    low, high = np.nanmin(data.levels), np.nanmax(data.levels)
    farthest = np.abs(ahead.centre - (low + high) / 2) + ahead.deviation
    return bool(farthest.max() < _STEPS_CHECKED * (high - low))


def _is_significant(fit: Solution, term: str) -> bool:
    """Whether t² exceeds log n, for the constant or the slope of a line."""
    free = ("const", term)
    held = {name: value for name, value in fit.fixed.items() if name not in free}
    held |= {name: fit.params[name] for name in fit.data.design.names if name not in free}
    variance = regression_covariance(fit.process, fit.data.sample(held), True)[-1, -1]
    return bool(fit.params[term] ** 2 > np.log(fit.nobs) * variance)
