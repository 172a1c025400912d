"""What every estimator takes and gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.kernels.coordinates import many_values
from sarfima.kernels.minimise import SAME_PLACE, Searches
from sarfima.kernels.types import Flags, Floats

if TYPE_CHECKING:
    from sarfima.estimation.polishing import Likelihood

Start = Mapping[str, float] | None

_SAME_HEIGHT = 1e-6  # Searches that end this close in likelihood found the same mode.


class Mode(NamedTuple):
    """The end of one local search."""

    objective: float  # what the estimator minimises
    llf: float
    values: Floats
    variance: float
    coefficients: Floats  # of the sample's regressors
    converged: bool


class RowEstimates(NamedTuple):
    """The best mode for each of many series."""

    llf: Floats
    values: Floats
    variance: Floats
    mean: Floats
    converged: Flags


RowFitter = Callable[[Space, Floats, bool, Start, bool], RowEstimates | None]


@dataclass(frozen=True)
class Estimator:
    """One value of ``method=``.

    Attributes:
        fit: The distinct modes for a sample, the best first.
        fit_rows: The same for complete series, a row each, inside the kernels; it gives None for a
            model that they do not cover. Its flags ask for a mean, and for a rough search.
        likelihood: For an exact method, its objective, whose curvature gives standard errors.
    """

    title: str
    margin: float
    fit: Callable[[Space, Sample, Start], list[Mode]]
    fit_rows: RowFitter | None = None
    likelihood: Callable[[Space, Sample], "Likelihood"] | None = None


def new_searches(starts: Floats, series: int) -> Searches:
    count, size = starts.shape
    outcomes = np.empty((series, count, 3))
    outcomes.fill(np.inf)
    return Searches(
        starts[None].repeat(series, axis=0),
        np.zeros((series, count, size, size)),
        outcomes,
        np.zeros((series, count), bool),
    )


def distinct(searches: Searches) -> Flags:
    """Which searches ended at a finite value, at a mode that no better search found."""
    heights = searches.outcomes[..., 0]
    if heights.shape[1] == 1:
        return np.isfinite(heights)
    rank = heights.argsort(axis=1, kind="stable").argsort(axis=1)
    apart = np.abs(searches.x[:, :, None] - searches.x[:, None]).max(axis=3, initial=0)
    with np.errstate(invalid="ignore"):
        level = np.abs(heights[:, :, None] - heights[:, None]) < _SAME_HEIGHT
    repeats = ((apart < SAME_PLACE) | level) & (rank[:, :, None] > rank[:, None])
    return np.isfinite(heights) & ~repeats.any(axis=2)


def best_of(space: Space, searches: Searches) -> RowEstimates:
    """Each series' best search, for an objective that is the negative log-likelihood."""
    best = np.arange(len(searches.x)), searches.outcomes[..., 0].argmin(axis=1)
    objective, variance, mean = searches.outcomes[best].T
    return RowEstimates(
        -objective,
        many_values(space.layout, searches.x[best]),
        variance,
        mean,
        searches.converged[best],
    )
