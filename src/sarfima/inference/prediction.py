"""The distribution of a fit's next values, on the transformed scale."""

import numpy as np

from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.processes.filters import undifference
from sarfima.processes.gaps import Gaps, Regression, unit_rows
from sarfima.processes.prediction import Predictor


def predict(
    solution: Solution, steps: int, future_exog: Floats, regression_uncertainty: bool
) -> tuple[Floats, Floats]:
    """The mean and variance at each step.

    Brockwell and Davis (1991, eq. 5.2.19-20), with unknown coefficients as in kriging.
    """
    data, differences = solution.data, solution.model.differences
    gaps, size = Gaps.of(data.levels, differences), data.levels.size
    rows = data.design.rows(0, size + steps, np.hstack([data.exog, future_exog]))
    past, future = rows[:, :-steps], rows[:, -steps:]
    errors = gaps.values - solution.coefficients @ past
    predictor = Predictor(solution.process.acvf(errors.size + steps - 1), steps)

    fitted = Regression(predictor.matrix, gaps.indicators, errors)
    levels = gaps.levels.copy()
    levels[gaps.positions] -= fitted.coefficients
    changes = predictor.extend(fitted.weights[None])[0] + solution.coefficients @ future
    mean = undifference(changes, differences, levels)

    # How the forecast moves with each missing value, and then with each coefficient.
    missing = unit_rows(gaps.positions, size)
    effects = undifference(-predictor.extend(fitted.solved), differences, -missing)
    variance = predictor.variances(differences) + (fitted.whiten(effects) ** 2).sum(axis=0)
    free = np.array([name not in solution.fixed for name in data.design.names], bool)
    if regression_uncertainty and free.any():
        solved = predictor.matrix.solve(past[free])
        through_gaps = fitted.root.T @ fitted.whiten(gaps.indicators @ solved.T)
        slopes = undifference(future[free] - predictor.extend(solved), differences)
        slopes -= through_gaps.T @ effects
        if solution.applied:
            own = len(solution.model.parameter_names) + np.flatnonzero(free)
            weighted = solution.covariance[np.ix_(own, own)] @ slopes
        else:
            precision = past[free] @ (solved - through_gaps.T @ fitted.solved).T
            weighted = np.linalg.solve(precision, slopes)
        variance += (slopes * weighted).sum(axis=0)
    return mean, variance + solution.doubt**2
