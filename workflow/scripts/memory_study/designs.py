"""Series with long memory, series that imitate it, and the conditions under which they are seen."""

from typing import NamedTuple

import numpy as np
from scipy import signal, special

PERIOD = 12
_BURN_IN = 10  # lengths, since long memory forgets its start slowly


class Design(NamedTuple):
    title: str
    d: float = 0.0
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    level: str | None = None


DESIGNS = {
    "noise": Design("Noise"),
    "ar-0.3": Design("AR(1), 0.3", ar=(0.3,)),
    "ar-0.6": Design("AR(1), 0.6", ar=(0.6,)),
    "ar-0.9": Design("AR(1), 0.9", ar=(0.9,)),
    "ar-2": Design("AR(2), 0.5, 0.2", ar=(0.5, 0.2)),
    "ma": Design("MA(1), 0.5", ma=(0.5,)),
    "shift": Design("One shift", level="shift"),
    "shifts": Design("Random shifts", level="shifts"),
    "trend": Design("Trend", level="trend"),
    "walk": Design("Random walk", d=1.0),
    "near": Design("ARMA(1,1), 0.82, −0.55", ar=(0.82,), ma=(-0.55,)),
    "long": Design("ARFIMA(0, 0.3, 0)", d=0.3),
}


def simulate(design: Design, condition: str, n: int, rng: np.random.Generator) -> np.ndarray:
    size = n * (_BURN_IN if design.d % 1 else 2)
    values = signal.lfilter(
        [1, *design.ma], [1, *-np.array(design.ar)], _shocks(condition, size, rng)
    )
    if design.d:
        lags = np.arange(size)
        values = signal.fftconvolve(values, special.binom(lags + design.d - 1, lags))[:size]
    values = values[-n:] + _level(design.level, n, rng)
    if condition == "seasons":
        times = np.arange(n)
        values += (
            2 * np.sin(2 * np.pi * times / PERIOD) + rng.standard_normal(PERIOD)[times % PERIOD]
        )
    if condition == "gaps":
        start = rng.integers(n // 10, 8 * n // 10)
        values[rng.random(n) < 0.1] = values[start : start + n // 20] = np.nan
    return values


def _shocks(condition: str, size: int, rng: np.random.Generator) -> np.ndarray:
    """Of variance 1."""
    if condition == "student":
        return rng.standard_t(5, size) * np.sqrt(3 / 5)
    shocks = rng.standard_normal(size).tolist()
    if condition == "garch":
        variance = 1.0
        for t in range(size):
            shocks[t] *= variance**0.5
            variance = 0.05 + 0.1 * shocks[t] ** 2 + 0.85 * variance
    return np.array(shocks)


def _level(kind: str | None, n: int, rng: np.random.Generator) -> np.ndarray:
    times = np.arange(n) / n
    if kind == "shift":
        return 1.0 * (times > rng.uniform(0.2, 0.8))
    if kind == "shifts":
        return np.cumsum((rng.random(n) < 10 / n) * rng.standard_normal(n))
    return 2 * times * (kind == "trend")
