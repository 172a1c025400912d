"""A verdict in plain words."""

from collections.abc import Sequence

from sarfima.long_memory.adjusting import Adjusted
from sarfima.long_memory.judging import Judgement

_HYPOTHESES = {
    "long": "long memory",
    "short": "short memory",
    "shifts": "a shifting level",
    "nonstationary": "a series that wanders without a fixed level",
    "antipersistent": "antipersistence",
}


def explain(judgement: Judgement, interval: tuple[float, float], places: Sequence[str]) -> str:
    """The answer, what it rests on, and d. `places` names the times of the likeliest steps."""
    d = f"{judgement.d:z.2f} (95% interval {interval[0]:z.2f} to {interval[1]:z.2f})"
    d = d.replace("-", "−")
    if judgement.verdict == "unclear":
        answer = "It is unclear whether the series has long memory."
        return f"{answer} {_reason(judgement)} Over all the hypotheses that fit, d is {d}."
    beside = _level(judgement, places)
    also = f", even with allowance for {beside}" if beside else ""
    return {
        "long": (
            "The series has long memory: spells above or below its usual level fade slowly, so "
            "averages and trends are less certain than the number of values suggests. Neither "
            f"short memory nor a shifting level explains it as well. Its d is {d}{also}."
        ),
        "short": (
            "The series shows no long memory: any effect of one value on later ones fades "
            f"quickly. Its d is {d}, where long memory would put d above 0."
        ),
        "shifts": (
            f"The series' level moves, by {beside}, which can look like long memory. With that "
            f"allowed for, short memory explains the rest, whose d is {d}."
        ),
        "nonstationary": (
            "The series is nonstationary: within this record it does not return to a fixed level, "
            f"so it has no Hurst exponent. Its d is {d}, where a random walk has 1 and a "
            "stationary series less than 0.5."
        ),
        "antipersistent": (
            "The series is antipersistent: over long spans, high and low values offset each other "
            "more than chance would have it, as in a series that was differenced once too often. "
            f"Its d is {d}{also}."
        ),
    }[judgement.verdict]


def _level(judgement: Judgement, places: Sequence[str]) -> str:
    level = judgement.ranking[0].candidate.spec.level
    if level == "steps":
        if len(places) > 3:
            return f"about {len(places)} steps"
        return f"{'a step' if len(places) == 1 else 'steps'} near {listed(places)}"
    if level == "wandering":
        return "small shifts or a slow drift"
    return f"{'a rising' if judgement.slope > 0 else 'a falling'} trend" if judgement.slope else ""


def _reason(judgement: Judgement) -> str:
    if judgement.reason == "brief":
        return "It is too short, or changes too seldom, to tell."
    if judgement.reason == "misfit":
        return "None of the hypotheses tried fits its slow swings; a season may have been missed."
    if judgement.reason == "cyclic":
        return "Its level seems to wander, but fast swings hide most of that."
    if judgement.reason == "imprecise":
        return "Short memory is enough to explain it, but the data cannot rule long memory out."
    if judgement.reason == "boundary":
        return (
            "It is very persistent, and lies too near d = 0.5 to tell stationary long memory from "
            "a series without a fixed level."
        )
    first, second = (_HYPOTHESES[s.hypothesis] for s in (judgement.ranking[0], judgement.against))
    return f"The data lean toward {first}, but {second} explains them nearly as well."


def allowances(series: Adjusted, periods: Sequence[float]) -> list[str]:
    """What was set aside before the verdict."""
    missing = int(series.missing.sum()) - series.outliers
    parts = [f"a season of {period:,g} steps" for period in periods]
    parts += [f"a cycle of {cycle:,.5g} steps" for cycle in series.cycles]
    for count, noun in [(missing, "missing value"), (series.outliers, "outlier")]:
        parts += [f"{count:,} {noun}{'s' * (count > 1)}"] * (count > 0)
    return parts


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
