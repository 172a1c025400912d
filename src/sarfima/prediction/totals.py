"""Forecasts of totals over several steps, whose errors depend on each other."""

import numpy as np
import pandas as pd

from sarfima.inference.uncertainty import normal_reach
from sarfima.kernels.types import Floats, Seed
from sarfima.prediction.forecasts import Levels, check_levels, future_of, limit_columns
from sarfima.prediction.paths import Mixture, Paths, check_work, mixed
from sarfima.processes.simulation import make_generator
from sarfima.series.stretches import Every, Stretches
from sarfima.series.values import TableLike

# A 95% limit then has a sampling error of 0.08 to 0.02 standard deviations.
_FEWEST_PATHS, _MOST_PATHS = 1000, 20_000


def forecast_totals(
    mixture: Mixture,
    steps: int,
    exog: TableLike | None,
    level: Levels,
    every: Every,
    rng: Seed,
    regression_uncertainty: bool,
) -> pd.DataFrame:
    """Exact for one fit with no transform or floor, and otherwise from paths."""
    check_levels(level)
    futures = [future_of(solution.data, steps, exog)[1] for _, solution in mixture]
    data, generator = mixture[0][1].data, make_generator(rng)
    stretches = Stretches.ahead(data.observed.index, futures[0].shape[1], every)
    plain = len(mixture) == 1 and data.transform is None and data.floor is None
    if not plain:
        check_work(_FEWEST_PATHS, stretches.steps)
    members = [
        Paths(solution, rows[:, : stretches.steps], regression_uncertainty, stretches.back)
        for (_, solution), rows in zip(mixture, futures, strict=True)
    ]
    weights = [weight for weight, _ in mixture]
    mean = stretches.totals(np.average([paths.means() for paths in members], 0, weights))
    if plain:
        error = np.sqrt(members[0].future.variances(stretches.ends)) * (not mixture[0][1].is_exact)

        def limits(level: float) -> tuple[Floats, Floats]:
            return mean - normal_reach(level) * error, mean + normal_reach(level) * error

        columns = {"mean": mean, "se": error, **limit_columns(level, limits)}
        return pd.DataFrame(columns, stretches.labels)

    def draw(member: int, count: int) -> Floats:
        block = max(1, 2**23 // int(stretches.ends[-1]))
        counts = np.diff(np.r_[0:count:block, count]).tolist()
        return np.vstack([stretches.totals(members[member].summands(n, generator)) for n in counts])

    affordable = min(2e11 / stretches.steps**2, 5e7 / stretches.ends[-1])
    size = int(np.clip(affordable, _FEWEST_PATHS, _MOST_PATHS))
    totals = mixed(mixture, draw, size, generator)
    if data.floor is not None:
        lowest = np.full(stretches.ends[-1], data.floor)
        past = data.observed.values[data.observed.values.size - stretches.back :]
        lowest[: stretches.back] = np.fmax(past, data.floor)
        totals = np.maximum(totals, stretches.totals(lowest))
    table = _summary(totals, mean, level, any(s.data.capped_mean for _, s in mixture))
    if len(mixture) > 1 or data.transform is not None:
        table["median"] = np.median(totals, axis=0)
    return pd.DataFrame(table, stretches.labels)


def _summary(totals: Floats, mean: Floats, level: Levels, capped_mean: bool) -> dict[str, Floats]:
    def limits(level: float) -> tuple[Floats, Floats]:
        lower, upper = np.quantile(totals, [(1 - level) / 2, (1 + level) / 2], 0, method="nearest")
        return lower, upper

    with np.errstate(over="ignore", invalid="ignore"):
        error = np.nan_to_num((totals - totals[0]).std(axis=0), nan=np.inf, posinf=np.inf)
    if capped_mean:
        lower, upper = limits(0.95)
        error = np.fmin(error, upper - lower)
    return {"mean": mean, "se": error, **limit_columns(level, limits)}
