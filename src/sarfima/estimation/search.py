"""The one search for the maximum of a likelihood with several modes.

It chooses starts, and the objective runs the local searches from them. A costly objective starts
from the optima of its pilot, which is Whittle's likelihood. A wide search adds starts near the
boundary and from nested models. Last, Newton's method confirms any optimum that was slow to come.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from sarfima.estimation.objective import Newton, Objective
from sarfima.estimation.starts import (
    boundaries_of,
    cancelled_spaces,
    nested_spaces,
    with_common_roots,
)
from sarfima.kernels.minimise import OBJECTIVE, STEPS, Searches, drop_repeats
from sarfima.kernels.types import Flags, Floats

# A start is searched from if its log-likelihood is within this of the best so far.
_PROMISING = 8.0
# Only the best few of the pilot's optima are starts. For a short series they must be within twice
# this of its best; for a longer one, but for two, within this by the objective itself.
_MOST_OPTIMA, _WITHIN, SHORT = 4, 6.0, 2000
# The pilot's optima need only be told apart, and those of a part of the space are only starts.
_PILOT_TOLERANCE, _BOUNDARY_TOLERANCE, _NESTED_TOLERANCE = 2e-6, 2e-3, 1e-4
_MOST_NESTED_WORK = 40_000  # observations times nested models
# A quasi-Newton search that takes more steps than this for each coordinate is crawling along a
# ridge. Its curvature is then no guide, and rounding decides where it stops.
_SLOW, _NEWTON_TOLERANCE = 5, 1e-12
# Such a crawl can inflate the curvature, which a search from the pilot's optimum then inherits.
_INFLATED = 1e5  # for each observation


@dataclass(frozen=True)
class SearchOptions:
    """How hard to look.

    Attributes:
        starts: "one", "few", "usual" or "wide"; or the values to start from, some or all of them.
        tolerance: A local search ends when its next step promises less, in log-likelihood.
        confirm: Check by Newton's method an optimum that was slow to come.
        constraints: In place of the space's own.
    """

    starts: Literal["one", "few", "usual", "wide"] | Sequence[Mapping[str, float]] = "usual"
    tolerance: float = 1e-8
    confirm: bool = True
    constraints: Floats | None = None

    def starting_at(self, start: Mapping[str, float] | None) -> "SearchOptions":
        return self if start is None else replace(self, starts=[start])


USUAL, WIDE = SearchOptions(), SearchOptions("wide")
ROUGH = SearchOptions("few", 2e-2, confirm=False)  # for fits that serve only to compare models


def maximise(objective: Objective, options: SearchOptions) -> Searches:
    """Each series' searches. Those with a finite objective ended at distinct optima."""
    return _maximise(objective, options, {}, np.inf)


def best_of(searches: Searches) -> Searches:
    """Each series' best search, indexed by the series alone."""
    best = np.arange(len(searches.x)), searches.outcomes[..., OBJECTIVE].argmin(axis=1)
    return Searches(*(part[best] for part in searches))


def _maximise(
    objective: Objective, options: SearchOptions, nested: dict[frozenset, Searches], aim: float
) -> Searches:
    constraints = (
        objective.space.constraints if options.constraints is None else options.constraints
    )
    pilot = objective.pilot()
    searches, wanted = _first_starts(objective, pilot, options)
    objective.run(searches, wanted, constraints, options.tolerance)
    if (
        pilot is not None
        and options.starts == "wide"
        and objective.is_exact
        and objective.space.arma_terms
    ):
        searches = _from_boundaries(objective, pilot, searches, options.tolerance)
        searches = _from_nested(objective, searches, options.tolerance, nested, aim)
    if options.confirm:
        _confirm(objective, searches, constraints)
    if searches.x.shape[1] > 1:
        drop_repeats(searches)
    return searches


def _first_starts(
    objective: Objective, pilot: Objective | None, options: SearchOptions
) -> tuple[Searches, Flags]:
    space, starts = objective.space, options.starts
    if not isinstance(starts, str):
        points = np.array([space.starting_at(start) for start in starts])
    elif starts == "wide" and objective.is_exact and pilot is not None and space.arma_terms == 1:
        points = space.starts[:2]  # The boundaries lead to the optima that further starts would.
    else:
        points = space.starts if starts in ("usual", "wide") else space.few_starts
        points = points[:1] if starts == "one" else points
    if pilot is not None:
        found = pilot.new_searches(_projected(pilot, points, guessing=isinstance(starts, str)))
        everyone, tolerance = ~found.converged, max(options.tolerance, _PILOT_TOLERANCE)
        pilot.run(found, everyone, pilot.space.constraints, tolerance)
        if (wanted := _worth_following(objective, found)).any(axis=1).all():
            searches = _following(objective, found)
            searches.x[:] = searches.x if isinstance(starts, str) else points
            return searches, wanted
    searches = objective.new_searches(
        objective.starts(points) if isinstance(starts, str) else points
    )
    if not objective.scoring_steps:
        searches.curvatures[:] = objective.count * np.eye(space.free.size)
    return searches, ~searches.converged


def _projected(pilot: Objective, points: Floats, guessing: bool) -> Floats:
    inside = np.array([pilot.space.project(x) for x in points]).reshape(points.shape)
    return pilot.starts(inside) if guessing else inside


def _worth_following(objective: Objective, found: Searches) -> Flags:
    """Which of the pilot's searches ended at an optimum that may be the objective's best."""
    values = found.outcomes[..., OBJECTIVE]
    if values.shape[1] == 1:
        return values < np.inf
    drop_repeats(found)
    reach, least = 2 * _WITHIN, 0
    if objective.count > SHORT:
        reach, least, live = _WITHIN, 2, np.flatnonzero(values[0] < np.inf)
        if live.size > least:
            points = objective.space.off_unit_roots(found.x[0, live])
            values[0, live] = [objective.evaluate(x).objective for x in points]
    rank = values.argsort().argsort()
    close = (values < values.min(axis=1, keepdims=True) + reach) | (rank < least)
    return close & (rank < _MOST_OPTIMA) & (values < np.inf)


