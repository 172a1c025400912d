"""What every model is: parameters, a spectral density and its poles."""

from __future__ import annotations

import importlib
import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from sarfima.kernels.types import Floats
from sarfima.models.parts import FactorPlaces, MemoryRange, Part

if TYPE_CHECKING:
    import pandas as pd

    from sarfima.kernels.density import Terms
    from sarfima.processes.process import Process
    from sarfima.results.fit import Fit
    from sarfima.series.values import SeriesLike, TableLike


class Grid:
    """A model's density at fixed frequencies, for the many parameter values of a search.

    Attributes:
        terms: The same for the kernels, if they know the model. Its scores then come at no cost.
    """

    terms: Terms | None = None
    node_tables: Floats | None = None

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
    not among them. `check_model` tests one.
    """

    def __init_subclass__(cls) -> None:
        """Register the model, and take from it the fast paths of a density that it has changed."""
        _REGISTERED.append(cls)

        def depth(name: str) -> int:
            return next(k for k, own in enumerate(cls.__mro__) if name in vars(own))

        changed = min(map(depth, ("parts", "log_density", "poles")))
        for name in _FAST_PATHS:
            if depth(name) > changed:
                setattr(cls, name, vars(Model)[name])
        if "__init__" in vars(cls):  # Fields no longer tell two instances apart.
            cls.__eq__, cls.__hash__ = object.__eq__, object.__hash__  # type: ignore[method-assign]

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
        from sarfima.fitting.single import fit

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
        """Fit one series a row, with the results that `fit` gives by the same method.

        The default method is "whittle", for speed, whereas that of `fit` is "auto".
        The columns are the parameters, the differences r and R.<period>, `llf` and `converged`.
        `workers` threads share the rows: by default OMP_NUM_THREADS, or else one a core.
        """
        from sarfima.fitting.many import fit_many

        return fit_many(self, rows, method, trend, fixed, start, workers)

    @cached_property
    def shape_names(self) -> tuple[str, ...]:
        return tuple(name for part in self.parts() for name in part.names)

    @cached_property
    def part_places(self) -> list[slice]:
        ends = accumulate((len(part.names) for part in self.parts()), initial=0)
        return [slice(*pair) for pair in pairwise(ends)]

    def names_of(self, kind: str, period: int | None = None) -> list[str]:
        """The parameters of one kind, such as "memory", "ar" or "ma": at one period, or at any."""
        return [name for name, *own in self._kinds if own[0] == kind and period in (None, own[1])]

    @cached_property
    def _kinds(self) -> list[tuple[str, str, int]]:
        memory = {name for bound in self.memory_ranges() for name in bound.names}
        parts = ((name, part) for part in self.parts() for name in part.names)
        return [
            (name, "memory" if name in memory else part.kind, part.period) for name, part in parts
        ]

    # The rest are hooks, for fast paths and options.

    # The poles never move, and their orders are linear in the parameters.
    has_linear_poles: ClassVar[bool] = False
    # The density is a power of ω times a smooth function, with no second power at zero.
    is_smooth_at_zero: ClassVar[bool] = False

    @property
    def shares_caches(self) -> bool:
        """Whether equal models are certain to be the same, so that they may share their tables."""
        return _is_ours(type(self))

    def factor_places(self) -> list[FactorPlaces]:
        """The factors of a SARFIMA difference equation, if the model is one."""
        return []

    def sole_factor(self, in_use: Floats) -> FactorPlaces | None:
        """The one factor outside which `in_use` is all zeros, if there is one."""
        factors = self.factor_places()
        used = [factor for factor in factors if in_use[factor.indices].any()] or factors[:1]
        return used[0] if len(used) == 1 else None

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


_REGISTERED: list[type[Model]] = []
_FAST_PATHS = (
    "closed_form_acvf",
    "closed_form_slopes",
    "density_on_grid",
    "factor_places",
    "has_linear_poles",
    "is_smooth_at_zero",
)


def registered_models(wanted: str = "") -> dict[str, type[Model]]:
    """By name: the library's, and those of a user's that have been imported, the latest counting.

    If the `wanted` one has a file of its name, no other file is imported.
    """
    files = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    own = [name for name in files if name.replace("_", "") == wanted.lower()]
    for name in own or files:
        importlib.import_module(f"{__package__}.{name}")
    return {kind.__name__: kind for kind in sorted(_REGISTERED, key=_is_ours)}


def _is_ours(kind: type) -> bool:
    return kind.__module__.startswith("sarfima.models.")


def share_caches(model: Model) -> None:
    """Give a new model the names and tables that an equal one has worked out."""
    if model.shares_caches:
        vars(model).update(vars(_first_equal(model)) | vars(model))


@lru_cache(maxsize=64)
def _first_equal(model: Model) -> Model:
    return model
