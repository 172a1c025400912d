"""The seasonal ARFIMA model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sarfima.kernels.angles import log_sines
from sarfima.kernels.fractional import arfima_acvf
from sarfima.kernels.types import Floats
from sarfima.models.seasonal import CompiledGrid, SeasonalModel


class FactorPlaces(NamedTuple):
    """Where the parameters of one period lie among a model's."""

    period: int
    memory: int
    ar: slice
    ma: slice

    @property
    def indices(self) -> list[int]:
        return [self.memory, *range(self.ar.start, self.ma.stop)]


@dataclass(frozen=True, kw_only=True)
class Sarfima(SeasonalModel):
    """φ(B) (1 − B)^(r+d) Π Φ(B^s) (1 − B^s)^(R+D) y = θ(B) Π Θ(B^s) ε.

    This is eq. 1-3 of Chan and Tsai (2012), and `sigma` is the standard deviation of ε. The
    arguments are `p`, `q`, `r`, `seasons`, `differenced` and `long_memory`: see `SeasonalModel`.
    """

    def density_on_grid(self, frequencies: Floats) -> CompiledGrid:
        base = log_sines(frequencies, 1.0, 2.0, -2.0)
        return self._grid(frequencies, base, np.full(frequencies.size, -np.log(2 * np.pi)), 2.0)

    def factor_places(self) -> list[FactorPlaces]:
        polynomials = self.part_places[len(self.factor_periods) :]
        return [
            FactorPlaces(period, k, polynomials[2 * k], polynomials[2 * k + 1])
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
        d, ar, ma = values[factor.memory], values[factor.ar], values[factor.ma]
        # With an AR root near the unit circle, the general path is the faster.
        own = arfima_acvf(d, ar, ma, nonzero.size, max(10_000, size))
        if own.size == 0:
            return None
        nonzero[:] = own
        return acvf
