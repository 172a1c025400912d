"""The region that a search moves in: free parameters as coordinates under linear constraints."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.coordinates import Layout, directions, to_values
from sarfima.kernels.types import Flags, Floats
from sarfima.models.base import Model
from sarfima.models.parts import (
    CANCELLING_START,
    PERSISTENT_START,
    MemoryRange,
    Parameter,
    Part,
    Polynomial,
    polynomial_table,
)
from sarfima.models.validation import check_values

# How far estimates of memory stay from an open bound. The variance is infinite at ½, so whatever
# needs autocovariances keeps further off.
SPECTRAL_MARGIN, COVARIANCE_MARGIN = 1e-5, 5e-4


class Space:
    """A model's free parameters. A wholly free part moves in its own coordinates, and a partly
    fixed one in its free values.

    Attributes:
        free: The place of each coordinate among the parameters.
        variance: σ² where it is fixed, and otherwise 0.
        constraints: Rows (a, b) for a · x ≤ b.
    """

    def __init__(self, model: Model, fixed: Mapping[str, float], margin: float) -> None:
        check_values(model, fixed)
        self.model, self.fixed, self.margin = model, dict(fixed), margin
        self.names, self.memory_ranges = model.shape_names, model.memory_ranges()
        self.template = np.array([fixed.get(name, 0.0) for name in self.names])
        self.free = np.array([i for i, n in enumerate(self.names) if n not in fixed], np.int64)
        self.variance = fixed.get("sigma", 0.0) ** 2
        self._whole: list[tuple[Part, slice]] = []
        self._partial: list[tuple[Part, slice]] = []
        for part, place in zip(model.parts(), model.part_places, strict=True):
            # A polynomial whose last terms are held at 0 is one of a lower order.
            while isinstance(part, Polynomial) and part.order and fixed.get(part.names[-1]) == 0:
                part, place = (
                    replace(part, order=part.order - 1),
                    slice(place.start, place.stop - 1),
                )
            held = [name in fixed for name in part.names]
            if not all(held):
                (self._partial if any(held) else self._whole).append((part, place))
        self._compiled = all(type(part) in (Parameter, Polynomial) for part in model.parts())
        self.constraints = self._constrain()

    @staticmethod
    def of(model: Model, fixed: Mapping[str, float], margin: float) -> "Space":
        """A space, shared between fits of equal models."""
        if model.shares_caches:
            return _shared_space(model, tuple(fixed.items()), margin)
        return Space(model, fixed, margin)

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.names, values, strict=True))

    def free_names(self, kind: str, period: int) -> list[str]:
        return [name for name in self.model.names_of(kind, period) if name not in self.fixed]

    def values(self, x: Floats) -> Floats:
        values = self.template.copy()
        values[self.free] = x
        if not self._compiled:
            for part, place in self._whole:
                values[place] = part.to_values(values[place])
        elif self.arma_terms:
            to_values(self.layout, np.array(x), values)
        return values

    def allows(self, values: Floats) -> bool:
        """Whether the partly fixed parts are valid, which no linear constraint ensures."""
        return not any(part.fault(values[place]) for part, place in self._partial)

    def coordinates(self, values: Floats) -> Floats:
        x = values.copy()
        for part, place in self._whole:
            x[place] = part.to_coordinates(values[place])
        return x[self.free]

    def directions(self, x: Floats) -> Floats:
        """The derivative of the parameters in each coordinate, a row each."""
        if self._compiled:
            return directions(self.layout, np.array(x), self.values(x))
        rows = [self.values(x + step) - self.values(x - step) for step in 1e-5 * np.eye(x.size)]
        return np.reshape(rows, (x.size, self.template.size)) / 2e-5

    def step_scales(self, x: Floats) -> Floats:
        """Factors up to 1 on a numerical step in each coordinate: small near an AR unit root."""
        return np.where(self._autoregressive, np.minimum(1e3 * (1 - np.abs(x)), 1.0), 1.0)

    def is_steep(self, x: Floats) -> np.ndarray:
        """For points in the last axis, whether an AR root lies near the unit circle."""
        return np.asarray((np.abs(x[..., self._autoregressive]) > 0.98).any(axis=-1))

    def off_unit_roots(self, x: Floats) -> Floats:
        """Points in the last axis, drawn in wherever an AR polynomial is at its bound."""
        if np.abs(x).max(initial=0) < 0.999:
            return x
        own = self.constraints[self.constraints[:, :-1][:, self._autoregressive].any(axis=1)]
        stuck = (x @ own[:, :-1].T > own[:, -1] - 1e-9).any(axis=-1, keepdims=True)
        return np.where(stuck & self._autoregressive, x.clip(-0.99, 0.99), x)

    @cached_property
    def arma_terms(self) -> int:
        """How many AR and MA coefficients are free."""
        names = self.model.names_of("ar") + self.model.names_of("ma")
        return sum(name not in self.fixed for name in names)

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        """Those that are wholly free."""
        return [part for part, _ in self._whole if isinstance(part, Polynomial)]

    @cached_property
    def _autoregressive(self) -> Flags:
        chosen = np.zeros(self.template.size, bool)
        for part, place in self._whole:
            chosen[place] = part.kind == "ar"
        return chosen[self.free]

    def starting_at(self, given: Mapping[str, float]) -> Floats:
        """The nearest feasible coordinates to some values, with the first start for the rest."""
        merged = self.named(self.values(self.few_starts[0])) | dict(given) | self.fixed
        values = np.array([merged[name] for name in self.names])
        for part, place in self._whole + self._partial:
            if fault := part.fault(values[place]):
                raise ModelError(f"In start: {fault}")
        return self.project(self.coordinates(values))

    def guessed_starts(self, usual: Floats, frequencies: Floats, periodogram: Floats) -> Floats:
        """The model's guesses from the data, each with the first two starts; or else those."""
        if not (guesses := self.model.guesses(frequencies, periodogram)):
            return usual
        points = [self.named(self.values(x)) for x in usual[:2]]
        return np.array([self.starting_at({**own, **guess}) for guess in guesses for own in points])

    @cached_property
    def free_ranges(self) -> list[tuple[MemoryRange, list[int]]]:
        """The memory ranges with something to estimate, and the places of their parameters."""
        free = [own for own in self.memory_ranges if not set(own.names) <= set(self.fixed)]
        return [(own, [self.names.index(name) for name in own.names]) for own in free]

    @cached_property
    def starts(self) -> Floats:
        """Feasible starts, a row each: every part's first, then every part's second, and so on."""
        offers = self._offers.items()
        counts = {period: max(len(choices) for _, choices in group) for period, group in offers}
        return self._starts_from({period: range(1, count) for period, count in counts.items()})

    @cached_property
    def few_starts(self) -> Floats:
        """For a rough search, only the two further modes that are common: an AR root near 1 in
        place of d, and one that an MA root nearly cancels."""
        kinds = {(p.period, p.kind) for p in self.polynomials}
        chosen = {s: [CANCELLING_START] for s, _ in kinds if {(s, "ar"), (s, "ma")} <= kinds}
        if (1, "ar") in kinds and self.free_names("memory", 1):
            chosen[1] = [PERSISTENT_START, *chosen.get(1, [])]
        return self._starts_from(dict(sorted(chosen.items())))

    @cached_property
    def _offers(self) -> dict[int, list[tuple[slice, list[Floats]]]]:
        """By period, the place and the starts of each wholly free part."""
        offers: dict[int, list[tuple[slice, list[Floats]]]] = {}
        for part, place in self._whole:
            offers.setdefault(part.period, []).append((place, part.starts()))
        return dict(sorted(offers.items()))

    @cached_property
    def _first_start(self) -> Floats:
        first = self.template.copy()
        for part, place in self._partial:
            first[place] = self._complete(part)
        for part, place in self._whole:
            first[place] = part.starts()[0]
        return first

    def _starts_from(self, chosen: Mapping[int, Iterable[int]]) -> Floats:
        """Polynomials of one period change together, and those of other periods hold still."""
        rows = [self._first_start]
        for period, numbers in chosen.items():
            for k in numbers:
                rows.append(self._first_start.copy())
                for place, choices in self._offers[period]:
                    rows[-1][place] = choices[k % len(choices)]
        distinct = dict.fromkeys(tuple(row[self.free]) for row in rows)
        projected = [self.project(np.array(row)) for row in distinct]
        return np.reshape(projected, (len(projected), self.free.size))

    @cached_property
    def occupied_poles(self) -> Floats:
        """The frequencies above zero where the density may be infinite or zero."""
        values = self.values(self.few_starts[0])
        values[self.free] += 1e-3 / np.pi  # So that no free orders cancel by chance.
        frequencies, orders = self.model.poles(values)
        return frequencies[(orders != 0) & (frequencies > 0)]

    @cached_property
    def layout(self) -> Layout:
        """The same space for the kernels, whose models have only numbers and polynomials."""
        whole, partial = (polynomial_table(parts) for parts in (self._whole, self._partial))
        return Layout(self.template, self.free, whole, partial, self.variance)

    def _constrain(self) -> Floats:
        limits: list[tuple[Floats, float, float]] = []
        unit = np.eye(self.template.size)
        for part, place in self._whole:
            limits += [(w @ unit[place], low, high) for w, low, high in part.coordinate_bounds()]
        for part, place in self._partial:
            limits += [(w @ unit[place], low, high) for w, low, high in part.linear_bounds()]
        for memory in self.memory_ranges:
            low = memory.low + self.margin if memory.floor is None else memory.floor
            row = unit[[self.names.index(name) for name in memory.names]].sum(axis=0)
            limits.append((row, low, memory.high - self.margin))
        tightest: dict[tuple[float, ...], float] = {}
        for row, low, high in limits:
            held, own = float(row @ self.template), tuple(row[self.free].tolist())
            for side, bound in ((own, high - held), (tuple(-a for a in own), held - low)):
                if any(side) and math.isfinite(bound):
                    tightest[side] = min(bound, tightest.get(side, math.inf))
        rows = [(*side, bound) for side, bound in tightest.items()]
        return np.array(rows, float).reshape(len(rows), self.free.size + 1)

    def project(self, x: Floats, constraints: Floats | None = None) -> Floats:
        """Step onto the most violated constraint until none is."""
        constraints = self.constraints if constraints is None else constraints
        sides, bounds = constraints[:, :-1], constraints[:, -1]
        for _ in range(2000):
            excess = sides @ x - bounds
            if excess.max(initial=0) <= 1e-13:
                return x
            side = sides[excess.argmax()]
            x = x - side * excess.max() / (side @ side)
        raise ModelError(
            f"With {self._describe_fixed()} fixed, no values of the other parameters give a "
            "stationary process in the model's region."
        )

    def _complete(self, part: Part) -> Floats:
        """Valid values for a partly fixed part: zeros if they serve, or else drawn at random."""
        low, high = np.transpose(part.bounds())
        draws = np.random.default_rng(0).uniform(low, high, (5000, low.size))
        for attempt, coordinates in enumerate(draws):
            values = part.to_values(coordinates) * (attempt > 0)
            values = np.array(
                [self.fixed.get(*pair) for pair in zip(part.names, values, strict=True)]
            )
            if not part.fault(values):
                return values
        raise ModelError(
            f"With {self._describe_fixed()} fixed, no stationary and invertible values were found "
            f"for {', '.join(name for name in part.names if name not in self.fixed)}."
        )

    def _describe_fixed(self) -> str:
        return ", ".join(f"{name} = {value:g}" for name, value in self.fixed.items())


@lru_cache(maxsize=2048)
def _shared_space(model: Model, fixed: tuple[tuple[str, float], ...], margin: float) -> Space:
    return Space(model, dict(fixed), margin)
