"""The seasonal ARFIMA model."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.angles import log_sines
from sarfima.kernels.arfima import arfima_gradient, autoregressive_acvf, moving_average_acvf
from sarfima.kernels.types import Flags, Floats, Integers
from sarfima.models.parts import FactorPlaces
from sarfima.models.seasonal import CompiledGrid, SeasonalModel


class _Recursion(NamedTuple):
    """The place of the one memory parameter or −1, the polynomials, and the lags' common step."""

    memory: int
    polynomials: Integers
    stride: int


@dataclass(frozen=True, kw_only=True)
class Sarfima(SeasonalModel):
    """φ(B) (1 − B)^(r+d) Π Φ(B^s) (1 − B^s)^(R+D) y = θ(B) Π Θ(B^s) ε.

    This is eq. 1-3 of Chan and Tsai (2012), and `sigma` is the standard deviation of ε. The
    arguments are `p`, `q`, `r`, `seasons`, `differenced` and `long_memory`: see `SeasonalModel`.
    With `memory=False` it is the plain seasonal ARIMA model, which has no d or D.
    """

    memory: bool = True

    is_smooth_at_zero = True

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["memory"] = bool(self.memory)
        if self.long_memory and not self.memory:
            raise ModelError("long_memory bounds d and D, which memory=False removes. Drop one.")

    @cached_property
    def memory_names(self) -> tuple[str, ...]:
        return super().memory_names if self.memory else ()

    def _compiled(self, frequencies: Floats) -> CompiledGrid:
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

    def closed_form_acvf(self, values: Floats, size: int) -> Floats | None:
        if (recursion := self._recursion(values != 0, size)) is None:
            return None
        memory, table, stride = recursion
        acvf, values = np.zeros(size), np.array(values)
        lags = autoregressive_acvf(values, memory, table, -(-size // stride))
        acvf[::stride] = moving_average_acvf(lags, values, table)
        return acvf

    def closed_form_slopes(
        self, values: Floats, weights: Floats, directions: Floats
    ) -> Floats | None:
        in_use = (values != 0) | directions.any(axis=0)
        if (recursion := self._recursion(in_use, weights.size)) is None:
            return None
        memory, table, stride = recursion
        return arfima_gradient(values, memory, table, weights[::stride].copy(), directions)

    def _recursion(self, in_use: Flags, size: int) -> _Recursion | None:
        """How `kernels.arfima` sees the parameters in use; None where it takes quadrature."""
        if (key := (in_use.tobytes(), size.bit_length())) not in self._recursions:
            factors = [factor for factor in self.factor_places() if in_use[factor.indices].any()]
            stride = math.gcd(*(factor.period for factor in factors)) or 1
            lasting = [f for f in factors if f.memory is not None and in_use[f.memory]]
            rows = [
                (place.start, place.stop - place.start, sign, factor.period // stride)
                for factor in factors
                for place, sign in ((factor.ar, -1), (factor.ma, 1))
                if in_use[place].any()
            ]
            # The recursions start at a cost of the AR polynomial's degree squared.
            degree = sum(order * period for _, order, sign, period in rows if sign < 0)
            affordable = degree <= 1000 + 8 * 2 ** (size.bit_length() / 2)
            memory = next((f.memory for f in lasting if f.memory is not None), -1)
            recursion = _Recursion(memory, np.array(rows, np.int64).reshape(-1, 4), stride)
            possible = all(factor.period == stride for factor in lasting)
            self._recursions[key] = recursion if possible and affordable else None
        return self._recursions[key]

    @cached_property
    def _recursions(self) -> dict[tuple[bytes, int], _Recursion | None]:
        return {}
