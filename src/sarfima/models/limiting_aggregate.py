"""The limit of a SARFIMA series' sums over ever longer intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sarfima.kernels.angles import log_sines
from sarfima.kernels.density import LIMITING_ALIASES
from sarfima.kernels.types import Floats
from sarfima.models.parts import MemoryRange
from sarfima.models.seasonal import CompiledGrid, SeasonalModel
from sarfima.series.arguments import whole_number


@dataclass(frozen=True, kw_only=True)
class LimitingAggregate(SeasonalModel):
    """f(ω) = σ² |sin(ω/2)|^(2r+2) Π |sin(zω/2)|^(−2D) Π |Θ/Φ|² Σ_k |ω + 2kπ|^(−2r−2d−2).

    This is eq. 5-6 of Chan and Tsai (2012), where `p` and `q` are the orders at period 1. Tsai
    (2006, eq. 4) has η = r + d and σ = `sigma` / 2^(r+1). Besides the arguments of
    `SeasonalModel`, `truncation` is Chambers' M, at which the papers cut the sum. By default the
    sum is whole, and costs the same.
    """

    truncation: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.truncation is not None:
            vars(self)["truncation"] = whole_number("truncation", self.truncation, 1, 10**12)

    def memory_ranges(self) -> Sequence[MemoryRange]:
        # The sum over k diverges unless r + d > −½.
        converges = MemoryRange(("d",), -0.5 - self.difference_orders()["r"], math.inf)
        return [*super().memory_ranges(), converges]

    def _compiled(self, frequencies: Floats) -> CompiledGrid:
        integration = self.difference_orders()["r"] + 1.0
        return self._grid(
            frequencies,
            base=-2 * np.log(frequencies + 2e-300),
            offset=log_sines(frequencies, 1.0, 1.0, 2 * integration),
            sine_factor=1.0,
            aliasing=LIMITING_ALIASES,
            integration=integration,
            truncation=self.truncation or 0,
        )
