"""The distribution of a fit's next values, on the transformed scale."""

import numpy as np

from sarfima.inference.solution import Solution
from sarfima.kernels.types import Flags, Floats, Integers
from sarfima.processes.conditioning import ROUGHLY, Conditional, Regression
from sarfima.processes.filters import lags_lost, undifference
from sarfima.processes.gaps import Gaps
from sarfima.processes.prediction import Predictor

# The error in this many missing values times steps is followed, the latest first.
_MOST_EFFECTS = 20_000_000


class Future:
    """Brockwell and Davis (1991, eq. 5.2.19-20), with unknown coefficients as in kriging.

    Attributes:
        mean: At each step.
        effects: A row for each independent standard error that the past leaves in the forecast:
            from missing values, coefficients, and a surprising last value.
    """

    def __init__(self, solution: Solution, exog: Floats, regression_uncertainty: bool) -> None:
        data, self._differences = solution.data, (differences := solution.model.differences)
        # A gap at the end is the start of the future.
        size = max(int(np.flatnonzero(~np.isnan(data.levels))[-1]), lags_lost(differences)) + 1
        self._waited = data.levels.size - size
        gaps, steps = Gaps.of(data.levels[:size], differences), self._waited + exog.shape[1]
        rows = data.design.rows(0, size + steps, np.hstack([data.exog, exog]))
        past, future = rows[:, :-steps], rows[:, -steps:]
        errors = gaps.values - solution.coefficients @ past
        self._predictor = Predictor(solution.process.acvf(errors.size + steps - 1), steps)
        known = Conditional(self._predictor.matrix, gaps)

        unknowns, solved = known.complete(errors[None])
        changes = self._predictor.extend(solved)[0] + solution.coefficients @ future
        mean = undifference(changes, differences, gaps.levels + gaps.spread(unknowns)[0])

        effects = [np.full((int(solution.doubt > 0), steps), solution.doubt)]
        if len(gaps):
            effects.append(self._of_gaps(known))
        if regression_uncertainty and (free := free_coefficients(solution)).any():
            fitted = Regression(known, past[free], errors, ROUGHLY)
            unexplained = future[free] - self._predictor.extend(fitted.solved)
            last = -gaps.spread(fitted.design_unknowns) if len(gaps) and gaps.lost else None
            slopes = undifference(unexplained, differences, last)
            effects.append(coefficient_errors(solution, fitted) @ slopes)
        self.mean, self.effects = mean[self._waited :], np.vstack(effects)[:, self._waited :]

    def variances(self, ends: Integers | None = None) -> Floats:
        """Of each step, or of the total up to each end from the one before."""
        effects = self.effects
        if ends is None:
            ends = np.arange(1, self.mean.size + 1)
        else:
            effects = np.add.reduceat(effects, np.r_[0, ends[:-1]], axis=1)
        every = np.r_[1 : self._waited + 1, self._waited + ends]
        own = self._predictor.variances(self._differences, every)[self._waited :]
        return own + np.einsum("ij,ij->j", effects, effects)

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        """Paths, a row each. A row does not depend on `count`."""
        steps, paths = self._predictor.steps, np.empty((count, self.mean.size))
        width = steps + len(self.effects)
        for rows in np.array_split(paths, -(-count * width // 2**23)):
            noise = generator.standard_normal((len(rows), width))
            own = undifference(self._predictor.errors(noise[:, :steps]), self._differences)
            rows[:] = self.mean + own[:, self._waited :] + noise[:, steps:] @ self.effects
        return paths

    def _of_gaps(self, known: Conditional) -> Floats:
        gaps = known.gaps
        count = min(len(gaps), max(_MOST_EFFECTS // self._predictor.steps, 200))
        responses = self._predictor.responses(gaps, count)
        effects = undifference(responses, self._differences)
        # The differences are undone from the last values, of which some may be missing.
        places = gaps.positions[-count:] - gaps.values.size
        if (places := places[places >= 0]).size:
            last = 1.0 * (places[:, None] == np.arange(gaps.lost))
            effects[-places.size :] = undifference(
                responses[-places.size :], self._differences, last
            )
        return known.whiten(effects.T).T


def predict(
    solution: Solution, steps: int, future_exog: Floats, regression_uncertainty: bool
) -> tuple[Floats, Floats]:
    """The mean and variance at each step."""
    future = Future(solution, future_exog[:, :steps], regression_uncertainty)
    return future.mean, future.variances()


def free_coefficients(solution: Solution) -> Flags:
    return np.array([name not in solution.fixed for name in solution.data.design.names], bool)


def coefficient_errors(solution: Solution, fitted: Regression) -> Floats:
    """A root R of the free coefficients' covariance RᵀR. That of applied estimates is stored."""
    if not solution.applied:
        return fitted.root
    own = len(solution.model.parameter_names) + np.flatnonzero(free_coefficients(solution))
    covariance = solution.covariance[np.ix_(own, own)]
    scales = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    variances, axes = np.linalg.eigh(covariance / scales / scales[:, None])
    return (axes * np.sqrt(np.maximum(variances, 0))).T * scales
