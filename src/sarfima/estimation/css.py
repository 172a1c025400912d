"""Conditional sum of squares (Egrioglu, Aladag and Kadilar, 2011, eq. 4.1).

The filter starts from zeros and uses every past value. The regression is estimated on the
filtered series, together with the rest.
"""

import numpy as np

from sarfima.estimation.batch import in_kernel
from sarfima.estimation.estimator import Estimator, fitter
from sarfima.estimation.likelihood import Likelihood
from sarfima.estimation.objective import Point
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.estimation.whitening import whiten, with_difference_equation
from sarfima.kernels.minimise import scale_terms
from sarfima.kernels.one_factor_css import fit_css
from sarfima.kernels.types import Floats

_STEP = 1e-6


class _ConditionalLikelihood(Likelihood):
    def __init__(self, space: Space, sample: Sample) -> None:
        super().__init__(space, sample)
        self.model = with_difference_equation(space.model, "css")
        self.rows = np.vstack([sample.regressors, sample.residuals])

    def at(
        self, x: Floats, values: Floats, gradient: Floats | None, curvature: Floats | None
    ) -> Point:
        filtered = whiten(self.model, values, self.rows)
        regressors, series = filtered[:-1], filtered[-1]
        change = np.linalg.solve(regressors @ regressors.T, regressors @ series)
        errors = series - change @ regressors
        objective, variance = scale_terms(errors @ errors, float(errors.size), self.space.variance)
        if gradient is not None:
            centred = self.sample.residuals - change @ self.sample.regressors
            for i, step in enumerate(_STEP * self.space.directions(x)):
                above, below = (whiten(self.model, values + s, centred) for s in (step, -step))
                gradient[i] = errors @ (above - below) / (2 * _STEP * variance)
        return Point(objective, -objective, variance, self.sample.least_squares + change)


CSS = Estimator(
    "conditional sum of squares",
    COVARIANCE_MARGIN,
    fitter(_ConditionalLikelihood),
    in_kernel(fit_css, _ConditionalLikelihood),
)
