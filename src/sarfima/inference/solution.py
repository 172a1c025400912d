"""What an estimator found, as arrays. `Fit` is its labelled, public face."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sarfima.errors import ModelError
from sarfima.estimation.data import Data
from sarfima.estimation.estimator import Estimator, Mode
from sarfima.estimation.methods import estimator_of
from sarfima.estimation.space import Space
from sarfima.inference import uncertainty
from sarfima.inference.posterior import (
    Posterior,
    approximate_posterior,
    is_affordable,
    profiled_posterior,
)
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.processes.conditioning import innovations
from sarfima.processes.gaps import Gaps
from sarfima.processes.process import Process, log_likelihood

NO_SPREAD = 1e-100  # The σ of a series that follows a pattern exactly.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution:
    """Estimates with their data. Whatever is costly is computed when first asked for.

    Attributes:
        coefficients: Of the design, the fixed ones included.
        modes: A row a mode: the process's parameters, then the log-likelihood.
        stored_covariance: That of a saved fit, or of the fit that was applied to these data.
        applied: The estimates come from other data.
        source: The fit to those data, where it is at hand.
    """

    process: Process
    method: str
    llf: float
    converged: bool
    data: Data
    coefficients: Floats
    fixed: Mapping[str, float]
    modes: Floats
    stored_covariance: Floats | None = None
    applied: bool = False
    source: "Solution | None" = None

    @classmethod
    def of(
        cls, model: Model, modes: list[Mode], method: str, data: Data, fixed: Mapping[str, float]
    ) -> "Solution":
        """At the first of an estimator's modes."""
        best, jacobian, names = modes[0], data.log_jacobian, data.design.names
        table = [
            [*m.values.tolist(), math.sqrt(m.variance), float(m.llf + jacobian)] for m in modes
        ]
        estimates, known = iter(best.coefficients), {*model.parameter_names, *names}
        return cls(
            process=Process(model, tuple(table[0][:-1])),
            method=method,
            llf=table[0][-1],
            converged=best.converged,
            data=data,
            coefficients=np.array([fixed[n] if n in fixed else next(estimates) for n in names]),
            fixed={name: fixed[name] for name in fixed if name in known},
            modes=np.array(table),
        )

    @property
    def model(self) -> Model:
        return self.process.model

    @property
    def names(self) -> tuple[str, ...]:
        return self.model.parameter_names + self.data.design.names

    @property
    def numbers(self) -> Floats:
        return np.array([*self.process.numbers, *self.coefficients.tolist()])

    @property
    def params(self) -> dict[str, float]:
        return dict(zip(self.names, self.numbers.tolist(), strict=True))

    @cached_property
    def nobs(self) -> int:
        values = self.data.observed.values
        missing = int(np.count_nonzero(np.isnan(values[self.data.skip :])))
        return values.size - self.data.first - missing

    @property
    def estimated(self) -> int:
        """How many numbers the data chose."""
        chosen_power = self.data.transform is not None and self.data.transform.estimated
        return len(self.names) - len(self.fixed) + chosen_power

    @property
    def aicc(self) -> float:
        """Hurvich and Tsai's (1989) correction; infinite with no observation to spare."""
        spare = self.nobs - self.estimated - 1
        return 2 * self.estimated * self.nobs / spare - 2 * self.llf if spare > 0 else np.inf

    @property
    def is_exact(self) -> bool:
        return self.process.numbers[-1] == NO_SPREAD

    @property
    def extra_deviation(self) -> float:
        """The deviation of an error that all future values share.

        A surprising last value may be an outlier or a shift. With half its size, the 95% interval
        of either reading reaches the other.
        """
        design = self.data.design
        if not design.events:
            return 0.0
        last = design.origin + np.flatnonzero(~np.isnan(self.data.observed.values))[-1]
        return sum(abs(self.params[e.name]) / 2 for e in design.events if e.time == last)

    @property
    def bic(self) -> float:
        return float(np.log(self.nobs)) * self.estimated - 2 * self.llf

    @property
    def estimator(self) -> Estimator:
        return estimator_of(self.method)

    @cached_property
    def space(self) -> Space:
        return model_space(self.model, self.fixed, self.estimator)

    @cached_property
    def errors(self) -> tuple[Floats, Gaps]:
        """The errors, with placeholders for what is missing, and where that is."""
        gaps, rows = self.data.differenced()
        return gaps.values - self.coefficients @ rows, gaps

    @property
    def observed_errors(self) -> Floats:
        """The errors, with NaN wherever a missing value enters."""
        errors, gaps = self.errors
        return np.where(gaps.touched, np.nan, errors)

    @cached_property
    def innovations(self) -> tuple[Floats, Floats]:
        """The one-step prediction errors and their variances, from `data.first` on."""
        errors, gaps = self.errors
        return innovations(self.process.acvf(errors.size - 1), errors, gaps)

    @property
    def standardized(self) -> Floats:
        errors, variances = self.innovations
        return errors / np.sqrt(variances)

    @cached_property
    def covariance(self) -> Floats:
        if self.stored_covariance is not None:
            return self.stored_covariance
        sample, space, own = self.data.sample(self.fixed), self.space, None
        if not self.converged:
            own = uncertainty.unknown_covariance(space)
        elif self.estimator.likelihood is not None:
            likelihood = self.estimator.likelihood(space, sample)
            own = uncertainty.observed_covariance(self.process, likelihood)
        elif len(sample.gaps):
            own = uncertainty.masked_covariance(self.process, space, sample)
        if own is None:
            own = uncertainty.asymptotic_covariance(self.process, space, self.nobs)
        if self.estimator.restricted and not space.variance:
            # Heavy tails widen the error in σ, and in nothing else.
            squares = self.standardized[~np.isnan(self.standardized)] ** 2
            excess = max((squares**2).mean() / squares.mean() ** 2 - 3, 0)
            own[-1, -1] += self.process.sigma2 * excess / (4 * self.nobs)
        generalised = not (sample.mean_only and self.estimator.spectral)
        free = self.free_coefficients
        covariance = np.pad(own, (0, self.coefficients.size))
        covariance[np.ix_(free, free)] = uncertainty.regression_covariance(
            self.process, sample, generalised
        )
        return covariance

    def adjusted(self) -> Floats:
        """The transformed series less its regressors and single outliers. Its shifts stay."""
        data, design, values = self.data, self.data.design, self.params
        singles = [values[event.name] * (event.kind == "outlier") for event in design.events]
        effects = np.array([values[name] for name in design.exog_names]) @ data.exog
        return data.levels - effects - singles @ design.event_rows(np.arange(data.levels.size))

    def likelihood(self) -> float:
        """The exact log-likelihood of the data at these numbers."""
        return log_likelihood(self.process, *self.errors) + self.data.log_jacobian

    @property
    def standard_errors(self) -> Floats:
        """NaN for a parameter that is fixed, or that the data do not identify."""
        held = [name in self.fixed for name in self.names]
        return np.where(held, np.nan, np.sqrt(self.covariance.diagonal()))

    @property
    def free_coefficients(self) -> list[int]:
        """The places of the estimated regression coefficients among the parameters."""
        first = len(self.model.parameter_names)
        return [k for k, name in enumerate(self.names) if k >= first and name not in self.fixed]

    @cached_property
    def posterior(self) -> Posterior:
        """Of the free coefficients."""
        if self.source is not None and self.source.names == self.names:
            return self.source.posterior
        places = self.free_coefficients
        estimates = self.numbers[places]
        if self.applied or self.is_exact:
            return Posterior.normal(estimates, self.standard_errors[places])
        sample = self.data.sample(self.fixed)
        if is_affordable(sample) and (
            own := profiled_posterior(self.process, self.space.fixed, sample)
        ):
            return own
        chosen = [*range(len(self.model.parameter_names)), *places]
        covariance = self.covariance[np.ix_(chosen, chosen)]
        return approximate_posterior(self.process, self.space, sample, estimates, covariance)

    def require_own_data(self, what: str) -> None:
        if self.applied:
            raise ModelError(f"{what} needs the data of the estimates. Ask the fit before `apply`.")


def model_space(model: Model, fixed: Mapping[str, float], estimator: Estimator) -> Space:
    """The space of the model's own parameters; `fixed` may also name regressors."""
    own = {name: fixed[name] for name in model.parameter_names if name in fixed}
    return Space.of(model, own, estimator.margin)
