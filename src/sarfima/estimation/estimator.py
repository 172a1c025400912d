"""What every estimator takes and gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sarfima.estimation.objective import Objective
from sarfima.estimation.sample import Sample
from sarfima.estimation.search import SearchOptions, best_of, maximise
from sarfima.estimation.space import Space
from sarfima.kernels.coordinates import many_values
from sarfima.kernels.minimise import COEFFICIENTS, LLF, VARIANCE
from sarfima.kernels.types import Flags, Floats

Start = Mapping[str, float] | None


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


Fitter = Callable[[Space, Sample, SearchOptions], list[Mode]]
RowFitter = Callable[[Space, Floats, bool, SearchOptions], RowEstimates | None]


@dataclass(frozen=True)
class Estimator:
    """One value of ``method=``.

    Attributes:
        fit: The distinct modes for a sample, the best first.
        fit_rows: The same for complete series, a row each, inside the kernels; it gives None for a
            model that they do not cover. Its flag asks for a mean.
        likelihood: For an exact method, its objective, whose curvature gives standard errors.
        restricted: The objective integrates the regression out.
        spectral: The objective sees only the periodogram, so a lone constant is the sample mean.
    """

    title: str
    margin: float
    fit: Fitter
    fit_rows: RowFitter | None = None
    likelihood: Callable[[Space, Sample], Objective] | None = None
    restricted: bool = False
    spectral: bool = False


def estimate(objective: Objective, search: SearchOptions) -> list[Mode]:
    """The distinct modes of one series' objective, the best first."""
    searches, modes = maximise(objective, search), []
    for k, (value, _, llf, variance, *coefficients) in enumerate(searches.outcomes[0].tolist()):
        if value < np.inf:
            values, converged = objective.space.values(searches.x[0, k]), searches.converged[0, k]
            modes.append(
                Mode(value, llf, values, variance, np.array(coefficients), bool(converged))
            )
    return sorted(modes, key=lambda mode: mode.objective)


def fitter(objective: Callable[[Space, Sample], Objective]) -> Fitter:
    return lambda space, sample, search: estimate(objective(space, sample), search)


def row_fitter(objective_of: Callable[[Space, Floats, bool], Objective | None]) -> RowFitter:
    """For a compiled objective of centred rows, where the model has one."""

    def fit_rows(
        space: Space, rows: Floats, has_mean: bool, search: SearchOptions
    ) -> RowEstimates | None:
        means = rows.mean(axis=1) * has_mean
        if (objective := objective_of(space, rows - means[:, None], has_mean)) is None:
            return None
        x, _, outcomes, converged = best_of(maximise(objective, search))
        llf = np.where(outcomes[:, 0] < np.inf, outcomes[:, LLF], -np.inf)
        means += outcomes[:, COEFFICIENTS:].sum(axis=1)
        return RowEstimates(
            llf, many_values(space.layout, x), outcomes[:, VARIANCE], means, converged
        )

    return fit_rows
