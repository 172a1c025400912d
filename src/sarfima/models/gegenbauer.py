"""The Gegenbauer (GARMA) model: long memory in a cycle of any length."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.models.parts import MemoryRange, Parameter, Part, Polynomial
from sarfima.series.arguments import finite_number, whole_number
from sarfima.series.limits import MAX_ORDER


@dataclass(frozen=True, kw_only=True)
class Gegenbauer(Model):
    """φ(B) (1 − 2 cos λ B + B²)^d y = θ(B) ε, of Gray, Zhang and Woodward (1989).

    The pole's `frequency` λ is in radians, 2π over the cycle's length. If it is None, it is
    estimated as the parameter "frequency".
    """

    p: int = 0
    q: int = 0
    frequency: float | None = None

    def __post_init__(self) -> None:
        vars(self)["p"] = whole_number("p", self.p, 0, MAX_ORDER)
        vars(self)["q"] = whole_number("q", self.q, 0, MAX_ORDER)
        if (
            self.frequency is not None
            and not 0 < finite_number("frequency", self.frequency) < np.pi
        ):
            raise ModelError(f"frequency is in radians, between 0 and π, not {self.frequency}.")

    def parts(self) -> Sequence[Part]:
        pole = [Parameter("frequency", 0, np.pi, start=1.0)] if self.frequency is None else []
        return Parameter("d"), Polynomial("ar", self.p), Polynomial("ma", self.q), *pole

    def memory_ranges(self) -> Sequence[MemoryRange]:
        return [MemoryRange(("d",), remedy="seasonal means at that cycle's length")]

    def poles(self, values: Floats) -> tuple[Floats, Floats]:
        return np.array([self.frequency or values[-1]]), values[:1]

    def log_density(self, values: Floats, frequencies: Floats) -> Floats:
        (pole,), (d,) = self.poles(values)
        ar, ma = self.split(values)[1:3]
        # 2 |cos ω − cos λ|, in a form that keeps its digits near the pole.
        distance = 4 * np.abs(np.sin((frequencies + pole) / 2) * np.sin((frequencies - pole) / 2))
        return (
            Polynomial("ar", self.p).log_gain(ar, frequencies)
            + Polynomial("ma", self.q).log_gain(ma, frequencies)
            - 2 * d * np.log(distance + 1e-300)
            - np.log(2 * np.pi)
        )

    def guesses(self, frequencies: Floats, periodogram: Floats) -> Sequence[Mapping[str, float]]:
        """The likelihood has a mode between any two Fourier frequencies: try the peaks' flanks."""
        if self.frequency is not None:
            return ()
        peaks, spacing = frequencies[np.argsort(periodogram)[-4:]], frequencies[0]
        return [{"frequency": peak + side * spacing / 4} for peak in peaks for side in (-1, 1)]
