"""A wider search for the maximum of an exact likelihood: from corners, and from nested models."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from sarfima.errors import ModelError
from sarfima.estimation.estimator import Estimator, Mode
from sarfima.estimation.polishing import PROMISING, TOLERANCE, Likelihood, Searcher, corner_guesses
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.models.base import Model
from sarfima.models.gegenbauer import Gegenbauer
from sarfima.models.seasonal import SeasonalModel

# The most values times nested models that one fit may search.
_MOST_NESTED_WORK = 40_000
_NESTED_TOLERANCE = 1e-4  # Their best points are only starts.


def best_modes(estimator: Estimator, space: Space, sample: Sample) -> list[Mode]:
    """The widest search that an estimator has."""
    if estimator.likelihood is None:
        return estimator.fit(space, sample, None)
    return _search_widely(estimator.likelihood, space, sample)


def _search_widely(
    likelihood_of: Callable[[Space, Sample], Likelihood], space: Space, sample: Sample
) -> list[Mode]:
    """The distinct modes, the best first.

    Where there is doubt, each nested model is fitted in the same way and its best point is a
    further start, so the result is no worse than theirs.
    """
    found: dict[tuple[object, ...], list[Mode]] = {}

    def widen(own: Space, aim: float) -> list[Mode]:
        key = (repr(own.model), *sorted(own.fixed.items()))
        if key in found:
            return found[key]
        tolerance = TOLERANCE if own is space else _NESTED_TOLERANCE
        searcher = Searcher(likelihood_of(own, sample), tolerance)
        searcher.search_from_whittle(None)
        if not searcher.modes:
            return []
        guesses, wanted = corner_guesses(own, sample.periodograms, searcher.places[None])
        for k in np.flatnonzero(wanted[0]):
            searcher.search(guesses.x[0, k], guesses.curvatures[0, k], PROMISING)
        found[key] = searcher.modes
        aim = min(aim, searcher.modes[0].objective)
        doubtful = _is_tangled(own, len(searcher.modes))
        # Whittle's starts are poor for a steep spectrum, which leaks.
        steep = _regular_terms(own) > 1 and own.is_steep(searcher.places[0])
        best = searcher.modes[0]
        if (doubtful or steep or not best.converged) and best.objective < aim + PROMISING:
            for smaller in _nested(own):
                if len(found) * sample.residuals.size > _MOST_NESTED_WORK:
                    break
                for mode in widen(smaller, aim)[:1]:
                    named = dict(zip(smaller.names, mode.values, strict=True))
                    x = own.starting_at(dict.fromkeys(own.names, 0.0) | named)
                    searcher.search(x, searcher.expected_curvature(x), PROMISING)
        found[key] = searcher.modes
        return searcher.modes

    return widen(space, np.inf)


def _is_tangled(space: Space, modes: int) -> bool:
    """Whether there may be modes that neither Whittle nor a corner leads to."""
    terms = _regular_terms(space)
    return terms > 3 or (modes > 1 and (terms == 3 or terms == space.arma_terms == 2))


def _regular_terms(space: Space) -> int:
    return sum(n.startswith(("ar.L", "ma.L")) and n not in space.fixed for n in space.names)


def _nested(space: Space) -> Iterator[Space]:
    """With one regular AR or MA term fewer, or with d at 0."""
    model, fixed = space.model, space.fixed
    if not isinstance(model, SeasonalModel | Gegenbauer):
        return
    if model.p and f"ar.L{model.p}" not in fixed:
        yield from _valid(replace(model, p=model.p - 1), fixed, space.margin)
    if model.q and f"ma.L{model.q}" not in fixed:
        yield from _valid(replace(model, q=model.q - 1), fixed, space.margin)
    if "d" in space.names and "d" not in fixed:
        yield from _valid(model, fixed | {"d": 0.0}, space.margin)


def _valid(model: Model, fixed: Mapping[str, float], margin: float) -> Iterator[Space]:
    """The space, unless the fixed values leave it empty."""
    try:
        space = Space.of(model, fixed, margin)
        _ = space.starts
    except ModelError:
        return
    yield space
