"""A fit in plain words. Every function returns text, never HTML."""

import math
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtr, pdtrc

from sarfima.inference.concerns import concerns_about
from sarfima.inference.diagnostics import acf
from sarfima.inference.residual_checks import lags_to_check
from sarfima.inference.uncertainty import normal_reach
from sarfima.long_memory.explaining import listed
from sarfima.results.fit import Fit, solution_of

# The mean lengths, in seconds, of the units that people count in.
_UNITS = {
    "year": 31_556_952,
    "quarter": 7_889_238,
    "month": 2_629_746,
    "week": 604_800,
    "day": 86_400,
    "hour": 3600,
    "minute": 60,
    "second": 1,
}


def number(value: float, scale: float = math.nan) -> str:
    """A value to the place that gives `scale`, or else the value itself, three digits."""
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else "∞" if value > 0 else "−∞"
    scale = scale if 0 < scale < math.inf else abs(value) or 100
    if not 1e-5 <= max(abs(value), scale) < 1e13:
        return f"{value:.3e}".replace("-", "−")
    return f"{value:z,.{min(max(0, 2 - math.floor(math.log10(scale))), 12)}f}".replace("-", "−")


def forecast_cells(table: pd.DataFrame) -> list[list[str]]:
    """Each row's mean and interval, as precise as the narrowest interval warrants."""
    scale = (table["upper"] - table["lower"]).min()
    return [[number(x, scale) for x in row] for row in table[["mean", "lower", "upper"]].to_numpy()]


def labels(index: pd.Index) -> list[str]:
    """Times, with no more detail than the index has."""
    return [re.sub(r"(?<= \d\d:\d\d):00(?![.\d])", "", text) for text in index.astype(str)]


def duration(index: pd.Index, steps: float) -> str:
    """So many steps, in the largest unit that they fill a whole number of times."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        in_years = str(index.name).lower() == "year" and isinstance(index, pd.RangeIndex)
        return _count(steps * index.step, "year") if in_years else _count(steps, "step")
    if isinstance(index.freq, pd.offsets.BusinessDay):
        return _count(steps * index.freq.n, "working day")
    step = ((index[-1] - index[0]) / (len(index) - 1)).total_seconds()
    months = step / _UNITS["month"]
    in_months = months > 0.95 and abs(months / round(months) - 1) < 0.03
    seconds = steps * (round(months) * _UNITS["month"] if in_months else step)
    for unit, length in _UNITS.items():
        count = seconds / length
        if unit in ("quarter", "month") and not in_months:
            continue
        if count > 0.9 and abs(count - round(count)) < 0.003:
            return _count(round(count), unit)
    return _count(seconds, "second")


def _count(count: float, unit: str) -> str:
    return f"{count:,.10g} {unit}{'s' * (count != 1)}"


def _cycle(fit: Fit, period: float) -> str:
    length, steps = duration(fit.y.index, period), _count(period, "step")
    return steps if length == steps else f"{length} ({steps})"


def the_data(y: pd.Series) -> str:
    missing, (first, last) = int(y.isna().sum()), labels(y.index[[0, -1]])
    low, high, mean = (number(x, y.max() - y.min()) for x in (y.min(), y.max(), y.mean()))
    when = ""
    if not y.index.equals(pd.RangeIndex(len(y))):
        when = f", one every {duration(y.index, 1).removeprefix('1 ')} from {first} to {last}"
    gaps = (
        f" Of these, {missing:,} {'is' if missing == 1 else 'are'} missing: the fit uses the "
        "others, and fills nothing in."
    )
    return (
        f"The series has {len(y):,} values{when}.{gaps * (missing > 0)} The values range from "
        f"{low} to {high}, and their mean is {mean}."
    )


def the_model(fit: Fit) -> Iterator[tuple[str, str]]:
    """A heading and a few sentences for each part that the model has."""
    if fit.transform is not None:
        effect = "proportional" if fit.transform.power == 0 else "tied"
        yield (
            "Scale",
            (
                f"The model describes the series after the transform {fit.transform}, so the "
                f"size of its swings is {effect} to its level. Forecasts are in the original units."
            ),
        )
    yield from _deterministic_parts(fit)
    yield from _events(fit)
    for period, order in fit.model.differences.items():
        earlier = "the value before" if period == 1 else f"the value {_cycle(fit, period)} before"
        times = "" if order == 1 else f", taken {order} times over"
        yield (
            "Changes",
            (
                f"The model describes each value's change from {earlier}{times}. The series "
                "need not return to a fixed level, so intervals keep widening with the horizon."
            ),
        )
    yield "Memory", _memory(fit)
    for period in fit.model.factor_periods[1:]:
        for name in fit.model.names_of("memory", period):
            if not _is_dropped(fit, name):
                yield "Seasonal memory", _seasonal_memory(fit, name, period)
    short_run = {*fit.model.names_of("ar"), *fit.model.names_of("ma"), *fit.model.names_of("rate")}
    terms = [name for name in fit.model.parameter_names if name in short_run]
    if terms:
        yield (
            "Short run",
            (
                f"The model has {_count(len(terms), 'term')} ({', '.join(terms)}) for the quickly "
                "fading effect of recent values and recent surprises."
            ),
        )


def _deterministic_parts(fit: Fit) -> Iterator[tuple[str, str]]:
    design, on_scale = (
        solution_of(fit).data.design,
        " on the transformed scale" * (fit.transform is not None),
    )
    if cycles := [_cycle(fit, period).removeprefix("1 ") for period, _ in design.seasonal_means]:
        yield "Rhythm", f"A fixed pattern repeats every {', and another every '.join(cycles)}."
    if not fit.model.differences and "trend" in design.names:
        yield "Trend", f"Each step adds {_estimate(fit, 'trend')} to the level{on_scale}."
    if list(fit.model.differences.values()) == [1] and design.trend == "c":
        span = duration(fit.y.index, next(iter(fit.model.differences))).removeprefix("1 ")
        yield "Drift", f"The level moves by {_estimate(fit, 'const')} every {span}{on_scale}."
    for name in design.exog_names:
        yield (
            "Regressor",
            (
                f"One unit more of “{name}” goes with a change of {_estimate(fit, name)}"
                f"{on_scale}. That is an association, and need not be a cause."
            ),
        )


def _estimate(fit: Fit, name: str) -> str:
    value, (lower, upper) = fit.params[name], fit.conf_int().loc[name]
    if np.isnan(lower):
        return f"{number(value)} ({'as given' if name in fit.fixed else 'with no interval'})"
    value, lower, upper = (number(x, 3 * (upper - lower)) for x in (value, lower, upper))
    return f"{value} (95% interval {lower} to {upper})"


def _sign(fit: Fit, name: str) -> int:
    """The sign of a parameter, or 0 if its interval leaves that open."""
    value, (lower, upper) = fit.params[name], fit.conf_int().loc[name]
    return int(np.sign(value)) if name in fit.fixed else int(lower > 0) - int(upper < 0)


def _events(fit: Fit) -> Iterator[tuple[str, str]]:
    for kind, heading, effect in [
        ("outlier", "Outliers", "The model sets aside {}, at {}."),
        ("shift", "Shifts", "The model's level makes {} for good, at {}."),
    ]:
        times = labels(fit.outliers.index[fit.outliers["kind"] == kind])
        if times:
            shown = [*times[:5], f"{len(times) - 5} more times"] if len(times) > 6 else times
            yield heading, effect.format(_count(len(times), kind), listed(shown))


def _is_dropped(fit: Fit, name: str) -> bool:
    return name not in fit.params or (name in fit.fixed and fit.params[name] == 0)


def _memory(fit: Fit) -> str:
    """The model's own d. What the series has is for the verdict to say."""
    kept = [name for name in fit.model.names_of("memory") if not _is_dropped(fit, name)]
    if not kept:
        if not fit.model.names_of("other"):
            return "The model has no fractional memory."
        return "The table below lists the model's own parameters."
    text = f"The model's memory parameter d is {_estimate(fit, 'd')}. " if "d" in kept else ""
    poles = fit.model.poles(fit.process.shape_values)[0]
    if 0 not in poles:
        return f"{text}It belongs to a cycle of about {number(2 * np.pi / poles[0])} steps."
    parts = [*kept, *["the differences"] * bool(fit.model.differences)]
    if parts != ["d"]:
        text += (
            f"Its long run is governed by {listed(parts)}, for an order of "
            f"{number(fit.process.order_at_zero, 1)} in all."
        )
    return text.strip()


