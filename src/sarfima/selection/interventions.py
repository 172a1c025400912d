"""Intervention terms for additive outliers and level shifts (Chen and Liu, 1993).

A fitted model's residuals propose them, and a joint regression confirms them. A model with memory
absorbs a moderate shift, so steps in the level are also proposed directly, and must then beat it.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, stdtrit

from sarfima.errors import SarfimaError
from sarfima.estimation.design import Event
from sarfima.inference.solution import Solution
from sarfima.inference.uncertainty import regression_covariance
from sarfima.kernels.types import Floats
from sarfima.preprocessing.outliers import find_shifts
from sarfima.processes.filters import difference
from sarfima.processes.toeplitz import Toeplitz
from sarfima.selection.preparing import is_intermittent
from sarfima.selection.specifications import Specification, first_fit
from sarfima.selection.trials import Trials, information_criteria
from sarfima.series.products import correlate

_ROUNDS = 4
_MOST_EVENTS, _MOST_SHIFTS, _MOST_STEPS = 40, 5, 4
_LONGEST_FILTER = 2000
_SHORTEST_LEVEL, _LASTING = 3, 12
_LONGEST_PATCH = 3
_MOST_ZEROS = 0.25  # Past this share, high values are the series' very nature.
# A false shift, or a false outlier among the last values, moves every forecast.
HIGH_MARGIN, _LAST_VALUES = 1.5, 4
_STEP_MARGIN = 0.5  # A step's place is chosen too, under a model that favours it.


def find_events(
    trials: Trials, fits: dict[Specification, Solution], margin: float
) -> tuple[Event, ...]:
    """The outliers and shifts that the best of these fits leaves unexplained.

    To be proposed, an outlier must pass the critical value by `margin` standard errors.
    """
    values = trials.data.observed.values
    if (
        not fits
        or np.count_nonzero(values == 0) > _MOST_ZEROS * trials.count
        or is_intermittent(values)
    ):
        return ()
    spec, fit = next(iter(fits.items()))
    fit = _iterate(trials, spec, fit, margin)
    level_spec = next(
        (own for own in fits if not (own.r or own.seasonal_difference or own.line)), None
    )
    if level_spec is not None and (
        stepped := _with_steps(trials, level_spec, fits[level_spec], fit)
    ):
        fit = _iterate(trials, level_spec, stepped, margin)
    return _without_recurring(fit, trials.lengths)


def _without_recurring(fit: Solution, periods: list[int]) -> tuple[Event, ...]:
    """Like outliers one cycle apart are the season's doing, and frequent jumps, such as a river's
    floods, the series' own. Both may well come again."""
    events, sizes = fit.data.design.events, fit.params
    if sum(event.kind == "shift" for event in events) > _MOST_SHIFTS:
        events = tuple(event for event in events if event.kind != "shift")
    singles = {(e.time, sizes[e.name] > 0) for e in events if e.kind == "outlier"}
    lags = [sign * period for period in periods for sign in (-1, 1)]
    again = {time for time, up in singles if any((time + lag, up) in singles for lag in lags)}
    return tuple(event for event in events if event.time not in again)


def confirmed(fit: Solution) -> tuple[Event, ...]:
    """The fit's events, less the weakest in turn until all stand out (their stage II)."""
    events, own = fit.data.design.events, len(fit.model.parameter_names)
    names = [name for name in fit.names[own:] if name not in fit.fixed]
    if not events or events[0].name not in names:
        return events
    places = [names.index(event.name) for event in events]
    try:
        covariance = regression_covariance(fit.process, fit.data.sample(fit.fixed), True)
    except SarfimaError:
        return ()
    covariance = covariance[np.ix_(places, places)]
    sizes = np.array([fit.params[event.name] for event in events])
    kept, least = list(range(len(events))), _critical_value(fit)
    while kept:
        strengths = np.abs(sizes[kept]) / np.sqrt(covariance.diagonal()[kept])
        if strengths.min() >= least:
            break
        weakest = kept.pop(int(strengths.argmin()))
        slopes = covariance[weakest] / covariance[weakest, weakest]
        sizes = sizes - slopes * sizes[weakest]
        covariance = covariance - np.outer(slopes, covariance[weakest])
    return tuple(events[k] for k in kept)


