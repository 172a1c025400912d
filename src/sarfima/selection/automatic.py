"""Choosing a model for a series."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from sarfima.errors import BoundaryWarning, DataError
from sarfima.estimation.design import Design
from sarfima.estimation.regressors import aligned_exog
from sarfima.estimation.sample import Sample
from sarfima.estimation.transforms import UNCHOSEN, BoxCox, check_transform
from sarfima.inference.concerns import concerns_about
from sarfima.inference.data import Data
from sarfima.inference.fit import Fit
from sarfima.inference.fitting import check_names_differ, choose_power, solve
from sarfima.inference.solution import Solution
from sarfima.inference.uncertainty import regression_covariance
from sarfima.models.sarfima import Sarfima
from sarfima.persistence.periods import SHORT_PERIOD, Period, find_periods
from sarfima.selection.trials import LONGEST_TRIAL, Form, Trials
from sarfima.series.gaps import bridged
from sarfima.series.values import SeriesLike, TableLike, check_varies, observe

_GIVEN = "given"
_FINALISTS = 2  # Forms whose seasonal orders are searched.


def auto(
    y: SeriesLike,
    seasons: Iterable[int] | int | None = None,
    *,
    exog: TableLike | None = None,
    transform: str | float | None = "auto",
    progress: Callable[[str], None] | None = None,
) -> Fit:
    """Choose a `Sarfima` model for a series, and fit it. The fit's `notes` give the reasons.

    Args:
        seasons: The periods. By default the date index and the periodogram give them.
        exog: Regressors, as for `Model.fit`.
        transform: As for `Model.fit`; "auto" takes roots or logarithms if they fit clearly better.
        progress: Called with a few words as each step begins.
    """
    say = progress or (lambda message: None)
    observed = observe(y)
    coding, rows = aligned_exog(exog, y, observed)
    if (count := int(np.isfinite(observed.values).sum())) < 10 + len(rows):
        raise DataError(f"The series is too short to choose a model: it has {count} values.")
    check_varies(observed.values)
    whole = Data(observed, rows, Design("c", (), coding, {}), None)
    check_names_differ(Sarfima(), whole.design)
    notes: list[str] = []

    say("looking for periods")
    trials = Trials(whole, _choose_periods(whole, seasons, notes))
    if count < observed.values.size:
        notes.append("Gaps were bridged to compare models. The fit uses observed values only.")
    say("choosing a transform")
    _choose_transform(trials, observed.values, transform, notes)
    trial = _choose_form(trials, say, notes)

    say(f"fitting {trial.model}")
    design = trial.data.design
    if design.differences and design.trend == "c":
        if _has_drift(trial):
            notes.append("The constant is a drift, which stands out from its error.")
        else:
            design = replace(design, trend="n")
    data = replace(whole, design=design, transform=trials.data.transform)
    solution = solve(trial.model, data, "auto", {}, trial.process.params.to_dict())
    for concern in concerns_about(solution):
        if isinstance(concern, BoundaryWarning):
            # Its advice has been tried already, so only the fact is kept.
            notes.append(f"{str(concern).split(', so ')[0].split('. Try ')[0]}.")
        else:
            notes.append(str(concern))
            warnings.warn(concern, stacklevel=2)
    return Fit(solution, tuple(notes))


def _has_drift(trial: Solution) -> bool:
    sample = Sample.of_errors(trial.observed_errors)
    mean_only = replace(sample, regressors=np.ones((1, sample.count)))
    variance = regression_covariance(trial.process, mean_only, generalised=False)[0, 0]
    return bool(trial.params["const"] ** 2 > np.log(sample.count) * variance)


def _choose_periods(data: Data, seasons: Any, notes: list[str]) -> list[Period]:
    values = bridged(data.observed.values)
    if seasons is None:
        recent = values[-10 * LONGEST_TRIAL :]
        recent = np.log(recent) if recent.min() > 0 else recent
        periods, short = find_periods(recent, data.observed.index)
        short = [period for period in short if period.length <= values.size]
    else:
        given = [Period(length, _GIVEN) for length in Sarfima(seasons=seasons).factor_periods[1:]]
        periods = [period for period in given if 2 * period.length <= values.size]
        short = given[len(periods) :]
    listed = ", ".join(f"{length:g} ({reason})" for length, reason in periods)
    notes.append(f"Periods: {listed}." if periods else "No seasonal period is modelled.")
    notes += [
        f"The period {length:g} ({reason}) is left out: the series is shorter than two of them."
        for length, reason in short
    ]
    return periods


def _choose_transform(
    trials: Trials, values: np.ndarray, transform: object, notes: list[str]
) -> None:
    """Set the transform of the trials' data."""
    plain = trials.data
    if not (isinstance(transform, str) and transform == "auto"):
        if (chosen := check_transform(transform)) == UNCHOSEN:
            changes = replace(plain, design=replace(plain.design, differences={1: 1}))
            chosen = choose_power(Sarfima(p=1, r=1, seasons=trials.lengths), changes, {})
        trials.data = replace(plain, transform=chosen)
        return
    values = values[~np.isnan(values)]
    # Zeros among whole numbers are counts; among others they may be a floor that no power mends.
    if values.min() < 0 or (values.min() == 0 and (values % 1).any()):
        return
    llfs = {}
    for option in (None, BoxCox(0.5), BoxCox(0.0, float(values.min() == 0))):
        trials.data = replace(plain, transform=option)
        fit = trials.plain(Form(1, trials.seasonal_means()), p=1)
        llfs[option] = -np.inf if fit is None else fit.llf
    best = max(llfs, key=lambda option: llfs[option])
    clear = np.isfinite(llfs[None]) and (gain := llfs[best] - llfs[None]) > np.log(values.size)
    trials.data = replace(plain, transform=best if clear else None)
    if clear:
        notes.append(f"The transform {best} adds {gain:.0f} to the log-likelihood.")


