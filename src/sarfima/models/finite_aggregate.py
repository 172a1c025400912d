"""The sums of m values of a SARFIMA series."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sarfima.kernels.angles import log_sines
from sarfima.kernels.density import FINITE_ALIASES
from sarfima.kernels.finite_sums import NODE_FREQUENCIES, alias_table
from sarfima.kernels.types import Floats
from sarfima.models.seasonal import CompiledGrid, SeasonalModel
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_AGGREGATION


@dataclass(frozen=True)
class FiniteAggregate(SeasonalModel):
    """The exact model of sums of `m` values: eq. 4 of Chan and Tsai (2012).

    `p`, `q` and `sigma` belong to the series before aggregation, and periods count aggregates.
    The other arguments are those of `SeasonalModel`.
    """

    m: int

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["m"] = whole_number("m", self.m, 1, MAX_AGGREGATION)

    def __str__(self) -> str:
        return f"{super().__str__()}, m = {self.m}"

    def _compiled(self, frequencies: Floats) -> CompiledGrid:
        integration = self.difference_orders()["r"] + 1.0
        return self._grid(
            frequencies,
            base=log_sines(frequencies, 1 / self.m, 2.0, -2.0),
            offset=log_sines(frequencies, 1.0, 2.0, 2 * integration) - np.log(2 * np.pi * self.m),
            sine_factor=2.0,
            slowing=self.m,
            aliasing=FINITE_ALIASES,
            aliased_polynomials=(self.p > 0) + (self.q > 0),
            integration=integration,
            node_tables=self._node_tables,
        )

    @cached_property
    def _node_tables(self) -> Floats:
        return np.array([alias_table(frequency, self.m) for frequency in NODE_FREQUENCIES])
