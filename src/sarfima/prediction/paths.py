"""Draws of a fit's future, on the series' own scale."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from sarfima.errors import ModelError
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats, Seed
from sarfima.prediction.forecasts import PredictiveDistribution, future_of
from sarfima.prediction.future import Future
from sarfima.processes.simulation import make_generator
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_CELLS, MAX_PATH_WORK
from sarfima.series.values import TableLike

# Fits of one series with their weights. A path follows one of them, drawn by weight.
Mixture = Sequence[tuple[float, Solution]]


class Paths:
    """Of one fit, from `back` steps before the end of its series."""

    def __init__(
        self, solution: Solution, exog: Floats, regression_uncertainty: bool, back: int = 0
    ) -> None:
        self.solution = solution
        self.future = Future(solution, exog, regression_uncertainty, back)

    def means(self) -> Floats:
        """At each time, as a forecast gives them."""
        future, data = self.future, self.solution.data
        spread = 0.0 * future.mean if data.transform is None else np.sqrt(future.variances())
        return PredictiveDistribution(data, future.mean, spread).moments()[0]

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        """A path a row."""
        return self.solution.data.original(self._levels(count, generator))

    def summands(self, count: int, generator: np.random.Generator) -> Floats:
        """Paths for adding up, which a floor lifts but does not cut.

        Cutting each step of a series with many zeros would raise a total and narrow its spread.
        """
        data, levels = self.solution.data, self._levels(count, generator)
        if data.floor is None:
            return data.original(levels)
        if data.transform is None:
            return levels + np.maximum(data.floor - self.future.mean, 0)
        return replace(data, floor=None).original(levels)

    def _levels(self, count: int, generator: np.random.Generator) -> Floats:
        if self.solution.is_exact:
            return np.tile(self.future.mean, (count, 1))
        return self.future.draw(count, generator)


def simulate(
    mixture: Mixture,
    steps: int,
    exog: TableLike | None,
    size: int,
    rng: Seed,
    regression_uncertainty: bool,
) -> pd.DataFrame:
    futures = [future_of(solution.data, steps, exog) for _, solution in mixture]
    index, generator = futures[0][0], make_generator(rng)
    size = whole_number("size", size, 1, MAX_CELLS // index.size)
    check_work(size, index.size)

    def draw(member: int, count: int) -> Floats:
        paths = Paths(mixture[member][1], futures[member][1], regression_uncertainty)
        return paths.draw(count, generator)

    return pd.DataFrame(mixed(mixture, draw, size, generator).T, index, copy=False)


def mixed(
    mixture: Mixture, draw: Callable[[int, int], Floats], size: int, generator: np.random.Generator
) -> Floats:
    """`size` rows in random order, where `draw(member, count)` gives those of one member."""
    if len(mixture) == 1:
        return draw(0, size)
    weights = np.array([weight for weight, _ in mixture])
    counts = generator.multinomial(size, weights / weights.sum())
    rows = np.vstack([draw(member, int(count)) for member, count in enumerate(counts) if count])
    return generator.permutation(rows)


def check_work(size: int, steps: int) -> None:
    if size * steps**2 > MAX_PATH_WORK:
        raise ModelError(
            f"{size:,} paths of {steps:,} steps are past the limit: their number times the square "
            f"of their length may be {MAX_PATH_WORK:.0e}. Ask for fewer, or sum the series first."
        )
