"""The fixed sets of forms that a combination averages.

They were chosen on cuts inside the training parts of M3 and of M4's hourly series.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sarfima.estimation.transforms import BoxCox
from sarfima.inference.solution import Solution
from sarfima.models.sarfima import Sarfima
from sarfima.models.seasonal import Season
from sarfima.persistence.periods import SHORT_PERIOD
from sarfima.selection.preparing import is_sporadic
from sarfima.selection.screening import logarithm_for, with_transform
from sarfima.selection.trials import Means, Trials


class Recipe(NamedTuple):
    """A form, before a series gives it periods.

    Attributes:
        model: The regular part. Its `memory` says whether d is estimated.
        season: "none"; "means", a fixed profile; "smooth", one of few harmonics; "means+", a
            profile with seasonal AR terms; "fading", seasonal ARMA terms alone; "drifting", a
            difference at the shortest period; "drifting+", that with AR terms at each period;
            "long", a difference at the longest.
    """

    model: Sarfima
    trend: str
    season: str
    logarithm: bool


class Member(NamedTuple):
    model: Sarfima
    trend: str
    means: Means
    transform: BoxCox | None


_WALK, _SMOOTHING = Sarfima(r=1, memory=False), Sarfima(r=1, q=1, memory=False)
_DAMPED, _CYCLE = Sarfima(r=1, p=1, q=1, memory=False), Sarfima(p=2, q=1, memory=False)
_NOISE, _PERSISTENT = Sarfima(memory=False), Sarfima(p=1)

_PLAIN = [
    Recipe(_DAMPED, "n", "none", False),
    Recipe(_WALK, "c", "none", False),
    Recipe(_WALK, "c", "none", True),
    Recipe(_WALK, "n", "none", True),
    Recipe(_SMOOTHING, "c", "none", False),
    Recipe(Sarfima(r=1, q=1), "n", "none", True),
    Recipe(_PERSISTENT, "c", "none", False),
    Recipe(_CYCLE, "c", "none", True),
]
_SHORT_SEASON = [
    Recipe(_SMOOTHING, "n", "fading", True),
    Recipe(_PERSISTENT, "n", "drifting", False),
    Recipe(_SMOOTHING, "n", "drifting", True),
    Recipe(_SMOOTHING, "c", "means", False),
    Recipe(_PERSISTENT, "c", "means", False),
    Recipe(_SMOOTHING, "c", "smooth", True),
    Recipe(_SMOOTHING, "n", "none", True),
    Recipe(_DAMPED, "n", "none", True),
    Recipe(_WALK, "c", "none", False),
]
_LONG_SEASONS = [
    Recipe(Sarfima(p=1, q=1), "n", "drifting+", False),
    Recipe(Sarfima(), "n", "drifting+", False),
    Recipe(Sarfima(p=2, memory=False), "n", "drifting", False),
    Recipe(Sarfima(), "n", "long", True),
    Recipe(_PERSISTENT, "n", "long", True),
    Recipe(_PERSISTENT, "c", "means+", True),
    Recipe(_PERSISTENT, "c", "smooth", False),
    Recipe(_SMOOTHING, "c", "means", False),
]
_SPORADIC = [
    Recipe(model, "c", season, False)
    for model in (_NOISE, Sarfima())
    for season in ("none", "means")
]


def fit_members(trials: Trials, may_transform: bool) -> Iterator[Solution]:
    logarithm = logarithm_for(trials.whole.observed.values) if may_transform else None
    stated = None if may_transform else trials.whole.transform
    members = [
        _member(trials, recipe, logarithm if recipe.logarithm and logarithm else stated)
        for recipe in _recipes(trials)
    ]
    for model, trend, means, transform in dict.fromkeys(members):
        own = with_transform(trials, transform)
        if fit := own.fit(model, trend, means, set(model.memory_names) - {"d"}, exactly=True):
            yield fit


def _recipes(trials: Trials) -> list[Recipe]:
    if is_sporadic(trials.data.observed.values):
        return _SPORADIC[:2] if trials.is_sparse else _SPORADIC
    if not trials.periods:
        return _PLAIN
    if not trials.lengths:  # Periods that are not whole, or too few cycles: only waves will do.
        smooth = [recipe._replace(season="smooth") for recipe in _PLAIN[4:7]]
        return [*(recipe._replace(season="means") for recipe in _PLAIN), *smooth, *_PLAIN[:2]]
    short = len(trials.lengths) == 1 and trials.lengths[0] < SHORT_PERIOD
    return _SHORT_SEASON if short else _LONG_SEASONS


def _member(trials: Trials, recipe: Recipe, transform: BoxCox | None) -> Member:
    model = replace(recipe.model, memory=recipe.model.memory and trials.memory)
    season, trend = recipe.season, recipe.trend
    if season == "none":
        return Member(model, trend, (), transform)
    if season in ("means", "smooth"):
        return Member(model, trend, _profile(trials, smooth=season == "smooth"), transform)
    lengths = trials.lengths[-2:]
    # Only seasonal means can follow the local clock.
    if season == "means+" or trials.data.design.clock is not None:
        model = replace(model, seasons=[Season(s, P=1) for s in lengths])
        return Member(model, trend if model.r else "c", _profile(trials, smooth=False), transform)
    first, *later = lengths
    seasons = {
        "fading": [Season(first, P=1, Q=1)],
        "drifting": [Season(first, Q=1, R=1)],
        "drifting+": [Season(first, P=1, Q=1, R=1), *(Season(s, P=1) for s in later)],
        "long": [*(Season(s, P=1) for s in lengths[:-1]), Season(lengths[-1], Q=1, R=1)],
    }[season]
    others = tuple(pair for pair in trials.seasonal_means if pair[0] not in lengths)
    return Member(replace(model, seasons=seasons), trend, others, transform)


def _profile(trials: Trials, *, smooth: bool) -> Means:
    """A short period has all its harmonics, or 2; a longer one those that AIC takes, or a third."""
    chosen = dict(trials.seasonal_means)
    for period, _ in trials.periods:
        if period <= SHORT_PERIOD:
            chosen[float(period)] = int(period // 2)
    if smooth:
        chosen = {s: min(k, max(2, k // 3)) for s, k in chosen.items()}
    return tuple(sorted(chosen.items()))
