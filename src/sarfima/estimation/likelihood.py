"""The objectives of one sample that cost more than Whittle's, and start from its optima."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from sarfima.estimation.objective import Objective, Point
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.estimation.whittle import pilot_for
from sarfima.kernels.types import Floats
from sarfima.processes.covariance import Covariances


class Likelihood(Objective):
    def __init__(self, space: Space, sample: Sample) -> None:
        super().__init__(space, sample.count, (1, len(sample.regressors)))
        self.sample = sample

    def pilot(self) -> Objective | None:
        return pilot_for(self.space, self.sample.periodograms)


class CovarianceLikelihood(Likelihood):
    """A likelihood that depends on the parameters through the first autocovariances alone."""

    def __init__(self, space: Space, sample: Sample, lags: int | None = None) -> None:
        super().__init__(space, sample)
        self.covariances = Covariances(space.model, lags or sample.residuals.size)

    @abstractmethod
    def of_acvf(self, acvf: Floats) -> tuple[Point, Callable[[], Floats]]:
        """The point, and a function that gives the objective's derivative in each lag."""

    def at(
        self, x: Floats, values: Floats, gradient: Floats | None, curvature: Floats | None
    ) -> Point:
        acvf, pullback = self.covariances.with_pullback(values)
        point, by_lag = self.of_acvf(acvf)
        if gradient is not None and gradient.size and np.isfinite(point.objective):
            gradient[:] = pullback(by_lag(), self.space.directions(x))
        return point