def _seasonal_memory(fit: Fit, name: str, period: int) -> str:
    meanings = [
        "what is unusual in one cycle does not clearly last into distant ones",
        "what is unusual at one point of the cycle tends to return there for many cycles",
        "what is unusual at one point of the cycle tends to be offset in later cycles",
    ]
    meaning = meanings[_sign(fit, name)]
    return f"At {_cycle(fit, period)}, D is {_estimate(fit, name)}: {meaning}."


def the_checks(fit: Fit) -> Iterator[tuple[bool, str]]:
    """Whether each check is passed, and what it found."""
    for concern in concerns_about(solution_of(fit)):
        yield False, str(concern)
    residuals = fit.standardized_resid.dropna()
    lags = lags_to_check(solution_of(fit))
    test = fit.ljung_box(lags)
    chance = "< 0.001" if test.pvalue < 0.001 else f"= {test.pvalue:.3f}"
    evidence = f"Ljung-Box test of {lags} lags, p {chance}"
    if test.pvalue >= 0.05:
        yield True, f"The errors show no leftover pattern ({evidence})."
    else:
        largest = np.abs(acf(fit.standardized_resid, lags)[1:]).max()
        yield (
            False,
            (
                f"The errors keep some pattern ({evidence}), so another model may forecast better. "
                f"Their largest correlation at those lags is {largest:.2f}."
            ),
        )

    inside = float((residuals.abs() < normal_reach(0.95)).mean())
    near = abs(inside - 0.95) <= max(0.02, 2 * math.sqrt(0.95 * 0.05 / len(residuals)))
    yield near, f"The 95% intervals for one step ahead held {inside:.1%} of the past values."

    extreme, expected = int((residuals.abs() > 4).sum()), 2 * ndtr(-4) * len(residuals)
    if extreme and pdtrc(extreme - 1, expected) < 0.01:
        yield (
            False,
            (
                f"Large surprises are more common than the model expects: "
                f"{_count(extreme, 'error')} beyond four standard deviations, against "
                f"{expected:.2f} expected. The largest "
                f"is at {labels(residuals.index[[residuals.abs().argmax()]])[0]}."
            ),
        )
    else:
        yield True, "No more errors are very large than the model expects."


def the_forecast(fit: Fit, table: pd.DataFrame, level: float) -> str:
    def at(row: int) -> str:
        mean, lower, upper = forecast_cells(table.iloc[[0, -1]])[row]
        return f"{mean} ({100 * level:g}% interval {lower} to {upper})"

    text = f"The next value is expected to be {at(0)}."
    if len(table) > 1:
        text += f" Looking {duration(fit.y.index, len(table))} ahead, the forecast is {at(-1)}."
    return text
