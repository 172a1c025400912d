"""The deterministic part of a series: trend, seasonal means and regressors."""

import math
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from sarfima.errors import DataError, ModelError
from sarfima.estimation.regressors import Coding
from sarfima.kernels.angles import circle_points
from sarfima.kernels.types import Floats
from sarfima.processes.filters import difference, lags_lost
from sarfima.processes.gaps import check_cells
from sarfima.series.arguments import finite_number, one_of, whole_number
from sarfima.series.clock import Clock
from sarfima.series.gaps import interpolated
from sarfima.series.limits import MAX_PERIOD

TRENDS = {"n": (), "c": ("const",), "ct": ("const", "trend")}


class Event(NamedTuple):
    """An "outlier" at one time, or a "shift" of the level from that time on."""

    kind: str
    time: int  # counted as the design's origin is
    label: str

    @property
    def name(self) -> str:
        return f"{self.kind}.{self.label}"


@dataclass(frozen=True)
class Design:
    """Which regressors a fit has.

    Attributes:
        seasonal_means: Pairs of a period and its number of harmonics.
        differences: The model's. They apply to every regressor but the trend.
        origin: The time of the series' first value, which sets the trend's and seasons' phase.
        clock: The local clock, if the seasonal means follow it.
    """

    trend: str
    seasonal_means: tuple[tuple[float, int], ...]
    coding: Coding
    differences: Mapping[int, int]
    origin: int = 0
    events: tuple[Event, ...] = ()
    clock: Clock | None = None

    @property
    def exog_names(self) -> tuple[str, ...]:
        return self.coding.names

    @cached_property
    def fourier_terms(self) -> list[tuple[str, float]]:
        """Names and cycles per step. A term that periods share counts once, and one that the
        seasonal differences remove not at all."""
        terms, seen = [], set()
        for period, harmonics in self.seasonal_means:
            for k in range(1, harmonics + 1):
                cycles = k / period
                removed = any(abs(cycles * s - round(cycles * s)) < 1e-9 for s in self.differences)
                if not removed and round(cycles, 12) not in seen:
                    seen.add(round(cycles, 12))
                    kinds = ("cos",) if 2 * k == period else ("cos", "sin")
                    terms += [(f"{kind}.{period:g}.{k}", cycles) for kind in kinds]
        return terms

    @property
    def frequencies(self) -> Floats:
        return np.array([2 * np.pi * cycles for _, cycles in self.fourier_terms])

    @property
    def cycle(self) -> int:
        """The common period of the Fourier terms; longer than any series if they have none."""
        if self.clock is not None:
            return sys.maxsize
        return math.lcm(*(float(period).as_integer_ratio()[0] for period, _ in self.seasonal_means))

    def plain_fourier_terms(self, fixed: Mapping[str, float]) -> int:
        """The number of Fourier terms if all are free and true sinusoids in time, or else 0."""
        plain = self.clock is None and all(name not in fixed for name, _ in self.fourier_terms)
        return len(self.fourier_terms) * plain

    @cached_property
    def names(self) -> tuple[str, ...]:
        events, fourier_terms = (
            (event.name for event in self.events),
            (name for name, _ in self.fourier_terms),
        )
        return (*TRENDS[self.trend], *self.exog_names, *events, *fourier_terms)

    def rows(self, first: int, stop: int, exog: Floats) -> Floats:
        """The regressors, a row each, for the differences of the values from `first` to `stop`."""
        check_cells(stop - first, len(self.names), "regressors")
        lost = lags_lost(self.differences)
        trends = len(TRENDS[self.trend])
        rows = np.empty((len(self.names), stop - first - lost))
        rows[:trends] = 1.0
        if trends == 2:
            rows[1] = np.arange(first + lost, stop) + self.origin + 1
        if len(self.names) > trends:
            positions, fourier_terms = (
                np.arange(first, stop),
                len(self.names) - len(self.fourier_terms),
            )
            others = np.vstack([_known(exog)[:, first:stop], self.event_rows(positions)])
            rows[trends:fourier_terms] = difference(others, self.differences)
            cycle = min(self.cycle, rows.shape[1])
            once = self._each_fourier_term(positions[: cycle + lost])
            for row, wave in zip(rows[fourier_terms:], once, strict=True):
                row[:cycle] = difference(wave, self.differences)
            if 0 < cycle < rows.shape[1]:
                phases = np.arange(rows.shape[1]) % cycle
                rows[fourier_terms:, :cycle].copy().take(
                    phases, axis=1, out=rows[fourier_terms:], mode="clip"
                )
        return rows

    def event_rows(self, positions: np.ndarray) -> Floats:
        times = positions + self.origin
        rows = [times >= e.time if e.kind == "shift" else times == e.time for e in self.events]
        return np.array(rows, float).reshape(len(rows), positions.size)

    def fourier_rows(self, positions: np.ndarray) -> Floats:
        return np.array(list(self._each_fourier_term(positions))).reshape(
            len(self.fourier_terms), positions.size
        )

    def _each_fourier_term(self, positions: np.ndarray) -> Iterator[Floats]:
        times = positions + float(self.origin)
        if self.clock is not None and self.fourier_terms:
            times += self.clock.lead(times)
        for name, cycles in self.fourier_terms:
            if name.startswith("cos"):  # Its sine, if it has one, comes next.
                cos, sin = np.empty(times.size), np.empty(times.size)
                circle_points(times, 2 * np.pi * cycles, cos, sin)
            yield cos if name.startswith("cos") else sin


@cache
def trend_design(trend: str) -> Design:
    """The usual design, shared so that its names are worked out once."""
    return Design(trend, (), Coding(), {})


def _known(exog: Floats) -> Floats:
    """Where the series is missing a regressor may be too. Only a filled value depends on it."""
    return np.array([interpolated(row) for row in exog]) if np.isnan(exog).any() else exog


def check_trend(trend: object) -> str:
    return one_of("trend", "n" if trend is None else trend, TRENDS)


def check_seasonal_means(given: object, length: int) -> tuple[tuple[float, int], ...]:
    """Pairs of a period and its harmonics, from a period, several, or a mapping."""
    if given is None:
        return ()
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    pairs = []
    for key in given:
        period = finite_number("A period of seasonal_means", key)
        if not 2 <= period <= MAX_PERIOD:
            raise ModelError(f"A period must lie from 2 to {MAX_PERIOD:,}, not {period:g}.")
        if period > length:
            raise DataError(f"The series is too short for seasonal means of period {period:g}.")
        harmonics = given[key] if isinstance(given, Mapping) else None
        most = int(period // 2)
        count = most if harmonics is None else whole_number("harmonics", harmonics, 1, most)
        pairs.append((period, count))
    return tuple(sorted(pairs))