def describe(solution: Solution) -> Iterable[str]:
    events = solution.data.design.events
    for kind, words in (("outlier", "Outlier{} at"), ("shift", "Shift{} of the level at")):
        if labels := [event.label for event in events if event.kind == kind]:
            more = f", and {len(labels) - 8} more" * (len(labels) > 8)
            yield f"{words.format('s' * (len(labels) > 1))} {', '.join(labels[:8])}{more}."
    if solution.extra_deviation:
        yield (
            "The last value is surprising. It may be an outlier or the start of a new level, so "
            "the intervals are widened to allow for both."
        )


def _critical_value(fit: Solution) -> float:
    """3 for 50 values, rising to 4 for 450 (Gómez and Maravall, 2001), and then so that noise
    gives an outlier in one series of twenty. It allows for the error in σ."""
    count = fit.nobs
    normal = max(np.interp(count, [50, 450], [3, 4]), -ndtri(0.025 / count) * (count > 450))
    return float(-stdtrit(max(count - len(fit.data.design.names), 2), ndtr(-normal)))


def _iterate(trials: Trials, spec: Specification, fit: Solution, margin: float) -> Solution:
    for _ in range(_ROUNDS):
        known = fit.data.design.events
        if not (new := _proposals(trials, fit, margin)):
            break
        richer = _fit_with(trials, spec, (*known, *new))
        if richer is not None and (kept := confirmed(richer)) != richer.data.design.events:
            richer = None if kept == known else _fit_with(trials, spec, kept)
        if richer is None:
            break
        fit = richer
    return fit


def _fit_with(trials: Trials, spec: Specification, events: Iterable[Event]) -> Solution | None:
    ordered = tuple(sorted(set(events), key=lambda event: (event.time, event.kind)))
    return first_fit(trials.with_design(events=ordered), spec)


