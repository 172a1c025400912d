"""Series that leave nothing to choose: exact patterns, and a handful of values."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtri, stdtrit

from sarfima.errors import SarfimaError
from sarfima.estimation.data import Data
from sarfima.estimation.transforms import BoxCox
from sarfima.inference.solution import NO_SPREAD, Solution
from sarfima.kernels.types import Floats
from sarfima.models.sarfima import Sarfima
from sarfima.models.seasonal import Season
from sarfima.preprocessing.periods import Period, repeating_period
from sarfima.processes.filters import difference
from sarfima.series.limits import MAX_PERIOD

_ROUNDING = 1e-11
_CONFIRMATIONS = 5  # Values that a pattern must predict before it counts as exact.
_MOST_CELLS = 5_000_000


def exact_pattern(
    data: Data, periods: list[Period], may_transform: bool
) -> tuple[Solution, str] | None:
    """A constant, polynomial, cycle, steady growth or regression that leaves no error."""
    for model, trend, own, words in _patterns(data, periods, may_transform):
        design = replace(own.design, trend=trend, differences=model.differences)
        try:
            solution = _by_least_squares(model, replace(own, design=design))
            errors = solution.observed_errors
        except SarfimaError:
            continue
        errors = errors[~np.isnan(errors)]
        needed = 1 if words == "constant" else _CONFIRMATIONS + len(design.names)
        if errors.size >= needed and np.abs(errors).max() <= rounding_error(own.levels):
            but = ", but for its outliers" * bool(design.events)
            note = (
                f"The series is exactly {words}{but}. Forecasts continue that, and have no spread."
            )
            return solution, note
    return None


def simple_model(data: Data) -> tuple[Solution, str]:
    """Noise about a level, or a random walk, with σ widened for what so few values leave unknown.

    The first step's 95% interval is then Student's prediction interval.
    """
    values = data.levels[~np.isnan(data.levels)]
    changes, count = np.diff(values), values.size
    noise = float(values.std(ddof=1) * np.sqrt(1 + 1 / count))
    walk = float(np.sqrt(np.mean(changes**2)))
    # Noise would give walk / noise near √2, and the walk's wider limits are the safer error.
    if walk < 1.1 * noise:
        steady = count > 3 and bool(abs(np.sign(changes).sum()) == changes.size)
        model, trend, words = Sarfima(r=1), "c" if steady else "n", "a random walk"
        words += " with a drift" * steady
    else:
        model, trend, words = Sarfima(), "c", "noise about a level"
    widening = float(stdtrit(count - 1, 0.975) / ndtri(0.975))
    design = replace(data.design, trend=trend, differences=model.differences)
    sigma = widening * (walk if model.r else noise)
    return _by_least_squares(model, replace(data, design=design), sigma), words


def without_regressors(data: Data) -> Data:
    coding = data.design.coding
    coding = replace(coding, idle=(*coding.idle, *coding.names))
    return replace(data, exog=data.exog[:0], design=replace(data.design, coding=coding))


def _patterns(
    data: Data, periods: list[Period], may_transform: bool
) -> Iterator[tuple[Sarfima, str, Data, str]]:
    """Those worth a regression, the simplest first."""
    bare, levels = without_regressors(data), data.levels.copy()
    levels[[event.time for event in data.design.events]] = np.nan
    if _is_level(levels, levels):
        yield Sarfima(), "c", bare, "constant"
    for r, words in enumerate(["a straight line", "a parabola", "a cubic"], 1):
        if levels.size > r and _is_level(difference(levels, {1: r}), levels):
            yield Sarfima(r=r), "c", bare, words
    if may_transform and np.nanmin(levels) > 0:
        logs = replace(bare, transform=BoxCox(0.0))
        if _is_level(np.diff(np.log(levels)), logs.levels):
            yield Sarfima(r=1), "c", logs, "a steady growth or decay"
    if cycle := repeating_period(levels[-2 * MAX_PERIOD :]):
        period = int(cycle.length)
        if _is_level(difference(levels, {period: 1}), levels):
            yield Sarfima(seasons=[Season(period, R=1)]), "c", bare, f"a cycle of {period} values"
    means = tuple((float(s), int(min(s // 2, 6))) for s, _ in periods if s % 1)
    if (len(data.exog) or means) and levels.size * (len(data.exog) + 20) < _MOST_CELLS:
        seasonal = replace(data, design=replace(data.design, seasonal_means=means))
        for trend in ("c", "ct"):
            yield Sarfima(), trend, seasonal, "a sum of its regressors and Fourier terms"


def _is_level(values: Floats, levels: Floats) -> bool:
    return bool(np.fmax.reduce(values) - np.fmin.reduce(values) <= rounding_error(levels))


def rounding_error(levels: Floats) -> float:
    """The most by which values of an exact pattern may depart from it."""
    highest, lowest = np.fmax.reduce(levels), np.fmin.reduce(levels)
    return float(_ROUNDING * (highest - lowest) + 1e-14 * max(abs(highest), abs(lowest)))


def _by_least_squares(model: Sarfima, data: Data, sigma: float = NO_SPREAD) -> Solution:
    """White noise of this σ about the regression. Nothing counts as estimated."""
    design = data.design
    changes = difference(data.levels, design.differences)
    rows, known = design.rows(0, data.levels.size, data.exog), ~np.isnan(changes)
    if design.names == ("const",) and known.any():
        # A mean of equal values may round, and a median does not.
        coefficients = np.array([(np.median if sigma == NO_SPREAD else np.mean)(changes[known])])
    else:
        coefficients = np.linalg.lstsq(rows.T[known], changes[known], rcond=None)[0]
    process = model.process({**dict.fromkeys(model.shape_names, 0.0), "sigma": sigma})
    names = (*model.parameter_names, *data.design.names)
    numbers = [*process.numbers, *coefficients.tolist()]
    solution = Solution(
        process=process,
        method="exact",
        llf=0.0,
        converged=True,
        data=data,
        coefficients=coefficients,
        fixed=dict(zip(names, numbers, strict=True)),
        modes=np.empty((0, 0)),
        stored_covariance=np.zeros((len(names), len(names))),
    )
    llf = np.nan if solution.is_exact else solution.likelihood()
    return replace(solution, llf=llf, modes=np.array([[*process.numbers, llf]]))
