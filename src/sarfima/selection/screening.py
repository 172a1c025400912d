"""The steps that `auto` and `combine` share: from a user's series to data fit for models."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from sarfima.estimation.search import ROUGH
from sarfima.estimation.transforms import UNCHOSEN, BoxCox, check_transform
from sarfima.fitting.single import choose_power
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.models.sarfima import Sarfima
from sarfima.preprocessing.imputation import imputed
from sarfima.preprocessing.outliers import outliers_of_exact_cycle
from sarfima.preprocessing.periods import GIVEN, Seasons
from sarfima.selection.interventions import event_at, find_events
from sarfima.selection.patterns import (
    exact_pattern,
    rounding_error,
    simple_model,
    without_regressors,
)
from sarfima.selection.preparing import FEWEST_TO_CHOOSE, Omission, left_out, prepare
from sarfima.selection.specifications import Specification, first_fits
from sarfima.selection.trials import Trials
from sarfima.series.values import SeriesLike, TableLike

_MOST_ZEROS = 0.1  # A density's likelihood means little for values that tie so often.
_LEAST_RATIO = 1.2  # Over a narrower range any power is a straight line, but for outliers.


@dataclass(frozen=True)
class Options:
    """The arguments of `auto`."""

    seasons: Seasons
    exog: TableLike | None
    transform: str | float | None
    outliers: bool
    memory: bool
    say: Callable[[str], None]

    @property
    def chooses_transform(self) -> bool:
        return isinstance(self.transform, str) and self.transform == "auto"


def begin(y: SeriesLike, options: Options, notes: list[str]) -> Trials | Solution:
    """The series ready for trials; or its model, where it leaves nothing to choose."""
    stated = None if options.chooses_transform else check_transform(options.transform)
    options.say("looking for periods")
    data, periods = prepare(y, options.seasons, options.exog, notes)
    data = replace(data, transform=None if stated == UNCHOSEN else stated)
    trials = Trials(data, periods, options.memory)
    places = outliers_of_exact_cycle(data.levels, rounding_error(data.levels))
    events = tuple(event_at(trials, "outlier", k) for k in places if options.outliers)
    for own in (trials, trials.with_design(events=events))[: 1 + bool(events)]:
        if found := exact_pattern(own.whole, periods, options.chooses_transform):
            notes[0] = found[1]
            return found[0]
    if trials.count < FEWEST_TO_CHOOSE + len(data.exog):
        return fall_back(trials, f"With only {trials.count} values", notes)
    trials = _on_the_right_clock(trials.with_harmonics(), notes)
    if stated == UNCHOSEN:
        changes = replace(trials.data, design=replace(trials.data.design, differences={1: 1}))
        model = Sarfima(p=1, r=1, seasons=trials.lengths)
        trials = with_transform(trials, choose_power(model, changes, {}, ROUGH))
    return trials


def fall_back(trials: Trials, reason: str, notes: list[str]) -> Solution:
    data = trials.with_design(events=()).whole
    solution, words = simple_model(without_regressors(data))
    note = (
        f"{reason}, the model is a simple one: {words}"
        + ", without the regressors" * bool(len(data.exog))
        + ". Its intervals are widened for what is unknown."
    )
    notes.append(Omission(note) if len(data.exog) else note)
    notes += [left_out(p, "that model has no seasons") for p in trials.periods if p.reason == GIVEN]
    return solution


def screen(
    trials: Trials,
    options: Options,
    specs: Callable[[Trials], Iterable[Specification]],
    notes: list[str],
    margin: float = 0.0,
) -> tuple[Trials, dict[Specification, Solution]]:
    """Choose the transform and find the events. Also gives the first fits, before any events."""
    gain = 0.0
    if options.chooses_transform:
        options.say("choosing a transform")
        trials, gain = _choose_transform(trials)
    options.say("comparing differences and seasonal means")
    fits = first_fits(trials, specs(trials))
    if options.outliers:
        options.say("looking for outliers and shifts")
        if events := find_events(trials, fits, margin):
            trials = trials.with_design(events=events)
            if gain:  # The outliers alone may have called for the transform.
                trials, gain = _choose_transform(with_transform(trials, None))
    if gain:
        notes.append(
            f"The transform {trials.whole.transform} adds {gain:.0f} to the log-likelihood."
        )
    return trials, fits


def with_transform(trials: Trials, transform: BoxCox | None) -> Trials:
    return replace(trials, whole=replace(trials.whole, transform=transform))


def logarithm_for(values: Floats) -> BoxCox | None:
    """The logarithm that suits a series, if one does."""
    values = values[~np.isnan(values)]
    zeros = np.count_nonzero(values == 0)
    # Zeros among whole numbers are counts; among others they may be a floor that no power mends.
    if values.min() < 0 or zeros > _MOST_ZEROS * values.size or (zeros and (values % 1).any()):
        return None
    return BoxCox(0.0, float(zeros > 0))


def _choose_transform(trials: Trials) -> tuple[Trials, float]:
    """A root or logarithm, where it clearly raises the likelihood; and by how much."""
    values = trials.whole.observed.values
    low, high = np.nanquantile(values, [0.05, 0.95])
    still = np.count_nonzero(np.diff(values) == 0) > values.size / 2
    if (logarithm := logarithm_for(values)) is None or high < _LEAST_RATIO * low or still:
        return trials, 0.0
    options = [with_transform(trials, option) for option in (None, BoxCox(0.5), logarithm)]
    llfs = np.full(len(options), -np.inf)
    for k, own in enumerate(options):
        if fit := own.fit(Sarfima(p=1, r=1), "c", trials.seasonal_means, (), exactly=False):
            llfs[k] = fit.llf
    if np.isfinite(llfs[0]) and (gain := llfs.max() - llfs[0]) > np.log(values.size):
        return options[llfs.argmax()].with_harmonics(), float(gain)
    return trials, 0.0


def _on_the_right_clock(trials: Trials, notes: list[str]) -> Trials:
    """People follow the local clock, and the sun does not. A change within the data shows which."""
    data = trials.data
    if data.design.clock is None or not trials.seasonal_means:
        return trials.with_design(clock=None)
    changes, positions = np.diff(imputed(data.levels)), np.arange(data.levels.size)
    period, harmonics = trials.seasonal_means[0]
    squares = []
    for clock in (data.design.clock, None):
        design = replace(data.design, clock=clock, seasonal_means=((period, min(harmonics, 24)),))
        terms = np.diff(design.fourier_rows(positions)).T
        squares.append(np.var(changes - terms @ np.linalg.lstsq(terms, changes, rcond=None)[0]))
    if squares[1] < squares[0] * np.exp(-4 / changes.size):
        return trials.with_design(clock=None)
    notes.append("The seasonal means follow the local clock.")
    return trials
