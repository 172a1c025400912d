"""What the Gaussian likelihood asks of linear algebra."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from sarfima.kernels.minimise import scale_terms
from sarfima.kernels.types import Floats


class LeastSquares(NamedTuple):
    """The regression of a sample on its regressors X, under the covariance σ² Γ.

    Attributes:
        log_determinant: log |Γ|, of what is observed.
        log_precision: log |XᵀΓ⁻¹X|.
        squares: The residuals' generalised sum of squares.
        root: Gives a root R of the coefficients' covariance σ² RᵀR.
        gradient: Given σ² and whether the likelihood is restricted, gives the negative
            log-likelihood's derivative in each number of the covariance that was passed. Its
            differential is tr{(Γ⁻¹ − WᵀW − wwᵀ / σ²) dΓ} / 2, where w is Γ⁻¹ times the residuals,
            and W is RXᵀΓ⁻¹ in the restricted likelihood and otherwise 0.
    """

    log_determinant: float
    log_precision: float
    squares: float
    coefficients: Floats
    root: Callable[[], Floats]
    gradient: Callable[[float, bool], Floats]

    def log_likelihood(self, count: int, variance: float) -> float:
        """Of so many observations, at this σ²."""
        return -scale_terms(self.squares, float(count), variance)[0] - self.log_determinant / 2


class Solver(Protocol):
    """It holds a series and its regressors."""

    def solve(self, covariance: Floats) -> LeastSquares:
        """For these autocovariances. It raises `SingularCovarianceError` if they are not valid."""
