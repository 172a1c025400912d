"""Fitting one model to many series."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sarfima.errors import ConvergenceWarning, DataError
from sarfima.estimation.data import Data
from sarfima.estimation.design import TRENDS, check_trend, trend_design
from sarfima.estimation.estimator import Start
from sarfima.estimation.methods import estimator_of
from sarfima.estimation.search import WIDE, SearchOptions
from sarfima.estimation.threads import in_threads
from sarfima.fitting.difference_orders import best_orders
from sarfima.fitting.single import check_length, choose_method, solve
from sarfima.inference.solution import model_space
from sarfima.kernels.types import Flags, Floats
from sarfima.models.base import Model
from sarfima.models.validation import named_values
from sarfima.processes.filters import difference, lags_lost
from sarfima.series.values import Observed, TableLike, check_rows

_BLOCK_CELLS = 2**17


def fit_many(
    model: Model,
    rows: TableLike,
    method: str,
    trend: str,
    fixed: Mapping[str, float] | None,
    start: Start,
    workers: int | None,
) -> pd.DataFrame:
    table, trend = check_rows(rows), check_trend(trend)
    names = [*model.parameter_names, *TRENDS[trend]]
    held = named_values("fixed", fixed, names)
    search = WIDE.starting_at(None if start is None else named_values("start", start, names))
    candidates = model.difference_candidates()
    orders = list(candidates[0].difference_orders())

    def fit_block(places: range) -> Floats:
        block = table[places.start : places.stop]
        results = _in_kernels(candidates, block, method, trend, held, search)
        if results is None:
            results = np.empty((len(block), len(names) + len(orders) + 2))
            results[:, -1] = False
        # Whatever the kernels do not cover, or fail on, takes the path of a single fit.
        for k in np.flatnonzero(results[:, -1] == 0):
            data = Data(
                Observed(block[k]), np.empty((0, block.shape[1])), trend_design(trend), None
            )
            try:
                fit = solve(model, data, method, held, search)
            except DataError as error:
                raise DataError(f"Row {places[k]}: {error}") from None
            results[k] = [
                *fit.numbers,
                *fit.model.difference_orders().values(),
                fit.llf,
                fit.converged,
            ]
        return results

    step = max(1, _BLOCK_CELLS // table.shape[1])
    blocks = [range(first, min(first + step, len(table))) for first in range(0, len(table), step)]
    index = rows.index if isinstance(rows, pd.DataFrame) else None
    frame = pd.DataFrame(
        np.vstack(in_threads(fit_block, blocks, workers)),
        index,
        [*names, *orders, "llf", "converged"],
    ).astype({"converged": bool, **dict.fromkeys(orders, int)})
    if failures := int((~frame["converged"]).sum()):
        message = (
            f"{failures:,} of {len(frame):,} fits did not converge; see the column 'converged'."
        )
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    return frame


def _in_kernels(
    candidates: Sequence[Model],
    block: Floats,
    method: str,
    trend: str,
    fixed: Mapping[str, float],
    search: SearchOptions,
) -> Floats | None:
    """The result's rows for the best candidate of each series, or None if no kernel serves."""
    size = block.shape[1]
    estimator = estimator_of(choose_method(method, size, 0))
    if estimator.fit_rows is None or trend == "ct" or np.isnan(block).any():
        return None
    has_mean = trend == "c" and "const" not in fixed
    lost = max(lags_lost(candidate.differences) for candidate in candidates)
    check_length(model_space(candidates[-1], fixed, estimator), size, lost, has_mean)
    scale = 1e-12 * np.abs(block).max(axis=1) + 1e-100
    spaces = [model_space(candidate, fixed, estimator) for candidate in candidates]
    fit_rows, constant = estimator.fit_rows, fixed.get("const", 0.0)

    def fit_candidate(k: int, chosen: Flags, options: SearchOptions) -> Floats | None:
        differences = candidates[k].differences
        rows = difference(block[chosen, lost - lags_lost(differences) :], differences)
        varies = (np.ptp(rows, axis=1) > scale[chosen]).all()
        if not varies or (found := fit_rows(spaces[k], rows - constant, has_mean, options)) is None:
            return None
        orders = np.tile(list(candidates[k].difference_orders().values()), (len(rows), 1))
        means = [found.mean + constant] * (trend == "c")
        return np.column_stack(
            [found.values, np.sqrt(found.variance), *means, orders, found.llf, found.converged]
        )

    return best_orders(spaces, fit_candidate, block.shape, search)