def _following(objective: Objective, found: Searches) -> Searches:
    """Searches from where the pilot's ended."""
    searches = objective.new_searches(objective.space.off_unit_roots(found.x))
    # A little more curvature keeps the first step short along a ridge of the pilot.
    searches.curvatures[:] = found.curvatures + np.eye(found.x.shape[2])
    return searches


def _extended(
    objective: Objective, searches: Searches, more: Searches, wanted: Flags, tolerance: float
) -> Searches:
    """Run further searches, but for those that start far below the best so far."""
    best = searches.outcomes[..., OBJECTIVE].min(axis=1, keepdims=True)
    more.outcomes[..., OBJECTIVE] = np.where(wanted, best + _PROMISING, np.inf)
    wanted = np.hstack([np.zeros_like(searches.converged), wanted])
    searches = _joined([searches, more])
    objective.run(searches, wanted, objective.space.constraints, tolerance)
    return searches


def _joined(parts: list[Searches]) -> Searches:
    return Searches(*(np.concatenate(arrays, axis=1) for arrays in zip(*parts, strict=True)))


def _from_boundaries(
    objective: Objective, pilot: Objective, searches: Searches, tolerance: float
) -> Searches:
    """From the pilot's best point in each part of the boundary that has no optimum yet."""
    reached = np.where(searches.outcomes[..., :1] < np.inf, searches.x, np.nan)
    parts, empty = [], []
    for boundary in boundaries_of(pilot.space):
        parts.append(own := pilot.new_searches(boundary.start[None]))
        pilot.run(own, ~own.converged, boundary.constraints, _BOUNDARY_TOLERANCE)
        empty.append(~boundary.holds(reached).any(axis=1))
    if not parts:
        return searches
    found = _joined(parts)
    values = found.outcomes[..., OBJECTIVE]
    wanted = np.transpose(empty) & (values < values.min(axis=1, keepdims=True) + _WITHIN)
    return _extended(objective, searches, _following(objective, found), wanted, tolerance)


def _from_nested(
    objective: Objective,
    searches: Searches,
    tolerance: float,
    nested: dict[frozenset, Searches],
    aim: float,
) -> Searches:
    """Where there is doubt, from each nested model's optimum, so that the result is no worse.

    `nested` has those that have been searched, and `aim` is the best value of any larger model.
    """
    space, doubtful = objective.space, _may_have_more(objective, searches)
    if objective.within(space) is None:
        searches.converged[doubtful] = False  # Such a series is then fitted alone.
        return searches
    value = searches.outcomes[..., OBJECTIVE].min()
    if not (doubtful[0] and value < aim + _PROMISING):
        return searches
    starts: list[Floats] = []
    options = SearchOptions("wide", _NESTED_TOLERANCE, confirm=False)
    cancelled = list(cancelled_spaces(space)) if not nested and space.arma_terms > 3 else []
    for smaller in [*cancelled, *nested_spaces(space)]:
        if (key := frozenset(smaller.fixed.items())) not in nested:
            if (len(nested) + 1) * objective.count > _MOST_NESTED_WORK:
                break
            nested[key] = searches  # It counts toward the work from now on.
            own = objective.within(smaller)
            assert own is not None
            nested[key] = best_of(_maximise(own, options, nested, min(aim, value)))
        if nested[key].outcomes[0, OBJECTIVE] < np.inf:
            named = dict(zip(space.names, smaller.values(nested[key].x[0]), strict=True))
            starts += (
                with_common_roots(space, named)
                if smaller in cancelled
                else [space.starting_at(named)]
            )
    more = objective.new_searches(np.reshape(starts, (len(starts), space.free.size)))
    for x, curvature in zip(starts, more.curvatures[0], strict=True):
        curvature[:] = objective.expected_curvature(x)
    return _extended(objective, searches, more, ~more.converged, tolerance)


def _may_have_more(objective: Objective, searches: Searches) -> Flags:
    """Whether each series may have modes that neither the pilot nor a boundary leads to."""
    space, best = objective.space, best_of(searches)
    terms = len(space.free_names("ar", 1) + space.free_names("ma", 1))
    if terms < 2:
        return ~best.converged
    drop_repeats(searches)
    several = (searches.outcomes[..., OBJECTIVE] < np.inf).sum(axis=1) > 1
    # Whittle's starts are poor for a steep spectrum, which leaks.
    doubtful = ~best.converged | space.is_steep(best.x) | (terms > 3)
    return doubtful | (several & (terms in (3, space.arma_terms)))


def _confirm(objective: Objective, searches: Searches, constraints: Floats) -> None:
    slow = searches.outcomes[..., STEPS] > _SLOW * (searches.x.shape[2] + 1)
    slow |= np.einsum("...ii", searches.curvatures) > _INFLATED * objective.count
    if not (slow := slow & searches.converged).any():
        return
    values = searches.outcomes[..., OBJECTIVE]
    for row, start in np.argwhere(slow & (values < values.min(axis=1, keepdims=True) + 1)).tolist():
        newton = Newton(objective.of_series(row), constraints)
        own = newton.new_searches(searches.x[row, start, None])
        newton.descend(own, 0, 0, constraints, _NEWTON_TOLERANCE)
        if own.outcomes[0, 0, OBJECTIVE] < np.inf:
            for whole, part in zip(searches, own, strict=True):
                whole[row, start] = part[0, 0]
