"""What the SARFIMA model and its aggregates share: seasons, differences and seasonal poles."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import combinations, product
from typing import Any, Self

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels import density
from sarfima.kernels.angles import circle_points, log_sines
from sarfima.kernels.types import Floats, Integers
from sarfima.models.base import Grid, Model
from sarfima.models.parts import MemoryRange, Parameter, Part, Polynomial, polynomial_table
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_DIFFERENCES, MAX_ORDER, MAX_PERIOD

_MOST_SEASONS = 12


def _difference_orders(name: str, orders: object) -> int | tuple[int, ...]:
    """One order, or the sorted orders to search."""
    if isinstance(orders, (int, str)) or not isinstance(orders, Iterable):
        return whole_number(name, orders, 0, MAX_DIFFERENCES)
    checked = sorted({whole_number(name, order, 0, MAX_DIFFERENCES) for order in orders})
    if not checked:
        raise ModelError(f"{name} is an empty range. Give a number, or a range such as range(3).")
    return checked[0] if len(checked) == 1 else tuple(checked)


def _choices(orders: int | Sequence[int]) -> Sequence[int]:
    return (orders,) if isinstance(orders, int) else orders


def _settled(name: str, orders: int | Sequence[int]) -> int:
    if not isinstance(orders, int):
        raise ModelError(f"{name} is a range, which only a fit can search. Give it one value.")
    return orders


@dataclass(frozen=True)
class Season:
    """A period with its own memory D, AR order P, MA order Q and integer difference R.

    R may be a range, which a fit searches.
    """

    period: int
    P: int = 0
    Q: int = 0
    R: int | Sequence[int] = 0

    def __post_init__(self) -> None:
        vars(self).update(
            period=whole_number("A season's period", self.period, 2, MAX_PERIOD),
            P=whole_number("P", self.P, 0, MAX_ORDER),
            Q=whole_number("Q", self.Q, 0, MAX_ORDER),
            R=_difference_orders("R", self.R),
        )


class CompiledGrid(Grid):
    """A density that the kernels evaluate, with analytic scores."""

    terms: density.Terms

    def __init__(self, model: Model, terms: density.Terms, node_tables: Floats | None) -> None:
        super().__init__(model, terms.frequencies)
        self.terms, self.node_tables = terms, node_tables

    def log_density(self, values: Floats) -> Floats:
        return self.with_scores(values)[0]

    def with_scores(self, values: Floats) -> tuple[Floats, Floats]:
        result = np.empty(self.frequencies.size)
        scores = np.empty((values.size, result.size))
        density.log_density(self.terms, self.node_tables, np.array(values), result, scores)
        return result, scores


@lru_cache(maxsize=256)
def _parts_of(memory: tuple[str, ...], p: int, q: int, *seasons: Season) -> tuple[Part, ...]:
    polynomials = [Polynomial("ar", p), Polynomial("ma", q)]
    for s in seasons:
        polynomials += [Polynomial("ar", s.P, s.period), Polynomial("ma", s.Q, s.period)]
    periods = zip(memory, [1, *(season.period for season in seasons)], strict=False)
    return (*(Parameter(name, kind="memory", period=s) for name, s in periods), *polynomials)


@dataclass(frozen=True, kw_only=True)
class SeasonalModel(Model):
    """Memory d and an ARMA(p, q) part, times any number of seasonal factors.

    Args:
        p, q: The orders of the regular AR and MA polynomials.
        r: The order of the regular integer difference, or a range of orders to search.
        seasons: Periods, or `Season` objects for those with ARMA terms or differences.
        differenced: The series is already stationary, so r only shapes the density.
        long_memory: Keep estimates to the region of Chan and Tsai (2012, §4), where d + ΣD and
            each D are at least 0. Otherwise they may be negative.
    """

    p: int = 0
    q: int = 0
    r: int | Sequence[int] = 0
    seasons: Sequence[int | Season] = ()
    differenced: bool = False
    long_memory: bool = False

    has_linear_poles = True

    def __post_init__(self) -> None:
        given = self.seasons if self.seasons is not None else ()
        if isinstance(given, str) or not isinstance(given, Iterable):
            given = (given,)
        seasons = [season if isinstance(season, Season) else Season(season) for season in given]
        seasons.sort(key=lambda season: season.period)
        whole_number("The number of seasons", len(seasons), 0, _MOST_SEASONS)
        if len({season.period for season in seasons}) < len(seasons):
            raise ModelError("Two seasons have the same period. Give each period once.")
        vars(self).update(
            p=whole_number("p", self.p, 0, MAX_ORDER),
            q=whole_number("q", self.q, 0, MAX_ORDER),
            r=_difference_orders("r", self.r),
            seasons=tuple(seasons),
            differenced=bool(self.differenced),
            long_memory=bool(self.long_memory),
        )

    def __str__(self) -> str:
        def memory(symbol: str, orders: int | Sequence[int]) -> str:
            whole = "|".join(map(str, _choices(orders)))
            if not self.memory_names:
                return whole
            return symbol if whole == "0" else f"{whole}+{symbol}"

        seasons = [f"({s.P},{memory('D', s.R)},{s.Q})[{s.period}]" for s in self.season_terms]
        return f"{type(self).__name__}({self.p},{memory('d', self.r)},{self.q}){''.join(seasons)}"

    @property
    def differences(self) -> dict[int, int]:
        return dict(self._differences)

    def parts(self) -> Sequence[Part]:
        return self._parts

    def memory_ranges(self) -> Sequence[MemoryRange]:
        """One range for each set of periods that share a pole, since their orders add."""
        if not self.memory_names:
            return ()
        floor = 0.0 if self.long_memory else None
        periods = self.factor_periods[1:]
        sets: set[tuple[int, ...]] = {(period,) for period in periods}
        for size in range(1, len(periods) + 1):
            for chosen in combinations(periods, size):
                if (shared := math.gcd(*chosen)) > 1:
                    sets.add(tuple(period for period in periods if period % shared == 0))
        ranges = [MemoryRange(self.memory_names, floor=floor, remedy="a difference more (r)")]
        for group in sorted(sets):
            names = tuple(f"D.{period}" for period in group)
            remedy = f"seasonal means, or a difference more at period {group[-1]} (R)"
            ranges.append(MemoryRange(names, floor=floor, remedy=remedy))
        return ranges

    def poles(self, values: Floats) -> tuple[Floats, Floats]:
        if not self.memory_names:
            return np.empty(0), np.empty(0)
        frequencies, membership = self._pole_table
        return frequencies, values[: len(self.factor_periods)] @ membership

    def log_density(self, values: Floats, frequencies: Floats) -> Floats:
        return self._compiled(np.array(frequencies, float)).log_density(np.array(values, float))

    def density_on_grid(self, frequencies: Floats) -> Grid:
        return self._compiled(frequencies)

    @abstractmethod
    def _compiled(self, frequencies: Floats) -> CompiledGrid: ...

    def _grid(
        self,
        frequencies: Floats,
        base: Floats,
        offset: Floats,
        sine_factor: float,
        slowing: int = 1,
        node_tables: Floats | None = None,
        **aliasing: Any,
    ) -> CompiledGrid:
        """The kernel's terms, given d's multiplier `base` and the constant part `offset`.

        A season contributes |sine_factor · sin(period · ω / 2)|^(−2D), and the regular polynomials
        are taken at ω / slowing.
        """
        periods = self.factor_periods[1 : len(self.memory_names)]
        seasonal = [log_sines(frequencies, float(s), sine_factor, -2.0) for s in periods]
        memory = np.array([base, *seasonal]) if seasonal else base[None][: len(self.memory_names)]
        table = self._polynomials
        seasons = set(table[:, -1].tolist())
        circle = np.empty((max(seasons, default=-1) + 1, 2, frequencies.size))
        for season in seasons:
            period = float(self.factor_periods[season] if season else 1 / slowing)
            circle_points(frequencies, period, circle[season, 0], circle[season, 1])
        unaliased: dict[str, Any] = {
            "aliasing": density.NO_ALIASES,
            "aliased_polynomials": 0,
            "integration": 0.0,
            "truncation": 0,
        }
        terms = density.Terms(frequencies, offset, memory, circle, table, **(unaliased | aliasing))
        return CompiledGrid(self, terms, node_tables)

    def difference_candidates(self) -> Sequence[Self]:
        orders = [self.r, *(season.R for season in self.season_terms)]
        if tuple not in map(type, orders):
            return (self,)
        return [
            replace(
                self,
                r=r,
                seasons=[replace(s, R=R) for s, R in zip(self.season_terms, rest, strict=True)],
            )
            for r, *rest in product(*map(_choices, orders))
        ]

    def difference_orders(self) -> dict[str, int]:
        seasonal = {f"R.{s.period}": _settled("R", s.R) for s in self.season_terms}
        return {"r": _settled("r", self.r), **seasonal}

    @cached_property
    def season_terms(self) -> list[Season]:
        return [season for season in self.seasons if isinstance(season, Season)]

    @cached_property
    def factor_periods(self) -> list[int]:
        return [1, *(season.period for season in self.season_terms)]

    @cached_property
    def memory_names(self) -> tuple[str, ...]:
        """The first parameters: d, and each season's D."""
        return ("d", *(f"D.{period}" for period in self.factor_periods[1:]))

    @cached_property
    def _differences(self) -> dict[int, int]:
        orders = dict(zip(self.factor_periods, self.difference_orders().values(), strict=True))
        return {} if self.differenced else {s: order for s, order in orders.items() if order}

    @cached_property
    def _parts(self) -> tuple[Part, ...]:
        return _parts_of(self.memory_names, self.p, self.q, *self.season_terms)

    @cached_property
    def _polynomials(self) -> Integers:
        return polynomial_table(
            zip(self._parts, self.part_places[: len(self._parts)], strict=True), self.factor_periods
        )

    @cached_property
    def _pole_table(self) -> tuple[Floats, Floats]:
        """The poles, and which memory parameters meet at each."""
        # Division rounds correctly, so equal fractions give equal floats.
        cycles = [np.arange(period // 2 + 1) / period for period in self.factor_periods]
        distinct = np.unique(np.concatenate(cycles))
        return 2 * np.pi * distinct, np.array([np.isin(distinct, own) for own in cycles], float)
