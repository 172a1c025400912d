"""A fit's missing values, given all its observed ones."""

import warnings

import numpy as np
import pandas as pd

from sarfima.errors import DataWarning
from sarfima.estimation.data import Data
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.prediction.forecasts import Levels, PredictiveDistribution, check_levels
from sarfima.prediction.future import coefficient_errors, free_coefficients
from sarfima.processes.conditioning import Conditional, Regression
from sarfima.processes.costs import affordable_order, thorough_order
from sarfima.processes.gaps import Gaps
from sarfima.processes.toeplitz import Toeplitz

_FEW = 3000  # So many unknowns are always worth the exact algebra.


class Completion:
    """The distribution of a whole series, on the transformed scale, given what `gaps` knows.

    If `thorough`, it spends more to be exact than it would take to be close.

    Attributes:
        mean: At each time.
        coefficient_errors: The free coefficients' standard errors, if their uncertainty counts.
    """

    def __init__(
        self, solution: Solution, gaps: Gaps, regression_uncertainty: bool, thorough: bool = True
    ) -> None:
        data, self._gaps, self._spread = solution.data, gaps, float(not solution.is_exact)
        rows = data.design.rows(0, gaps.levels.size, data.exog)
        errors = gaps.values - solution.coefficients @ rows
        matrix = Toeplitz(solution.process.acvf(errors.size - 1))
        thorough |= len(gaps) < _FEW or gaps.runs.max() > affordable_order(gaps) / 4
        order = thorough_order(gaps, matrix.variances) if thorough else None
        self._known = Conditional(matrix, gaps, order)
        self.mean = gaps.levels + gaps.spread(self._known.complete(errors[None])[0])[0]
        self._effects, self.coefficient_errors = np.empty((0, len(gaps))), np.empty(0)
        if regression_uncertainty and (free := free_coefficients(solution)).any():
            fitted = Regression(self._known, rows[free], errors)
            root = coefficient_errors(solution, fitted.root)
            self._effects = root @ fitted.design_unknowns
            self.coefficient_errors = np.linalg.norm(root, axis=0)

    def deviations(self) -> Floats:
        if not self._known.is_close:
            warnings.warn(
                "The unknown stretches are so many and so long that the standard errors may be "
                "off by more than 5%. The means are exact. A shorter series would mend that.",
                DataWarning,
                stacklevel=5,
            )
        variances = self._known.variances()
        for effect in self._effects:
            variances += self._gaps.spread(effect[None])[0] ** 2
        return np.sqrt(np.maximum(variances, 0)) * self._spread

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        """Paths, a row each."""
        paths, unknowns = np.empty((count, self.mean.size)), len(self._gaps)
        for rows in np.array_split(paths, min(count, -(-paths.size // 2**22))):
            noise = generator.standard_normal((len(rows), unknowns + len(self._effects)))
            errors = self._known.errors(noise[:, :unknowns]) + noise[:, unknowns:] @ self._effects
            rows[:] = self.mean + self._gaps.spread(errors * self._spread)
        return paths


def fill(solution: Solution, level: Levels, regression_uncertainty: bool) -> pd.DataFrame:
    check_levels(level)
    observed = solution.data.observed
    _warn_of_unknown_regressors(solution.data)
    missing = np.flatnonzero(np.isnan(observed.values))
    mean = deviation = np.empty(0)
    if missing.size:
        gaps = Gaps.of(solution.data.levels, solution.model.differences)
        completion = Completion(solution, gaps, regression_uncertainty)
        mean, deviation = completion.mean[missing], completion.deviations()[missing]
    filled = PredictiveDistribution(solution.data, mean, deviation).table(
        observed.index[missing], level
    )
    cells = observed.values[:, None] * (filled.columns != "se")
    cells[missing] = filled.to_numpy()
    return pd.DataFrame(cells + 0.0, observed.index, filled.columns)  # No negative zeros.


def fitted_values(solution: Solution) -> Floats:
    """One-step predictions from `data.first` on; under a transform, their medians."""
    data = solution.data
    predictions = data.levels[data.first :] - solution.innovations[0]
    return predictions if data.transform is None else data.original(predictions)


def _warn_of_unknown_regressors(data: Data) -> None:
    unknown = np.isnan(data.exog)
    if unknown.any():
        names = np.array(data.design.exog_names)[unknown.any(axis=1)]
        warnings.warn(
            f"At {unknown.any(axis=0).sum():,} of the missing times, {', '.join(names[:5])} had no "
            "value either. A straight line stands in, and the intervals leave out its error. "
            "Give the regressors there if you have them.",
            DataWarning,
            stacklevel=4,
        )
