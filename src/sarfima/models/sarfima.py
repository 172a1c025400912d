"""The seasonal ARFIMA model."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.angles import log_sines
from sarfima.kernels.fractional import arfima_acvf
from sarfima.kernels.types import Floats
from sarfima.models.seasonal import CompiledGrid, SeasonalModel


class FactorPlaces(NamedTuple):
    """Where the parameters of one period lie among a model's."""

    period: int
    memory: int | None
    ar: slice
    ma: slice

    @property
    def indices(self) -> list[int]:
        arma = list(range(self.ar.start, self.ma.stop))
        return arma if self.memory is None else [self.memory, *arma]

    def terms(self, values: Floats) -> tuple[float, Floats, Floats]:
        """The factor's memory, and its AR and MA coefficients."""
        return 0.0 if self.memory is None else values[self.memory], values[self.ar], values[self.ma]


@dataclass(frozen=True, kw_only=True)
class Sarfima(SeasonalModel):
    """φ(B) (1 − B)^(r+d) Π Φ(B^s) (1 − B^s)^(R+D) y = θ(B) Π Θ(B^s) ε.

    This is eq. 1-3 of Chan and Tsai (2012), and `sigma` is the standard deviation of ε. The
    arguments are `p`, `q`, `r`, `seasons`, `differenced` and `long_memory`: see `SeasonalModel`.
    With `memory=False` it is the plain seasonal ARIMA model, which has no d or D.
    """

    memory: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["memory"] = bool(self.memory)
        if self.long_memory and not self.memory:
            raise ModelError("long_memory bounds d and D, which memory=False removes. Drop one.")

    @cached_property
    def memory_names(self) -> tuple[str, ...]:
        return super().memory_names if self.memory else ()

    def density_on_grid(self, frequencies: Floats) -> CompiledGrid:
        base = log_sines(frequencies, 1.0, 2.0, -2.0)
        return self._grid(frequencies, base, np.full(frequencies.size, -np.log(2 * np.pi)), 2.0)

    def factor_places(self) -> list[FactorPlaces]:
        polynomials = self.part_places[len(self.memory_names) :]
        return [
            FactorPlaces(
                period, k if self.memory else None, polynomials[2 * k], polynomials[2 * k + 1]
            )
            for k, period in enumerate(self.factor_periods)
        ]

    def sole_factor(self, in_use: Floats) -> FactorPlaces | None:
        """The one factor outside which `in_use` is all zeros, if there is one."""
        factors = self.factor_places()
        used = [factor for factor in factors if in_use[factor.indices].any()] or factors[:1]
        return used[0] if len(used) == 1 else None

    def closed_form_acvf(self, values: Floats, size: int) -> Floats | None:
        if (factor := self.sole_factor(values)) is None:
            return None
        values, acvf = np.array(values), np.zeros(size)
        nonzero = acvf[:: factor.period]
        d, ar, ma = factor.terms(values)
        # With an AR root near the unit circle, the general path is the faster.
        own = arfima_acvf(d, ar, ma, nonzero.size, max(10_000, size))
        if own.size == 0:
            return None
        nonzero[:] = own
        return acvf
