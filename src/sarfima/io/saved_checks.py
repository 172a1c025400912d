"""What every fit satisfies by construction, and one from a file may not."""

from dataclasses import replace

import numpy as np

from sarfima.estimation.data import Data
from sarfima.inference.solution import Solution
from sarfima.series.index import continued
from sarfima.series.values import check_size, magnitude

_LARGEST = 1e150  # Its square is finite.
_MOST_DEVIATIONS = 1e70  # Its fourth power is finite.
_MOST_CELLS = 1_000_000  # Length times regressors. A larger regression would slow the loading.


def check_solution(solution: Solution) -> None:
    """Raise a ValueError if the parts do not make a fit. No likelihood is computed."""
    data, covariance = solution.data, solution.covariance
    _check_data(data)
    _require(len(set(solution.names)) == len(solution.names), "two parameters have one name")
    _require(solution.nobs > 0 or solution.applied, "it describes no observation")
    _require(len(solution.modes) > 0, "it has no modes")
    _require(not np.isinf(covariance).any(), "a covariance is infinite")
    _require(not (covariance.diagonal() < 0).any(), "a variance is negative")
    is_small = data.levels.size * len(data.design.names) <= _MOST_CELLS
    with np.errstate(all="ignore"):
        whole = replace(solution, data=replace(data, skip=0))  # as a forecast sees it
        _check_scale(solution, np.abs(whole.errors[0]).max() if is_small else 0.0)
    if is_small and solution.estimated and not (solution.applied or solution.is_exact):
        data.sample(solution.fixed)  # It refuses a regression that could not have been estimated.


def _check_scale(solution: Solution, largest_error: float) -> None:
    """Any finite number may be an estimate, so this refuses only those that would overflow."""
    data, sigma, size = solution.data, solution.process.numbers[-1], magnitude(solution.data.levels)
    fault = "its values, coefficients and sigma do not belong together"
    _require(np.abs([size, largest_error, *solution.coefficients]).max() <= _LARGEST, fault)
    _require(largest_error <= max(size, _MOST_DEVIATIONS * sigma), fault)
    _require(sigma <= _MOST_DEVIATIONS * max(size, 1), fault)
    if data.transform is not None and max(largest_error, sigma) > 100 * max(size, 1):
        moments = data.transform.moments(np.array([size + largest_error]), np.array([sigma]))
        _require(np.isfinite(moments).all(), fault)


def _check_data(data: Data) -> None:
    values, design = data.observed.values, data.design
    present = ~np.isnan(values)
    _require(present.any(), "it has only missing values")
    _require(data.first < values.size, "it skips all its values")
    _require(not np.isnan(data.exog[:, present]).any(), "a regressor lacks a value")
    if data.exog.size:
        check_size(data.exog, "A regressor")
    _require(data.floor is None or data.floor <= np.nanmin(values), "a value is below its floor")
    for event in design.events:
        _require(0 <= event.time - design.origin < values.size, f"{event.name} is outside its data")
    continued(data.observed.index, 1)
    if design.clock is not None:
        design.clock.lead(np.array([design.origin, design.origin + values.size]))


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise ValueError(f"{otherwise}.")
