"""The distribution of a fit's next values, on the transformed scale."""

import numpy as np

from sarfima.errors import DataError
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Flags, Floats, Integers
from sarfima.processes.conditioning import Conditional, Regression
from sarfima.processes.costs import forecast_order
from sarfima.processes.filters import lags_lost, undifference
from sarfima.processes.gaps import Gaps
from sarfima.processes.prediction import Predictor
from sarfima.processes.solvers.fourier import FourierSolver

# The error in this many missing values times steps is followed, the latest first.
_MOST_EFFECTS = 20_000_000


class Future:
    """Brockwell and Davis (1991, eq. 5.2.19-20), with unknown coefficients as in kriging.

    It may begin `back` steps before the end of the series, with the values that are known there.

    Attributes:
        mean: At each time.
        effects: A row for each independent standard error that the past leaves in the values:
            from missing values, coefficients, and a surprising last value.
    """

    def __init__(
        self, solution: Solution, exog: Floats, regression_uncertainty: bool, back: int = 0
    ) -> None:
        data, self._differences = solution.data, (differences := solution.model.differences)
        # A gap at the end is the start of the future.
        size = max(int(np.flatnonzero(~np.isnan(data.levels))[-1]), lags_lost(differences)) + 1
        gaps, waited = Gaps.of(data.levels[:size], differences), data.levels.size - size
        self._early, self._skipped = max(back - waited, 0), max(waited - back, 0)
        steps, early = waited + exog.shape[1], slice(size - self._early, size)
        rows = data.design.rows(0, size + steps, np.hstack([data.exog, exog]))
        past, future = rows[:, :-steps], rows[:, -steps:]
        errors = gaps.values - solution.coefficients @ past
        self._predictor = Predictor(solution.process.acvf(errors.size + steps - 1), steps)
        matrix = self._predictor.matrix
        known = Conditional(matrix, gaps, forecast_order(gaps, matrix.variances))

        unknowns, solved = known.complete(errors[None])
        levels = gaps.levels + gaps.spread(unknowns)[0]
        changes = self._predictor.extend(errors + gaps.changes(unknowns), solved)[0]
        changes += solution.coefficients @ future
        mean = np.concatenate([levels[early], undifference(changes, differences, levels)])

        effects = [np.zeros((int(solution.extra_deviation > 0), mean.size))]
        effects[0][:, self._early :] = solution.extra_deviation
        if len(gaps):
            effects.append(self._of_gaps(known))
        if regression_uncertainty and (free := free_coefficients(solution)).any():
            own = past if free.all() else past[free]
            design = data.design
            if FourierSolver.serves(design.plain_fourier_terms(solution.fixed), gaps):
                solver = FourierSolver(errors, own, design.frequencies, design.cycle)
                root, predicted = solver.solve_factored(matrix).root(), self._predictor.predict(own)
                moved = np.zeros((len(own), size))
            else:
                fitted = Regression(known, own, errors)
                completed = own + gaps.changes(fitted.design_unknowns)
                root, predicted = fitted.root, self._predictor.extend(completed, fitted.solved)
                moved = -gaps.spread(fitted.design_unknowns)
            unexplained = undifference(future[free] - predicted, differences, moved)
            derivatives = np.hstack([moved[:, early], unexplained])
            effects.append(coefficient_errors(solution, root) @ derivatives)
        self.mean, self.effects = mean[self._skipped :], np.vstack(effects)[:, self._skipped :]

    def variances(self, ends: Integers | None = None) -> Floats:
        """At each time, or of the total up to each end from the one before. The last end is the
        last time, and the first lies past the series."""
        effects = self.effects
        if ends is None:
            ends = np.arange(1, self.mean.size + 1)
        else:
            effects = np.add.reduceat(effects, np.r_[0, ends[:-1]], axis=1)
        variances, ahead = np.einsum("ij,ij->j", effects, effects), ends > self._early
        every = np.r_[1 : self._skipped + 1, ends[ahead] + self._skipped - self._early]
        variances[ahead] += self._predictor.variances(self._differences, every)[self._skipped :]
        return variances

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        """Paths, a row each. A row does not depend on `count`."""
        steps, paths = self._predictor.steps, np.empty((count, self.mean.size))
        width = steps + len(self.effects)
        for rows in np.array_split(paths, min(count, -(-count * width // 2**23))):
            noise = generator.standard_normal((len(rows), width))
            own = undifference(self._predictor.errors(noise[:, :steps]), self._differences)
            rows[:] = self.mean + noise[:, steps:] @ self.effects
            rows[:, self._early :] += own[:, self._skipped :]
        return paths

    def _of_gaps(self, known: Conditional) -> Floats:
        gaps, steps = known.gaps, self._predictor.steps
        places = gaps.positions - gaps.levels.size
        inside = int(np.count_nonzero(places >= -self._early))
        if inside * (self._early + steps) > 3 * _MOST_EFFECTS:
            raise DataError(
                f"The current period has {inside:,} missing values, too many to follow into its "
                "total. Take shorter periods."
            )
        count = min(len(gaps), max(_MOST_EFFECTS // (self._early + steps), 200, inside))
        responses, places = self._predictor.responses(gaps, count), places[-count:, None]
        effects = undifference(responses, self._differences)
        # The differences are undone from the last values, of which some may be missing.
        if recent := int(np.count_nonzero(places >= -gaps.lost)):
            last = 1.0 * (places[-recent:] == np.arange(-gaps.lost, 0))
            effects[-recent:] = undifference(responses[-recent:], self._differences, last)
        if self._early:
            effects = np.hstack([places == np.arange(-self._early, 0), effects])
        return known.whiten(effects.T).T


def predict(
    solution: Solution, steps: int, future_exog: Floats, regression_uncertainty: bool
) -> tuple[Floats, Floats]:
    """The mean and variance at each step."""
    future = Future(solution, future_exog[:, :steps], regression_uncertainty)
    return future.mean, future.variances()


def free_coefficients(solution: Solution) -> Flags:
    return np.array([name not in solution.fixed for name in solution.data.design.names], bool)


def coefficient_errors(solution: Solution, root: Floats) -> Floats:
    """A root R of the free coefficients' covariance RᵀR: this one, or if the estimates were
    applied, that of the stored covariance.
    """
    if not solution.applied:
        return root
    own = len(solution.model.parameter_names) + np.flatnonzero(free_coefficients(solution))
    covariance = solution.covariance[np.ix_(own, own)]
    scales = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    variances, axes = np.linalg.eigh(covariance / scales / scales[:, None])
    return (axes * np.sqrt(np.maximum(variances, 0))).T * scales
