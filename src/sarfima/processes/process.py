"""A model with numbers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sarfima.errors import DataError, ModelError
from sarfima.kernels.types import Floats, Seed
from sarfima.models.base import Model
from sarfima.models.parts import Polynomial
from sarfima.models.validation import check_values, named_values
from sarfima.processes.conditioning import innovations
from sarfima.processes.costs import ONCE, affordable_order
from sarfima.processes.covariance import Covariances
from sarfima.processes.filters import lags_lost
from sarfima.processes.gaps import Gaps
from sarfima.processes.information import information, innovation_variance, invert
from sarfima.processes.solvers.stationary import ToeplitzSolver
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_LENGTH
from sarfima.series.values import Observed, SeriesLike, numbers, observe


def make_process(model: Model, params: Mapping[str, float] | pd.Series) -> Process:
    given = named_values("params", params, model.parameter_names)
    if missing := [name for name in model.parameter_names if name not in given]:
        raise ModelError(f"params lacks {', '.join(missing)}. Give every parameter a value.")
    check_values(model, given)
    return Process(model, tuple(given[name] for name in model.parameter_names))


@dataclass(frozen=True, repr=False)
class Process:
    """A Gaussian process with mean zero. `Model.process` makes one.

    Its spectrum and autocovariances are those of the differenced, stationary series.
    """

    model: Model
    numbers: tuple[float, ...]

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.4g}" for name, value in self.params.items())
        return f"<Process {self.model}: {values}>"

    @property
    def params(self) -> pd.Series:
        return pd.Series(self.numbers, self.model.parameter_names)

    def spectrum(self, frequencies: SeriesLike) -> Floats:
        """The density at frequencies in radians. Its integral over (−π, π] is the variance."""
        given = numbers(frequencies, "frequencies")
        if not np.isfinite(given).all():
            raise ModelError("frequencies must be finite.")
        folded = np.abs(given - 2 * np.pi * np.round(given / (2 * np.pi))).ravel()
        # Just off zero, an aggregate's powers of ω stay within range and give their limit.
        logs = self.model.log_density(self.shape_values, np.maximum(folded, 1e-13))
        density = self.sigma2 * np.exp(logs)
        poles, orders = self.model.poles(self.shape_values)
        for limit, chosen in ((np.inf, poles[orders > 0]), (0.0, poles[orders < 0])):
            density[coincide(folded, chosen, 1e-14)] = limit
        return density.reshape(given.shape)[()]

    def acvf(self, nlags: int) -> Floats:
        """The autocovariances at lags 0 to `nlags`."""
        size = whole_number("nlags", nlags, 0, MAX_LENGTH) + 1
        return self.sigma2 * Covariances(self.model, size)(self.shape_values)

    def simulate(self, n: int, size: int | None = None, rng: Seed = None) -> Floats:
        """Draw n values exactly, or `size` rows of them; a row does not depend on `size`.

        With r or R above 0 the series is integrated, from zeros.
        """
        from sarfima.processes.simulation import simulate

        return simulate(self, n, size, rng)

    def loglike(self, y: SeriesLike) -> float:
        """The exact Gaussian log-likelihood of the observed values of y, after differencing."""
        gaps = self._prepare(observe(y))
        return log_likelihood(self, gaps.values, gaps)

    def innovations(self, y: SeriesLike) -> pd.DataFrame:
        """The `error` in predicting each value from those before it, and its `variance`."""
        observed = observe(y)
        gaps = self._prepare(observed)
        errors, variances = innovations(self.acvf(gaps.values.size - 1), gaps.values, gaps)
        return pd.DataFrame(
            {"error": errors, "variance": variances}, observed.index[-errors.size :]
        )

    def asymptotic_cov(self, n: int) -> pd.DataFrame:
        """The estimates' covariance from n values: Γ⁻¹ / n (Chan and Tsai, 2012, Theorem 2)."""
        names = self.model.parameter_names
        covariance = invert(self.information) / whole_number("n", n, 1, 10**15)
        return pd.DataFrame(covariance, names, names)

    def asymptotic_se(self, n: int) -> pd.Series:
        """The estimates' standard errors from n values."""
        return pd.Series(np.sqrt(np.diag(self.asymptotic_cov(n))), self.model.parameter_names)

    @cached_property
    def innovation_variance(self) -> float:
        """The mean square error of a one-step prediction from the infinite past."""
        return self.sigma2 * innovation_variance(self.model, self.shape_values)

    @property
    def order_at_zero(self) -> float:
        """The whole order of integration at frequency zero: r + d + ΣR + ΣD."""
        frequencies, orders = self.model.poles(self.shape_values)
        return float(orders[frequencies == 0].sum()) + sum(self.model.differences.values())

    @property
    def hurst(self) -> float:
        """`order_at_zero` + ½, or NaN where the series is not stationary."""
        return self.order_at_zero + 0.5 if self.order_at_zero < 0.5 else np.nan

    @property
    def ar_roots(self) -> np.ndarray:
        """The λ in φ(B) = Π (1 − λB), for the regular polynomial, the largest first."""
        return self._roots("ar")

    @property
    def ma_roots(self) -> np.ndarray:
        """The ξ in θ(B) = Π (1 − ξB), for the regular polynomial, the largest first."""
        return self._roots("ma")

    def aggregate(self, m: int) -> Process:
        """The process of the sums of m consecutive values.

        An ARMA or ARIMA process gives a `Sarfima` process, with a `CancellationWarning` if its
        roots cancel or nearly vanish.
        """
        from sarfima.processes.aggregation import aggregate

        return aggregate(self, m)

    @property
    def shape_values(self) -> Floats:
        return np.array(self.numbers[:-1], float)

    @property
    def sigma2(self) -> float:
        return self.numbers[-1] ** 2

    @cached_property
    def information(self) -> Floats:
        return information(self.model, self.shape_values, self.numbers[-1])

    def _prepare(self, observed: Observed) -> Gaps:
        check_outlasts_differences(self.model, observed)
        return Gaps.of(observed.values, self.model.differences)

    def _roots(self, kind: str) -> np.ndarray:
        for part, values in zip(
            self.model.parts(), self.model.split(self.shape_values), strict=True
        ):
            if isinstance(part, Polynomial) and (part.kind, part.period) == (kind, 1):
                roots = np.roots(np.r_[1, part.sign * values])
                return roots[np.argsort(-np.abs(roots), kind="stable")]
        return np.empty(0)


def log_likelihood(process: Process, errors: Floats, gaps: Gaps) -> float:
    """Of differenced values, with the missing ones integrated out."""
    solver = ToeplitzSolver(errors, np.empty((0, errors.size)), gaps, affordable_order(gaps, ONCE))
    return solver.solve(process.acvf(errors.size - 1)).log_likelihood(errors.size - len(gaps), 1.0)


def check_outlasts_differences(model: Model, observed: Observed) -> None:
    if observed.values.size <= (lost := lags_lost(model.differences)):
        raise DataError(f"The series is too short: differencing takes {lost} values.")


def coincide(frequencies: Floats, others: Floats, within: float) -> np.ndarray:
    """Which of the frequencies lie within a distance of one of the others."""
    others = np.sort(others)
    return np.searchsorted(others, frequencies - within) < np.searchsorted(
        others, frequencies + within
    )
