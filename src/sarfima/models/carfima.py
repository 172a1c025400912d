"""The continuous-time ARFIMA process, sampled at unit intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from scipy.special import digamma

from sarfima.errors import ModelError
from sarfima.kernels.continuous_sums import folded_gain
from sarfima.kernels.types import Floats
from sarfima.models.base import Grid, Model
from sarfima.models.parts import MemoryRange, Parameter, Part
from sarfima.series.arguments import whole_number

_HIGHEST_ORDER = 10
# The largest root that a search tries. A faster term dies out a hundred times between samples.
_FASTEST = 100.0
_LARGEST_ROOT = 1e4


@dataclass(frozen=True)
class _LeftHalfPlane(Part):
    """α(z) = z^p − α_p z^(p−1) − ... − α_1, or β(z) = 1 + β_1 z + ..., with stable roots.

    The coordinates are log b_k in Routh's recursion h_0 = 1, h_1 = z + b_1, h_k = z h_(k−1) +
    b_k h_(k−2), which maps positive b one to one onto the stable monic polynomials. β is such a
    polynomial in 1 / z.
    """

    symbol: str
    order: int

    kind, period = "rate", 1

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(f"{self.symbol}.{k}" for k in range(1, self.order + 1))

    def bounds(self) -> list[tuple[float, float]]:
        limit = math.log(_FASTEST)
        return [(-2 * limit, limit), *[(-4 * limit, 2 * limit)] * self.order][: self.order]

    def starts(self) -> list[Floats]:
        plain = [np.r_[log, np.full(self.order, 2 * log)][: self.order] for log in (1, -1, 2.5)]
        # Resonances, which aliasing may put at any frequency, make many more modes.
        scattered = np.random.default_rng(0).uniform(-1.5, 4, (4 * self.order, self.order))
        return plain + list(scattered[4:])

    def monic(self, values: Floats) -> Floats:
        """The monic polynomial's coefficients, the highest power first."""
        return np.r_[1.0, -values[::-1] if self.symbol == "alpha" else values]

    def fault(self, values: Floats) -> str | None:
        if (np.roots(self.monic(values)).real < 0).all():
            return None
        form = "z^p − α_p z^(p−1) − ... − α_1" if self.symbol == "alpha" else "1 + β_1 z + ..."
        return (
            f"The roots of {self.symbol}(z) = {form} must have negative real parts, which takes "
            f"{'negative' if self.symbol == 'alpha' else 'positive'} coefficients at least."
        )

    def to_values(self, coordinates: Floats) -> Floats:
        before, current = np.zeros((2, self.order + 1))  # The lowest power first.
        before[0] = current[0] = 1.0
        for b in np.exp(coordinates):
            following = b * before
            following[1:] += current[:-1]
            before, current = current, following
        return -current[:-1] if self.symbol == "alpha" else current[:-1][::-1]

    def to_coordinates(self, values: Floats) -> Floats:
        monic = self.monic(values)
        upper, lower, b = monic[::2], monic[1::2], []
        for _ in range(self.order):
            b.append(lower[0])
            lower = lower / lower[0]
            upper, lower = lower, polynomial.polysub(upper, lower)[1:]
        return np.log(b)


class _SampledGrid(Grid):
    def with_scores(self, values: Floats) -> tuple[Floats, Floats]:
        (d,), alpha, beta = self.model.split(values)
        denominator, numerator = np.r_[-alpha, 1.0], np.r_[1.0, beta]
        largest = max(np.abs(np.roots(c[::-1])).max(initial=0) for c in (denominator, numerator))
        sums = folded_gain(d, denominator, numerator, min(largest, _LARGEST_ROOT), self.frequencies)
        scale = math.gamma(2 * d + 2) * math.cos(math.pi * d) / (2 * math.pi)
        scores = sums[1:] / sums[0]
        scores[0] += 2 * digamma(2 * d + 2) - math.pi * math.tan(math.pi * d)
        scores[1 : 1 + alpha.size] *= -1
        return np.log(scale * sums[0]), scores

    def log_density(self, values: Floats) -> Floats:
        return self.with_scores(values)[0]


@dataclass(frozen=True, kw_only=True)
class Carfima(Model):
    """CARFIMA(p, H, q) of Tsai and Chan (2005), with H = d + ½ and q < p.

    The density is the sum over k of g(ω + 2kπ), where
    g(w) = σ² Γ(2H + 1) sin(πH) / (2π) · |w|^(1−2H) |β(iw)|² / |α(iw)|², with
    α(z) = z^p − α_p z^(p−1) − ... − α_1 and β(z) = 1 + β_1 z + ... + β_q z^q.
    `long_memory` keeps the estimate of d from going below 0.
    """

    p: int = 1
    q: int = 0
    long_memory: bool = False

    def __post_init__(self) -> None:
        vars(self).update(
            p=whole_number("p", self.p, 1, _HIGHEST_ORDER),
            q=whole_number("q", self.q, 0, _HIGHEST_ORDER),
        )
        if self.q >= self.p:
            raise ModelError(f"Carfima needs q < p for a finite variance, not q = {self.q}.")

    def __str__(self) -> str:
        return f"Carfima({self.p},d,{self.q})"

    def parts(self) -> Sequence[Part]:
        return Parameter("d"), _LeftHalfPlane("alpha", self.p), _LeftHalfPlane("beta", self.q)

    def memory_ranges(self) -> Sequence[MemoryRange]:
        return [MemoryRange(("d",), floor=0.0 if self.long_memory else None)]

    def poles(self, values: Floats) -> tuple[Floats, Floats]:
        # With d < 0 the aliases fill the zero at the origin.
        return np.zeros(1), np.maximum(values[:1], 0)

    def log_density(self, values: Floats, frequencies: Floats) -> Floats:
        return _SampledGrid(self, np.array(frequencies)).log_density(values)

    def density_on_grid(self, frequencies: Floats) -> Grid:
        return _SampledGrid(self, np.array(frequencies))
