"""What `auto` and `combine` settle before any model: times, regressors, periods and the floor."""

import warnings
from dataclasses import replace

import numpy as np

from sarfima.errors import DataError, DataWarning, ModelError
from sarfima.estimation.data import Data
from sarfima.estimation.design import Design
from sarfima.estimation.regressors import aligned_exog
from sarfima.fitting.single import check_names_differ
from sarfima.kernels.types import Floats
from sarfima.models.sarfima import Sarfima
from sarfima.preprocessing.imputation import trimmed
from sarfima.preprocessing.periods import (
    FEWEST_CYCLES,
    GIVEN,
    Period,
    Seasons,
    find_periods,
    given_periods,
)
from sarfima.series.clock import Clock
from sarfima.series.limits import MAX_PERIOD
from sarfima.series.opening import observe_open
from sarfima.series.schedule import Schedule
from sarfima.series.values import Observed, SeriesLike, TableLike

FEWEST_TO_CHOOSE = 10
_FEWEST = 3
_MOST_PERIODS = 12
_LONGEST_SEARCHED = 200_000
_NEAR_ZERO = 3  # ranges of the series


class Omission(str):
    """A note that the fit leaves out something that the user gave."""


def left_out(period: Period, why: str) -> str:
    note = f"The period {period.length:g} ({period.reason}) is left out: {why}."
    return Omission(note) if period.reason == GIVEN else note


def prepare(
    y: SeriesLike, seasons: Seasons, exog: TableLike | None, notes: list[str]
) -> tuple[Data, list[Period]]:
    given = None if seasons is None else _check_seasons(seasons)
    observed, schedule = observe_open(y)
    present = observed.values[~np.isnan(observed.values)]
    if present.size == 0:
        raise DataError("The series has only missing values.")
    if present.size < _FEWEST:
        raise DataError(
            f"The series is too short to choose a model: it has {present.size} "
            f"value{'s' * (present.size > 1)}, and needs {_FEWEST}."
        )
    if 0 < np.ptp(present) < 1e-90:
        raise DataError(f"The series varies by only {np.ptp(present):g}. Rescale it.")
    coding, rows = aligned_exog(exog, y, observed)
    design = Design("c", (), coding, {}, clock=Clock.of(observed.index))
    check_names_differ(Sarfima(), design)
    near_zero = present.min() <= _NEAR_ZERO * np.ptp(present) or present.size < FEWEST_TO_CHOOSE
    floor = 0.0 if present.min() >= 0 and near_zero else None
    data = Data(observed, rows, design, None, floor=floor, capped_mean=True)

    if given is not None and schedule is not None:
        given = sorted({schedule.shortened(length) for length in given})
    periods = _choose_periods(observed, given, notes)
    if schedule is not None:
        notes.append(_describe(schedule))
    if floor is not None and present.min() < present.std() / 2:
        notes.append("The series is never negative, so no forecast or limit goes below 0.")
    return _without_collinear(data, notes), periods


def is_intermittent(values: Floats) -> bool:
    """Mostly at its lowest, as a rule zero, with other values scattered and not in long runs."""
    busy = values[~np.isnan(values)] > np.nanmin(values)
    runs = int(busy[0]) + np.count_nonzero(busy[1:] & ~busy[:-1])
    return bool(busy.mean() <= 0.6 and busy.sum() <= 3 * runs)


def _check_seasons(seasons: Seasons) -> list[float]:
    lengths = given_periods(seasons)
    if len(lengths) > _MOST_PERIODS or max(lengths, default=0) > MAX_PERIOD:
        raise ModelError(
            f"seasons may hold {_MOST_PERIODS} periods, of at most {MAX_PERIOD:,} steps."
        )
    return lengths


def _choose_periods(
    observed: Observed, given: list[float] | None, notes: list[str]
) -> list[Period]:
    size = observed.values.size
    if given is not None:
        every = [Period(int(s) if s % 1 == 0 else s, GIVEN) for s in given]
        periods = [period for period in every if FEWEST_CYCLES * period.length <= size]
        short = every[len(periods) :]
    elif size < FEWEST_TO_CHOOSE or np.nanmin(observed.values) == np.nanmax(observed.values):
        periods, short = [], []
    else:
        recent = observed.values[trimmed(observed.values)][-_LONGEST_SEARCHED:]
        recent = np.log(recent) if np.nanmin(recent) > 0 else recent
        periods, short = find_periods(recent, observed.index)
        short = [period for period in short if period.length <= size]
    listed = ", ".join(f"{length:g} ({reason})" for length, reason in periods)
    notes.append(f"Periods: {listed}." if periods else "No seasonal period is modelled.")
    notes += [left_out(period, "the series is shorter than two of them") for period in short]
    return periods


def _describe(schedule: Schedule) -> str:
    return (
        f"Only {len(schedule.kept)} of the {schedule.cycle} times of {schedule.unit} ever have a "
        "value. The others are left out, of the periods and of the forecasts too."
    )


def _without_collinear(data: Data, notes: list[str]) -> Data:
    """Leave out each regressor that the constant and those before it account for."""
    coding, present = data.design.coding, ~np.isnan(data.observed.values)
    basis = np.full((1, present.sum()), 1 / np.sqrt(present.sum()))
    idle = [name for name in coding.columns if len(coding.categories.get(name, "ab")) < 2]
    for name, row in zip(coding.names, data.exog[:, present], strict=True):
        left = row - (basis @ row) @ basis
        left -= (basis @ left) @ basis
        if np.linalg.norm(left) <= 1e-7 * np.linalg.norm(row):
            idle.append(name)
        else:
            basis = np.vstack([basis, left / np.linalg.norm(left)])
    if not idle:
        return data
    notes.append(
        f"Left out: {', '.join(map(repr, idle))}. A regressor that never varies, or that follows "
        "from the others, has no effect to estimate."
    )
    warnings.warn(notes[-1], DataWarning, stacklevel=5)
    rows = data.exog[[name not in idle for name in coding.names]]
    design = replace(data.design, coding=replace(coding, idle=tuple(idle)))
    return replace(data, exog=rows, design=design)
