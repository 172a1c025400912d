"""A costly likelihood of many short series at once, searched inside a kernel."""

from collections.abc import Callable

import numpy as np

from sarfima.estimation.estimator import RowFitter, row_fitter
from sarfima.estimation.likelihood import Likelihood
from sarfima.estimation.objective import Objective, Point
from sarfima.estimation.periodogram import Periodograms
from sarfima.estimation.sample import Sample
from sarfima.estimation.search import SHORT
from sarfima.estimation.space import Space
from sarfima.estimation.whittle import pilot_for
from sarfima.kernels.minimise import Searches
from sarfima.kernels.one_factor import Factor, FactorProblem
from sarfima.kernels.types import Flags, Floats

Kernel = Callable[[FactorProblem, Flags, Searches, float], None]
Single = type[Likelihood]


class _OneFactor(Objective):
    """`kernel` computes what `single` does, for a model whose terms all have one period."""

    def __init__(
        self, kernel: Kernel, single: Single, space: Space, rows: Floats, factor: Factor
    ) -> None:
        super().__init__(space, rows.shape[1], (len(rows), int(factor.has_mean)))
        self._kernel, self._single, self._rows, self._factor = kernel, single, rows, factor
        self.is_exact = single.is_exact

    def of_series(self, row: int) -> Objective:
        return self._single(self.space, Sample.of_errors(self._rows[row], self._factor.has_mean))

    def at(
        self, x: Floats, values: Floats, gradient: Floats | None, curvature: Floats | None
    ) -> Point:
        return self.of_series(0).at(x, values, gradient, curvature)

    def pilot(self) -> Objective | None:
        return pilot_for(self.space, Periodograms.of(self._rows))

    def run(self, searches: Searches, wanted: Flags, constraints: Floats, tolerance: float) -> None:
        problem = FactorProblem(self.space.layout, self._factor, constraints, self._rows)
        self._kernel(problem, np.ascontiguousarray(wanted), searches, tolerance)


def in_kernel(kernel: Kernel, single: Single) -> RowFitter:
    def objective_of(space: Space, rows: Floats, has_mean: bool) -> Objective | None:
        in_use = space.template.copy()
        in_use[space.free] = 1.0
        if (places := space.model.sole_factor(in_use)) is None or rows.shape[1] > SHORT:
            return None
        period, memory, ar, ma = places
        factor = Factor(
            period, -1 if memory is None else memory, ar.start, ma.start, ma.stop, has_mean
        )
        return _OneFactor(kernel, single, space, rows, factor)

    return row_fitter(objective_of)
