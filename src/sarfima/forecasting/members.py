"""The fixed sets of specifications that a combination averages.

They were chosen on cuts inside the training parts of M3 and of M4's hourly series.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sarfima.estimation.transforms import BoxCox
from sarfima.inference.solution import Solution
from sarfima.models.sarfima import Sarfima
from sarfima.models.seasonal import Season
from sarfima.preprocessing.periods import SHORT_PERIOD
from sarfima.selection.preparing import is_intermittent
from sarfima.selection.screening import logarithm_for, with_transform
from sarfima.selection.trials import Means, Trials


class MemberSpecification(NamedTuple):
    """A specification, before a series gives it periods.

    Attributes:
        model: The regular part. Its `memory` says whether d is estimated.
        season: "none"; "means", a fixed profile; "smooth", one of few harmonics; "means+", a
            profile with seasonal AR terms; "stationary", seasonal ARMA terms alone; "drifting",
            a difference at the shortest period; "drifting+", that with AR terms at each period;
            "sloping", two differences there, for a profile whose every part has its own trend;
            "long", a difference at the longest.
        power: Of the transform, where the series allows one: 0 is the logarithm.
    """

    model: Sarfima
    trend: str
    season: str
    power: float = 1.0


class Member(NamedTuple):
    model: Sarfima
    trend: str
    means: Means
    transform: BoxCox | None


_WALK, _SMOOTHING = Sarfima(r=1, memory=False), Sarfima(r=1, q=1, memory=False)
_DAMPED, _CYCLE = Sarfima(r=1, p=1, q=1, memory=False), Sarfima(p=2, q=1, memory=False)
_NOISE, _PERSISTENT = Sarfima(memory=False), Sarfima(p=1)

_PLAIN = [
    MemberSpecification(_DAMPED, "n", "none"),
    MemberSpecification(_WALK, "c", "none"),
    MemberSpecification(_WALK, "c", "none", 0),
    MemberSpecification(_WALK, "n", "none", 0),
    MemberSpecification(_SMOOTHING, "c", "none"),
    MemberSpecification(Sarfima(r=1, q=1), "n", "none", 0),
    MemberSpecification(_PERSISTENT, "c", "none"),
    MemberSpecification(_CYCLE, "c", "none", 0),
]
_SHORT_SEASON = [
    MemberSpecification(_SMOOTHING, "n", "stationary", 0),
    MemberSpecification(_PERSISTENT, "n", "drifting"),
    MemberSpecification(_SMOOTHING, "n", "drifting", 0),
    MemberSpecification(_SMOOTHING, "c", "means"),
    MemberSpecification(_PERSISTENT, "c", "means"),
    MemberSpecification(_SMOOTHING, "c", "smooth", 0),
    MemberSpecification(_SMOOTHING, "n", "none", 0),
    MemberSpecification(_DAMPED, "n", "none", 0),
    MemberSpecification(_WALK, "c", "none"),
]
_LONG_SEASONS = [
    MemberSpecification(Sarfima(p=1, q=1), "n", "drifting+"),
    MemberSpecification(Sarfima(), "n", "sloping"),
    MemberSpecification(Sarfima(), "n", "long", 0),
    MemberSpecification(_PERSISTENT, "n", "long", 0),
    MemberSpecification(Sarfima(p=1, q=1, memory=False), "n", "long", 0.5),
    MemberSpecification(_PERSISTENT, "c", "means+", 0),
    MemberSpecification(_CYCLE, "c", "means+", 0),
    MemberSpecification(_PERSISTENT, "c", "smooth"),
    MemberSpecification(_SMOOTHING, "c", "means"),
]
_CYCLES_FOR_SLOPES = 10
_MOVES_FOR_A_DRIFT = 5  # A price that was raised twice has none.
_INTERMITTENT = [
    MemberSpecification(model, "c", season)
    for model in (_NOISE, Sarfima())
    for season in ("none", "means")
]


def fit_members(trials: Trials, may_transform: bool) -> Iterator[Solution]:
    logarithm = logarithm_for(trials.whole.observed.values) if may_transform else None
    stated = None if may_transform else trials.whole.transform
    transforms = {0: logarithm, 0.5: BoxCox(0.5)} if logarithm else {}
    members = [
        _member(trials, spec, transforms.get(spec.power, stated))
        for spec in _specifications(trials)
    ]
    for model, trend, means, transform in dict.fromkeys(members):
        own = with_transform(trials, transform)
        if fit := own.fit(model, trend, means, set(model.memory_names) - {"d"}, exactly=True):
            yield fit


def _specifications(trials: Trials) -> list[MemberSpecification]:
    if is_intermittent(trials.data.observed.values):
        return _INTERMITTENT[:2] if trials.is_sparse else _INTERMITTENT
    if not trials.periods:
        return _PLAIN
    if not trials.lengths:  # Fractional periods, or too few cycles, need Fourier terms.
        smooth = [spec._replace(season="smooth") for spec in _PLAIN[4:7]]
        return [*(spec._replace(season="means") for spec in _PLAIN), *smooth, *_PLAIN[:2]]
    short = len(trials.lengths) == 1 and trials.lengths[0] < SHORT_PERIOD
    return _SHORT_SEASON if short else _LONG_SEASONS


def _member(trials: Trials, spec: MemberSpecification, transform: BoxCox | None) -> Member:
    model = replace(spec.model, memory=spec.model.memory and trials.memory)
    season, trend = spec.season, spec.trend
    if model.r and np.count_nonzero(np.diff(trials.data.observed.values)) < _MOVES_FOR_A_DRIFT:
        trend = "n"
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
    if season == "sloping" and trials.count < _CYCLES_FOR_SLOPES * first:
        season = "drifting+"
    seasons = {
        "stationary": [Season(first, P=1, Q=1)],
        "drifting": [Season(first, Q=1, R=1)],
        "drifting+": [Season(first, P=1, Q=1, R=1), *(Season(s, P=1) for s in later)],
        "sloping": [Season(first, Q=2, R=2)],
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
