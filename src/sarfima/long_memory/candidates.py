"""Candidate models of a series' spectrum, each fitted by Whittle's likelihood and scored by BIC."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from scipy import fft, linalg

from sarfima.kernels.candidates import CandidateProblem, fit_candidate
from sarfima.kernels.types import Floats, Integers
from sarfima.preprocessing.outliers import stepped

_ORDERS = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (2, 1), (1, 2), (3, 0), (2, 2)]
_SEASONAL_SHAPES = [
    (1, False, 0),
    (0, False, 1),
    (1, False, 1),
    (0, True, 0),
    (1, True, 0),
    (0, True, 1),
]
_AR, _MA = -1, 1
# An MA root past this all but cancels a difference: the level then wanders behind the noise.
_CANCELLING, _SEASONAL_CANCELLING = 0.87, 0.7
_NEAR_UNIT_ROOT = 0.95  # Past this, one is all but a difference itself.
_LOWEST, _HIGHEST = -2.0, 3.0
PRIOR_SD = 0.25  # how far d usually lies from a whole number that fits as well
_TRANSIENTS = (1.5, 8)  # steps
_OUT_OF_REACH = 15.0  # of BIC
STEP_PENALTY = 2.5  # times log n, for a step's size and its place


class Seasonal(NamedTuple):
    """A season's dynamics: a factor in B^s, whose D adds to the order at frequency zero.

    A `local` one is level below half the season's frequency. It serves for a pattern that changes
    slowly, which says nothing of the series' long run.
    """

    period: int
    P: int
    memory: bool
    Q: int
    local: bool


@dataclass(frozen=True)
class Specification:
    p: int
    q: int
    d: int | None  # None where it is estimated
    level: Literal["line", "steps", "wandering"] = "line"
    seasons: tuple[Seasonal, ...] = ()

    @property
    def estimates_order(self) -> bool:
        return self.d is None or any(season.memory and not season.local for season in self.seasons)

    def __str__(self) -> str:
        name = {None: "ARFIMA({},d,{})", 0: "ARMA({},{})"}.get(self.d, f"ARIMA({{}},{self.d},{{}})")
        parts = [name.format(self.p, self.q)]
        for period, ar, memory, ma, local in self.seasons:
            terms = f"×({ar},{'D' if memory else 0},{ma})[{period}]"
            parts.append(f" + changing season [{period}]" if local else terms)
        level = {"line": "", "steps": " + steps", "wandering": " + wandering level"}[self.level]
        return "".join(parts) + level


class Candidate(NamedTuple):
    spec: Specification
    x: Floats
    deviance: float  # −2 log likelihood, with the cost of any steps
    bic: float
    order: float  # the whole order at frequency zero, behind any steps or wandering level
    se: float
    density: Floats
    ratios: Floats
    parent: "Candidate | None"  # the same specification with d held, from which the search began


class Band:
    """The lowest `count` Fourier frequencies of a series, less those of sinusoids taken out of it.

    A series too steep for its periodogram is transformed after `differences`, which are then
    divided out. `weight` is the effective sample size, as a share of the length.
    """

    def __init__(
        self,
        values: Floats,
        count: int,
        excluded_frequencies: Floats,
        steps: list[int],
        weight: float,
        differences: int = 0,
    ) -> None:
        changes = np.diff(values, differences)
        self.size, self.steps, self.weight = changes.size, steps, weight
        self.differences = differences
        ordinates = np.arange(1, min(count, (self.size - 1) // 2) + 1)
        self.ordinates: Integers = np.setdiff1d(
            ordinates, (excluded_frequencies * self.size).round()
        )
        self.frequencies: Floats = self.ordinates.astype(float) * (2 * np.pi / self.size)
        self.pole = -2 * np.log(2 * np.sin(self.frequencies / 2))
        level = np.diff(stepped(values, steps), differences)
        # A periodogram joins the series' ends. A line takes up the jump of a walk, and transients
        # that of a stationary series.
        times = np.arange(self.size)
        transients = [
            np.exp(-np.minimum(times / span, 99)) for span in _TRANSIENTS if 10 * span < self.size
        ]
        self.unknown = 1 + len(transients)
        columns = np.array([changes, times / self.size, *transients, level])
        transforms = fft.rfft(columns)[:, self.ordinates] * np.exp(differences * self.pole / 2)
        transforms /= np.sqrt(2 * np.pi * self.size)
        self.transforms = np.ascontiguousarray(np.hstack([transforms.real, transforms.imag]))
        self.power = np.abs(transforms[0]) ** 2
        self.penalty = math.log(2 * ordinates.size * weight + 2)
        # Short memory fades well within the record. Slower roots would only imitate a walk.
        self.slowest = round(max(0.95, 1 - 10 / self.size), 6)
        self._waves: dict[tuple[Seasonal, ...], tuple[Floats, Floats]] = {}

    def fit(
        self, spec: Specification, start: Floats | None = None, parent: Candidate | None = None
    ) -> Candidate:
        rows, loadings = self._memory_rows(spec)
        wandering = spec.level == "wandering"
        integrated = bool((parent.spec if parent else spec).d)
        table, constraints, first = _layout(spec, self.slowest, integrated, self.size)
        if spec.seasons not in self._waves:
            angles = np.array([self.frequencies, *map(self._angles, spec.seasons)])
            self._waves[spec.seasons] = np.cos(angles), np.sin(angles)
        m, x = self.ordinates.size, (first if start is None else start).copy()
        problem = CandidateProblem(
            self.transforms[: 1 + self.unknown + (spec.level == "steps")],
            self.unknown,
            self.pole * ((spec.d or 0) + wandering),
            rows,
            table,
            *self._waves[spec.seasons],
            self.weight,
            log_shape=np.empty(m),
            scale=np.empty(1),
            ratios=np.empty(m),
        )
        information = np.zeros((x.size, x.size))
        deviance = 2 * fit_candidate(problem, x, information, constraints)
        if spec.level == "steps":
            deviance += STEP_PENALTY * math.log(self.size) * len(self.steps)
        order, se = (spec.d or 0) + float(loadings @ x[: loadings.size]), 0.0
        if loadings.any():
            # The unit added to the information stands for the parameters' bounded ranges.
            loadings = np.r_[loadings, np.zeros(x.size - loadings.size)]
            se = math.sqrt(abs(loadings @ np.linalg.solve(information + np.eye(x.size), loadings)))
        bic = deviance + self.penalty * x.size
        if order < 0 and (spec.p or spec.level == "steps"):
            # A negative d under a slow AR root is another way to write d + 1, and beside
            # steps it is the dip that fitting them leaves.
            bic += (order / PRIOR_SD) ** 2
        bic = bic if math.isfinite(deviance) else math.inf
        density = problem.scale * np.exp(problem.log_shape)
        return Candidate(spec, x, deviance, bic, order, se, density, problem.ratios, parent)

    def power_of_steps(self) -> Floats:
        """The multiple of 1 / λ² that the steps add to the periodogram, on average."""
        shape = np.exp(self.pole)
        return shape * np.mean((self.transforms[-1].reshape(2, -1) ** 2).sum(axis=0) / shape)

    def _angles(self, season: Seasonal) -> Floats:
        return np.maximum(season.period * self.frequencies, np.pi * season.local)

    def _memory_rows(self, spec: Specification) -> tuple[Floats, Floats]:
        """Each memory parameter's term in the log spectrum, and its part in the whole order."""
        rows, loadings = ([self.pole], [1.0]) if spec.d is None else ([], [])
        for season in spec.seasons:
            if season.memory:
                # Within an ordinate of a pole, the periodogram stops rising.
                sines = np.abs(np.sin(self._angles(season) / 2))
                rows.append(-2 * np.log(2 * sines.clip(np.sin(np.pi * season.period / self.size))))
                loadings.append(float(not season.local))
        return np.array(rows).reshape(len(rows), self.pole.size), np.array(loadings)

    def freed(self, held: Candidate) -> Candidate:
        return self.fit(replace(held.spec, d=None), np.r_[held.spec.d or 0, held.x], held)


