"""What every model is: parameters, a spectral density and its poles."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Self

import numpy as np

from sarfima.kernels.types import Floats
from sarfima.models.parts import MemoryRange, Part

if TYPE_CHECKING:
    import pandas as pd

    from sarfima.inference.fit import Fit
    from sarfima.processes.process import Process
    from sarfima.series.values import SeriesLike, TableLike


class Grid:
    """A model's density at fixed frequencies, for the many parameter values of a search."""

    def __init__(self, model: Model, frequencies: Floats) -> None:
        self.model, self.frequencies = model, frequencies

    def log_density(self, values: Floats) -> Floats:
        return self.model.log_density(values, self.frequencies)

    def with_scores(self, values: Floats) -> tuple[Floats, Floats]:
        """The log density, and its derivative in each parameter, by central differences."""
        scores = np.empty((values.size, self.frequencies.size))
        for row, step in zip(scores, np.diag(1e-6 * np.maximum(np.abs(values), 0.01)), strict=True):
            row[:] = self.log_density(values + step) - self.log_density(values - step)
            row /= 2 * step.max()
        return self.log_density(values), scores


@dataclass(frozen=True)
class Model(ABC):
    """A family of Gaussian processes.

    A new model is a frozen dataclass that defines `parts`, `log_density` and `poles`. Their
    `values` argument holds the parameters of all the parts in order; σ scales every model and is
    not among them.
    """

    @abstractmethod
    def parts(self) -> Sequence[Part]:
        """The parameters, as `Parameter` and `Polynomial` objects."""

    @abstractmethod
    def log_density(self, values: Floats, frequencies: Floats) -> Floats:
        """log(f / σ²) at frequencies in [0, π], where the variance is f's integral over (−π, π]."""

    @abstractmethod
    def poles(self, values: Floats) -> tuple[Floats, Floats]:
        """Distinct frequencies λ in [0, π] and orders δ, where f behaves as |ω − λ|^(−2δ)."""

    def memory_ranges(self) -> Sequence[MemoryRange]:
        """The bounds on memory parameters that keep a process stationary and invertible."""
        return ()

    def guesses(self, frequencies: Floats, periodogram: Floats) -> Sequence[Mapping[str, float]]:
        """Starting values that depend on the data, for parameters that need them."""
        return ()

    @property
    def differences(self) -> dict[int, int]:
        """The order of each integer difference that makes the series stationary, by period."""
        return {}

    @cached_property
    def parameter_names(self) -> tuple[str, ...]:
        return (*self.shape_names, "sigma")

    def split(self, values: Floats) -> list[Floats]:
        """The values of each part."""
        return [values[place] for place in self.part_places]

    def process(self, params: Mapping[str, float] | pd.Series) -> Process:
        """This model with a value for each of `parameter_names`."""
        from sarfima.processes.process import make_process

        return make_process(self, params)

    def fit(
        self,
        y: SeriesLike,
        exog: TableLike | None = None,
        method: str = "auto",
        trend: str = "c",
        fixed: Mapping[str, float] | None = None,
        *,
        seasonal_means: float | Iterable[float] | Mapping[float, int | None] | None = None,
        transform: str | float | None = None,
        start: Mapping[str, float] | None = None,
    ) -> Fit:
        """Estimate the parameters from a series.

        Args:
            y: The series. NaN, or a row that its index skips, is a missing value.
            exog: Regressors, a column each. They are differenced along with y.
            method: "exact", "exact-reml", "whittle", "debiased-whittle", "css", "two-stage" or
                "banded-reml". "auto" is "exact-reml", but "banded-reml" with thousands of
                missing values, and "debiased-whittle" for a complete series of over 200,000.
            trend: "n" for none, "c" for a constant, "ct" to add a line. They belong to the
                differenced series, so with r or R above 0 the constant is a drift.
            fixed: Parameters to hold at given values.
            seasonal_means: A period or several, for a mean at each point of the cycle. A mapping
                keeps only so many harmonics of each, and its periods need not be whole.
            transform: "log", "log1p", a Box-Cox power, or "boxcox" to choose the power.
            start: Values for a single local search, in place of the usual several.
        """
        from sarfima.inference.fitting import fit

        return fit(self, y, exog, method, trend, fixed, seasonal_means, transform, start)

    def fit_many(
        self,
        rows: TableLike,
        method: str = "whittle",
        trend: str = "c",
        fixed: Mapping[str, float] | None = None,
        *,
        start: Mapping[str, float] | None = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Fit one series a row, with the results of `fit`.

        The columns are the parameters, the differences r and R.<period>, `llf` and `converged`.
        `workers` threads share the rows: by default OMP_NUM_THREADS, or else one a core.
        """
        from sarfima.inference.fitting_many import fit_many

        return fit_many(self, rows, method, trend, fixed, start, workers)

    @cached_property
    def shape_names(self) -> tuple[str, ...]:
        return tuple(name for part in self.parts() for name in part.names)

    @cached_property
    def part_places(self) -> list[slice]:
        ends = accumulate((len(part.names) for part in self.parts()), initial=0)
        return [slice(*pair) for pair in pairwise(ends)]

    # The rest are fast paths and options of the built-in models.

    @property
    def factor_periods(self) -> list[int]:
        """1, then the period of each seasonal factor."""
        return [1]

    def density_on_grid(self, frequencies: Floats) -> Grid:
        return Grid(self, frequencies)

    def closed_form_acvf(self, values: Floats, size: int) -> Floats | None:
        """The first autocovariances at σ = 1, where they need no integration."""
        return None

    def closed_form_slopes(
        self, values: Floats, weights: Floats, directions: Floats
    ) -> Floats | None:
        """The derivatives of Σ weights · `closed_form_acvf`, along each row of directions."""
        return None

    def difference_candidates(self) -> Sequence[Self]:
        """One model for each choice of the integer differences that are searched."""
        return (self,)

    def difference_orders(self) -> dict[str, int]:
        """The integer differences by name, whether or not the series is given differenced."""
        return {}


def share_caches(model: Model) -> None:
    """Give a new model the names and tables that an equal one has worked out."""
    with suppress(TypeError):  # The model cannot be hashed.
        vars(model).update(vars(_first_equal(model)) | vars(model))


@lru_cache(maxsize=64)
def _first_equal(model: Model) -> Model:
    return model
