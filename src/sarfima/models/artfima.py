"""The ARTFIMA model: memory that is long up to a horizon, and fades exponentially past it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.models.parts import Parameter, Part, Polynomial
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_ORDER


class _Rate(Parameter):
    """A positive number, which a search moves in logarithms."""

    def bounds(self) -> list[tuple[float, float]]:
        return [(np.log(1e-6), np.log(5.0))]

    def starts(self) -> list[Floats]:
        return [np.log([rate]) for rate in (0.05, 0.003, 0.5)]

    def to_values(self, coordinates: Floats) -> Floats:
        return np.exp(coordinates)

    def to_coordinates(self, values: Floats) -> Floats:
        return np.log(values)


@dataclass(frozen=True, kw_only=True)
class Artfima(Model):
    """φ(B) (1 − e^(−λ) B)^d y = θ(B) ε, of Sabzikar, McLeod and Meerschaert (2019).

    The tempering rate `lambda` is positive, so the series is stationary whatever d is. It looks
    like fractional noise over lags well under 1 / λ. An estimate of d lies between −3 and 3.
    """

    p: int = 0
    q: int = 0

    is_smooth_at_zero = True

    def __post_init__(self) -> None:
        vars(self).update({n: whole_number(n, getattr(self, n), 0, MAX_ORDER) for n in "pq"})

    def __str__(self) -> str:
        return f"Artfima({self.p},d,lambda,{self.q})"

    def parts(self) -> Sequence[Part]:
        polynomials = Polynomial("ar", self.p), Polynomial("ma", self.q)
        return Parameter("d", -3, 3, start=0.3), _Rate("lambda", low=0), *polynomials

    def poles(self, values: Floats) -> tuple[Floats, Floats]:
        return np.empty(0), np.empty(0)

    def log_density(self, values: Floats, frequencies: Floats) -> Floats:
        (d,), (rate,), ar, ma = self.split(values)
        # |1 − e^(−λ − iω)|², in a form that keeps its digits where λ and ω are small.
        gain = np.expm1(-rate) ** 2 + 4 * np.exp(-rate) * np.sin(frequencies / 2) ** 2
        return (
            Polynomial("ar", self.p).log_gain(ar, frequencies)
            + Polynomial("ma", self.q).log_gain(ma, frequencies)
            - d * np.log(gain)
            - np.log(2 * np.pi)
        )
