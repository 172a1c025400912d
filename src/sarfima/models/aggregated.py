"""The sums of m values of any model's series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.angles import log_sines
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.models.parts import MemoryRange, Part
from sarfima.series.limits import MAX_CELLS


@dataclass(frozen=True)
class Aggregated(Model):
    """Sums of `m` values of `base`, with the base's parameters. `Process.aggregate` makes it.

    A period s becomes s / gcd(s, m), and each pole λ folds to mλ.
    """

    base: Model
    m: int

    def __str__(self) -> str:
        return f"sums of {self.m} of {self.base}"

    @property
    def differences(self) -> dict[int, int]:
        orders: dict[int, int] = {}
        for period, order in self.base.differences.items():
            folded = period // math.gcd(period, self.m)
            orders[folded] = orders.get(folded, 0) + order
        return orders

    def moving_sums(self) -> list[tuple[int, int]]:
        """The filters from the differenced base to the differenced sums, as (terms, spacing).

        They are the sum itself, and (1 − B^lcm(s, m)) / (1 − B^s) for each difference at period s.
        """
        return [(self.m, 1)] + [
            (self.m // math.gcd(period, self.m), period)
            for period, order in self.base.differences.items()
            for _ in range(order)
        ]

    def parts(self) -> Sequence[Part]:
        return self.base.parts()

    def memory_ranges(self) -> Sequence[MemoryRange]:
        return self.base.memory_ranges()

    def poles(self, values: Floats) -> tuple[Floats, Floats]:
        """Where aliases meet, the strongest sets the order; the sums' zeros weaken some."""
        frequencies, orders = self.base.poles(values)
        cycles = frequencies / (2 * np.pi)
        for terms, spacing in self.moving_sums():
            orders = orders - (_is_whole(cycles * terms * spacing) & ~_is_whole(cycles * spacing))
        folded = np.abs(cycles * self.m - np.round(cycles * self.m))
        _, first, group = np.unique(folded.round(9), return_index=True, return_inverse=True)
        # Away from zero, the other aliases fill any zero of the density.
        strongest = np.where(_is_whole(folded[first]), -np.inf, 0.0)
        np.maximum.at(strongest, group, orders)
        return 2 * np.pi * np.where(_is_whole(folded), 0, folded)[first], strongest

    def log_density(self, values: Floats, frequencies: Floats) -> Floats:
        total = np.full(frequencies.size, -np.inf)
        shifts = 2 * np.pi * (np.arange(self.m) - self.m // 2)
        for block in np.array_split(shifts, min(self.m, 1 + self.m * frequencies.size // 10**6)):
            aliases = (np.abs(frequencies + block[:, None]) / self.m).ravel() + 1e-150
            terms = self.base.log_density(values, aliases)
            for count, spacing in self.moving_sums():
                terms += log_sines(aliases, float(count * spacing), 1.0, 2.0)
                terms -= log_sines(aliases, float(spacing), 1.0, 2.0)
            total = np.logaddexp(total, np.logaddexp.reduce(terms.reshape(block.size, -1)))
        return total - np.log(self.m)

    def closed_form_acvf(self, values: Floats, size: int) -> Floats:
        """Pass the base's autocovariances through the moving sums, forwards and backwards."""
        from sarfima.processes.covariance import Covariances

        reach = sum((terms - 1) * spacing for terms, spacing in self.moving_sums())
        length = (size - 1) * self.m + 1 + reach
        if length > MAX_CELLS // 10:
            raise ModelError(
                f"This takes {length:,} lags of the series before aggregation, past the limit "
                f"of {MAX_CELLS // 10:,}. Ask for fewer lags, or sum fewer values."
            )
        base = Covariances(self.base, length)(values)
        lags = np.r_[base[reach:0:-1], base].astype(np.longdouble)
        for terms, spacing in self.moving_sums() * 2:
            padded = np.r_[np.zeros(spacing), lags, np.zeros(-lags.size % spacing)]
            sums = padded.reshape(-1, spacing).cumsum(axis=0).ravel()[: lags.size + spacing]
            lags = sums[terms * spacing :] - sums[: sums.size - terms * spacing]
        return lags[:: self.m].astype(float)

    def closed_form_slopes(self, values: Floats, weights: Floats, directions: Floats) -> Floats:
        from sarfima.processes.covariance import by_differences

        acvf = partial(self.closed_form_acvf, size=weights.size)
        return by_differences(acvf, values, weights, directions)

    @property
    def shares_caches(self) -> bool:
        return self.base.shares_caches


def _is_whole(numbers: Floats) -> np.ndarray:
    return np.abs(numbers - np.round(numbers)) < 1e-9
