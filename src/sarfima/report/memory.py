"""The report's verdict on long memory, and how the model stands to it."""

import math
from typing import NamedTuple

import pandas as pd

from sarfima.errors import DataError
from sarfima.long_memory.verdict import Memory, memory
from sarfima.report.words import number
from sarfima.results.fit import Fit, solution_of

_HEADLINES = {
    "long": "The series has long memory",
    "short": "The series shows no long memory",
    "shifts": "The series has a moving level, not long memory",
    "nonstationary": "The series is nonstationary",
    "antipersistent": "The series is antipersistent",
    "unclear": "It is unclear whether the series has long memory",
}
_MODELS = {
    "long": "has a memory that fades slowly",
    "short": "has only short memory around a fixed level",
    "shifts": "has only short memory around a level that moves",
    "nonstationary": "lets the level wander",
    "antipersistent": "has a negative memory",
}


class Answer(NamedTuple):
    found: Memory | None
    headline: str
    words: str


def the_answer(fit: Fit) -> Answer:
    """The verdict on the transformed series less its regressors and single outliers."""
    solution = solution_of(fit)
    means = [period for period, _ in solution.data.design.seasonal_means]
    periods = {s for s in [*fit.model.factor_periods, *means] if 2 <= s <= fit.y.count()}
    try:
        found = memory(pd.Series(solution.adjusted(), fit.y.index), periods or None)
    except DataError as error:
        return Answer(None, "", f"There is no verdict. {error}")
    sentences = [found.explanation, _hurst(found), _scale(fit), _difference(fit, found)]
    return Answer(found, _HEADLINES[found.verdict], " ".join(filter(None, sentences)))


def _hurst(found: Memory) -> str:
    if math.isnan(found.hurst):
        return ""
    value, lower, upper = (number(x, 1) for x in (found.hurst, *found.hurst_conf_int()))
    return f"The Hurst exponent, d + ½, is H = {value} ({lower} to {upper})."


def _scale(fit: Fit) -> str:
    parts = [f"after the transform {fit.transform}"] * (fit.transform is not None)
    taken = ["regressors"] * bool(fit.regressors)
    taken += ["single outliers"] * bool((fit.outliers["kind"] == "outlier").any())
    parts += [f"less its {' and '.join(taken)}"] * bool(taken)
    return f"All this is of the series {', '.join(parts)}." if parts else ""


def _difference(fit: Fit, found: Memory) -> str:
    order = fit.process.order_at_zero
    moves = "trend" in fit.params or (fit.outliers["kind"] == "shift").any()
    if order == 0:
        account = "shifts" if moves else "short"
    else:
        account = "antipersistent" if order < 0 else "long" if order < 0.5 else "nonstationary"
    if account == found.verdict:
        return ""
    model = _MODELS[account] + f", with an order of {number(order, 1)} in all" * (order != 0)
    if found.verdict == "unclear":
        return f"A model has to choose, and the one below {model}."
    return (
        f"The model below differs from this verdict: it {model}. It serves to forecast, and "
        "is no test of the long run."
    )