def _forms(trials: Trials) -> Iterator[Form]:
    profiles, lengths = [trials.seasonal_means()], trials.lengths
    if lengths and (longest := trials.periods[-1].length) <= SHORT_PERIOD:
        profiles = list(dict.fromkeys([*profiles, ((float(longest), int(longest // 2)),)]))
    for r in (0, 1):
        yield Form(r)
        if lengths and trials.periods[0].reason != _GIVEN:
            yield Form(r, seasonal=False)
        yield from (Form(r, means) for means in profiles if means)
        if lengths and 4 * lengths[-1] <= trials.present.sum():
            yield Form(r, seasonal_difference=lengths[-1])


def _choose_form(trials: Trials, say: Callable[[str], None], notes: list[str]) -> Solution:
    fits: dict[Form, Solution] = {}

    def attempt(form: Form) -> None:
        say(f"trying {form}")
        if (fit := trials.with_regular_orders(form)) is not None:
            fits[form] = fit

    def ranking() -> list[tuple[Form, float]]:
        return sorted(
            zip(fits, trials.scores(fits.values()), strict=True), key=lambda pair: pair[1]
        )

    for form in _forms(trials):
        attempt(form)
    if not fits:
        return solve(Sarfima(), trials.data, "auto", {})
    leader = ranking()[0][0]
    if leader.r == 1 and fits[leader].process.params.filter(regex=r"^(d|D\.\d+)$").sum() > 0.45:
        attempt(replace(leader, r=2))
    for form, _ in ranking()[: _FINALISTS if trials.lengths else 0]:
        say(f"choosing the seasonal orders for {form}")
        if (richer := trials.with_seasonal_orders(fits[form])) is not None:
            pair = [fits[form], richer]
            fits[form] = pair[int(np.argmin(trials.scores(pair)))]

    (best, lowest), *others = ranking()
    note = f"Chosen: {best}, with ARMA orders by BIC."
    if beside := "; ".join(f"{form}, {score - lowest:.1f}" for form, score in others[:3]):
        note += f" On the same observations the criterion is worse by: {beside}."
    notes.append(note)
    return fits[best]