@cache
def _layout(
    spec: Specification, slowest: float, integrated: bool, size: int
) -> tuple[Integers, Floats, Floats]:
    """The table of polynomials, its constraints A x ≤ b as rows (A, b), and a start."""
    seasonal = sum(season.memory for season in spec.seasons)
    ranges = [(_LOWEST, _HIGHEST)] * (spec.d is None) + [(-0.5, 2.0)] * seasonal
    blocks = [np.array([[-1, -low], [1, high]]) for low, high in ranges]
    start, table = [0.0] * len(ranges), []
    factors = [
        (spec.p, _AR, 0, slowest),
        (spec.q, _MA, 0, _CANCELLING if integrated else _NEAR_UNIT_ROOT),
    ]
    for place, season in enumerate(spec.seasons, 1):
        limit = 0.99 if season.local else max(0.8, 1 - 10 * season.period / size)
        cancelling = _SEASONAL_CANCELLING if season.memory and not season.local else 0.98
        factors += [(season.P, _AR, place, limit), (season.Q, _MA, place, cancelling)]
    for order, sign, place, root in factors:
        if order:
            table.append((len(start), order, sign, place))
            start += [0.0] * order
            # No real root is slower than `root`. Past order 2, any other may lie anywhere.
            rows = [[*root ** -np.arange(1.0, order + 1), 1]]
            if order == 1:
                rows += [[-1, 0.999]]
            if order == 2:
                rows += [[-1, 1, 0.998], [0, -1, 0.998], [1, 0, 2 * root]]
            blocks.append(np.array(rows) * np.r_[[-sign] * order, 1])
    if spec.level == "wandering":
        table.append((len(start), 1, _MA, 0))
        start.append(-max(0.9, 1 - 20 / size))
        blocks.append(np.array([[1, -_CANCELLING], [-1, max(0.95, 1 - 2 / size)]]))
    if not blocks:
        return np.empty((0, 4), np.int64), np.empty((0, 1)), np.empty(0)
    matrix = linalg.block_diag(*(block[:, :-1] for block in blocks))
    constraints = np.c_[matrix, np.concatenate([block[:, -1] for block in blocks])]
    return np.array(table, np.int64).reshape(-1, 4), constraints, np.array(start)