def _proposals(trials: Trials, fit: Solution, margin: float) -> list[Event]:
    """The largest standardised effect, again and again on the adjusted residuals (stage I)."""
    data, size = fit.data, fit.data.levels.size
    residuals = np.r_[np.full(data.first, np.nan), fit.standardized]
    known = ~np.isnan(residuals)
    # A high quantile, so that heavy tails raise the bar.
    scale = np.quantile(np.abs(residuals[known]), 0.9 if known.sum() > 40 else 0.7)
    scale /= ndtri(0.95 if known.sum() > 40 else 0.85)
    if not scale > 1e-6:
        return []
    residuals = np.nan_to_num(residuals)
    patterns, constant = _patterns(fit)
    # The constant takes a share of each effect.
    constant = constant * known / np.linalg.norm(constant[known]) * (data.design.trend != "n")
    energies = correlate(known * 1.0, patterns**2) - correlate(constant, patterns) ** 2
    allowed = np.tile(~np.isnan(data.levels), (2, 1)) & (energies > 1e-3)
    allowed[1, :_SHORTEST_LEVEL] = False
    # At the last value the two are one. It is a shift if the model would carry a shock on.
    allowed[0 if fit.model.differences and patterns[0, 1] < -0.4 else 1, -1] = False
    for event in data.design.events:
        allowed[:, event.time - data.design.origin] = False

    found: list[Event] = []
    brief: dict[int, float] = {}
    margins = np.full((2, size), HIGH_MARGIN)
    margins[0, :-_LAST_VALUES] = margin
    bars, least = (0.95 * _critical_value(fit) + margins) * scale, 0.0
    room = min(_MOST_EVENTS, 1 + trials.count // 12) - len(data.design.events)
    for _ in range(2 * room):
        sums = correlate(residuals, patterns)
        statistics = np.where(allowed, sums, 0) / np.sqrt(np.where(allowed, energies, 1))
        statistics[np.abs(statistics) < bars] = 0
        kind, place = np.unravel_index(np.abs(statistics).argmax(), statistics.shape)
        if (strength := abs(statistics[kind, place])) <= least or len(found) == room:
            break
        # A far larger event has bent the estimates, so lesser ones wait for the next round.
        least = max(least, strength / 4)
        effect = np.r_[np.zeros(place), patterns[kind, : size - place]] * known
        effect -= constant * (constant @ effect)
        residuals -= effect * sums[kind, place] / energies[kind, place]
        allowed[:, place] = False
        jump = fit.process.numbers[-1] * sums[kind, place] / energies[kind, place]
        if not kind or _lasts(trials, fit, int(place), jump):
            found.append(event_at(trials, ("outlier", "shift")[kind], int(place)))
        else:
            brief[int(place)] = jump
    return [*found, *(event_at(trials, "outlier", k) for k in _patches(brief) if known[k])][:room]


def _patches(jumps: dict[int, float]) -> Iterable[int]:
    """Where the level jumps and is soon back, the values between are outliers."""
    for first, back in pairwise(sorted(jumps)):
        if back - first <= _LONGEST_PATCH and -2 < jumps[back] / jumps[first] < -0.5:
            yield from range(first, back)


def _lasts(trials: Trials, fit: Solution, place: int, jump: float) -> bool:
    """Whether the level is still moved, over whole cycles. A model with a difference takes any
    sudden change for a shift, also one that fades within hours."""
    cycle = max((period for period in trials.lengths if period <= place), default=1)
    lag = min(cycle * -(-_LASTING // cycle), place - place % cycle)
    values = fit.adjusted()
    moves = values[lag:] - values[:-lag]
    after = moves[place - lag : place]
    if np.isnan(after).all():
        return True
    usual = np.nanmedian(moves) if moves.size > 3 * lag else 0.0
    return bool((np.nanmedian(after) - usual) / jump > 0.5)


def _patterns(fit: Solution) -> tuple[Floats, Floats]:
    """What a unit outlier and a unit shift add to the residuals from their time on, and what the
    constant adds throughout."""
    size, lost = fit.data.levels.size, fit.data.first
    weights = Toeplitz(fit.process.acvf(min(size - lost, _LONGEST_FILTER) - 1)).predictor
    padded = np.r_[np.zeros(lost), weights, np.zeros(size - weights.size)]
    single = difference(padded, fit.model.differences)
    return np.array([single, single.cumsum()]), padded[:size].cumsum()


def _with_steps(
    trials: Trials, spec: Specification, level_fit: Solution, best: Solution
) -> Solution | None:
    """A stationary model between steps, if that beats the best fit so far by their cost."""
    singles = [event for event in best.data.design.events if event.kind == "outlier"]
    errors = level_fit.observed_errors.copy()
    errors[[event.time - best.data.design.origin for event in singles]] = np.nan
    places = np.flatnonzero(~np.isnan(errors))
    cost = (_critical_value(best) + _STEP_MARGIN) ** 2
    edges, criterion = find_shifts(errors[places], cost, _MOST_STEPS)
    old = sum(event.kind == "shift" for event in best.data.design.events)
    if criterion > places.size * (np.log(best.process.sigma2) + 0.02) + (old + 1) * cost:
        return None
    steps = [event_at(trials, "shift", int(places[edge])) for edge in edges]
    if set(steps) <= set(best.data.design.events):
        return None
    if (stepped := _fit_with(trials, spec, [*singles, *steps])) is None:
        return None
    before, after = information_criteria([best, stepped])
    return stepped if after + (len(steps) - old) * (cost - 2) < before else None


def event_at(trials: Trials, kind: str, place: int) -> Event:
    time, index = place + trials.data.design.origin, trials.whole.observed.index
    label = index[time]
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        label = label.date()
    return Event(kind, time, str(label) if index.is_unique else str(time))
