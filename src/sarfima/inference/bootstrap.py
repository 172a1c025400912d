"""The frequency-domain bootstrap of Chan and Tsai (2008, §6), after Hidalgo and Kreiss (2006)."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sarfima.errors import ConvergenceWarning, DataError, ModelError
from sarfima.estimation.periodogram import power, usable_ordinates
from sarfima.estimation.search import SearchOptions, maximise
from sarfima.estimation.threads import in_threads
from sarfima.estimation.whittle import WHITTLE, Whittle
from sarfima.inference.solution import Solution, model_space
from sarfima.kernels.minimise import VARIANCE
from sarfima.kernels.types import Floats, Seed
from sarfima.models.validation import check_names
from sarfima.processes.simulation import make_generator
from sarfima.series.arguments import one_of, probability, whole_number

_MOST_DRAWS = 10_000_000
_BLOCK = 20


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """Whittle estimates from periodograms drawn around a fitted spectrum.

    Attributes:
        draws: The estimates, a row a draw.
        statistic: W, the largest gap between the data's cumulative I / f and a straight line.
        statistics: The same for each draw.
        failures: How many draws did not converge. They are kept, where their search ended.
    """

    draws: pd.DataFrame
    statistic: float
    statistics: Floats
    failures: int

    @property
    def pvalue(self) -> float:
        """For goodness of fit: the share of draws whose W exceeds the data's."""
        return float(np.mean(self.statistics > self.statistic))

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Percentile intervals of level 1 − alpha, in the columns `lower` and `upper`."""
        return self.draws.apply(_percentiles, alpha=alpha).T

    def sum_of(self, *names: str, alpha: float = 0.05) -> pd.Series:
        """The `lower` and `upper` limit for a sum of parameters."""
        total = self.draws[check_names(names, self.draws.columns)].sum(axis=1)
        return _percentiles(total, alpha).rename(" + ".join(names))


def bootstrap(
    solution: Solution, draws: int | range, rng: Seed, kind: str, workers: int | None
) -> Bootstrap:
    numbers = (
        draws if isinstance(draws, range) else range(whole_number("draws", draws, 1, _MOST_DRAWS))
    )
    if not 0 < len(numbers) <= _MOST_DRAWS or min(numbers[0], numbers[-1]) < 0:
        raise ModelError(f"draws must hold from 1 to {_MOST_DRAWS:,} numbers ≥ 0, not {draws}.")
    one_of("kind", kind, ("resample", "exponential"))
    entropy = int(make_generator(rng).integers(2**63))
    refit = _Refit(solution)

    def run(block: range) -> Floats:
        generators = [np.random.default_rng([entropy, number]) for number in block]
        return refit(np.array([refit.draw(generator, kind) for generator in generators]))

    statistic = refit(power(refit.errors[None], refit.chosen))[0, -2]
    blocks = [numbers[first : first + _BLOCK] for first in range(0, len(numbers), _BLOCK)]
    results = np.vstack(in_threads(run, blocks, workers))
    if failures := int((results[:, -1] == 0).sum()):
        message = f"{failures:,} of {len(numbers):,} bootstrap fits did not converge."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    estimates = pd.DataFrame(results[:, :-2], numbers, solution.model.parameter_names)
    return Bootstrap(estimates, float(statistic), results[:, -2], failures)


class _Refit:
    """Draws periodograms, and fits them from the fit's own estimates so as to stay in its mode.

    The statistic takes the ordinate at π, and the likelihood does not.
    """

    def __init__(self, solution: Solution) -> None:
        solution.require_own_data("The bootstrap")
        self.errors = solution.observed_errors
        if np.isnan(self.errors).any():
            raise DataError("The bootstrap needs a periodogram, and so a series with no gaps.")
        size = self.errors.size
        self.space = model_space(solution.model, solution.fixed, WHITTLE)
        self.search = SearchOptions([solution.params], confirm=False)
        excluded_frequencies = solution.data.design.frequencies
        self.chosen, frequencies = usable_ordinates(
            size, self.space.occupied_poles, excluded_frequencies, size // 2
        )
        self.fitted = int(np.sum(frequencies < np.pi * (1 - 0.5 / size)))
        if self.fitted <= self.space.free.size + 1:
            raise DataError("The series is too short for the bootstrap.")
        self.grid = solution.model.density_on_grid(frequencies[: self.fitted])
        self.whole_grid = solution.model.density_on_grid(frequencies)
        self.density = solution.process.spectrum(frequencies)
        self.standardised = (self.errors - self.errors.mean()) / self.errors.std(ddof=1)

    def draw(self, generator: np.random.Generator, kind: str) -> Floats:
        if kind == "exponential":
            return self.density * generator.standard_exponential(self.density.size)
        resampled = generator.choice(self.standardised, self.standardised.size)
        return self.density * (2 * np.pi) * power(resampled, self.chosen)

    def __call__(self, periodograms: Floats) -> Floats:
        """A row a periodogram: the estimates, σ, W and whether the search converged."""
        within = np.ascontiguousarray(periodograms[:, : self.fitted])
        searches = maximise(Whittle(self.space, self.grid, within, self.errors.size), self.search)
        values = np.array([self.space.values(x) for x in searches.x[:, 0]])
        logs = np.array([self.whole_grid.log_density(row) for row in values])
        cumulative = (periodograms * np.exp(-logs)).cumsum(axis=1)
        line = np.arange(1, logs.shape[1] + 1) / logs.shape[1]
        gaps = np.abs(cumulative / cumulative[:, -1:] - line).max(axis=1)
        return np.column_stack(
            [values, np.sqrt(searches.outcomes[:, 0, VARIANCE]), gaps, searches.converged]
        )


def _percentiles(draws: pd.Series, alpha: float) -> pd.Series:
    tail = probability("alpha", alpha) / 2
    return pd.Series(np.quantile(draws, [tail, 1 - tail]), ["lower", "upper"])