def fit_candidates(band: Band, periods: Sequence[float], lags: int) -> list[Candidate]:
    """The fitted candidates, the best first. `lags` is the order of one long autoregression."""
    candidates: list[Candidate] = []
    for seasons in _seasonal_specifications(band, periods):
        for p, q in _ORDERS + [(lags, 0)] * (lags > 3):
            if 4 * (p + q) <= band.ordinates.size:
                candidates += _family(band, Specification(p, q, 0, seasons=seasons))
    return sorted(candidates, key=lambda candidate: candidate.bic)


def _family(band: Band, plain: Specification) -> Iterator[Candidate]:
    """One ARMA specification with each kind of level, and with d held at whole numbers and free."""
    specs = [replace(plain, d=d) for d in range(2 + band.differences)]
    if plain.p + plain.q < 4 or not plain.q:
        specs += [replace(plain, level="wandering")]
        specs += [replace(plain, level="steps")] * bool(band.steps)
    for spec in specs:
        yield (held := band.fit(spec))
        yield band.freed(held)
    if plain.p:  # The mode in which d, not the AR polynomial, carries the persistence.
        yield band.fit(replace(plain, d=None))


def _seasonal_specifications(band: Band, periods: Sequence[float]) -> list[tuple[Seasonal, ...]]:
    """The best dynamics for each season in turn, and the alternatives that come near them."""

    def score(seasons: tuple[Seasonal, ...]) -> float:
        specs = [
            Specification(p, q, d, seasons=seasons) for p, q in [(0, 0), (1, 1)] for d in (0, None)
        ]
        return min(band.fit(spec).bic for spec in specs)

    best: tuple[Seasonal, ...] = ()
    scores: dict[tuple[Seasonal, ...], float] = {}
    for period in map(round, periods):
        # Past the band, or with too few cycles, a season's dynamics cannot be seen.
        if band.size < 6 * period or band.frequencies[-1] < np.pi / period:
            continue
        terms = [
            Seasonal(period, *shape, local) for local in (False, True) for shape in _SEASONAL_SHAPES
        ]
        options = [best, *((*best, term) for term in terms)]
        tried = {seasons: score(seasons) for seasons in options}
        if (winner := min(tried, key=lambda seasons: tried[seasons])) != best:
            best, scores = winner, tried
    # The best of each kind, since the kinds disagree about the order at frequency zero.
    kinds: dict[str, tuple[Seasonal, ...]] = {}
    for seasons in sorted(scores, key=lambda seasons: scores[seasons]):
        if scores[seasons] < scores[best] + _OUT_OF_REACH:
            last = seasons[-1] if len(seasons) == len(best) else None
            kind = "local" if last and last.local else "memory" if last and last.memory else "short"
            kinds.setdefault(kind, seasons)
    return list(kinds.values()) or [()]
