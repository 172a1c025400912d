"""Sudden shifts of a series' level, placed by least squares."""

from itertools import pairwise

import numpy as np

from sarfima.kernels.types import Floats

_MOST_STEPS = 24
STEP_PENALTY = 2.5  # times log n, for a step's size and its place


def likeliest_steps(values: Floats) -> list[int]:
    """Where the level steps, by binary segmentation: at least once, and as often as BIC allows
    under AR(1) errors."""
    n, places = values.size, list[int]()
    best, lowest = places, np.inf
    shortest = max(3, round(n**0.5 / 3))  # so that a few large values make no level of their own
    while len(places) < min(_MOST_STEPS, len(best) + 4):
        edges = [0, *places, n]
        gain, place = max(_split(values, *span, shortest) for span in pairwise(edges))
        if gain <= 0:
            break
        places = sorted([*places, place])
        for k in range(len(places) * (len(places) > 1)):
            start, end = ([0, *places, n])[k : k + 3 : 2]
            places[k] = _split(values, start, end, shortest)[1]
        rest = values - stepped(values, places)
        squares = float(rest @ rest) + 1e-300
        variance = squares * max(1 - (float(rest[1:] @ rest[:-1]) / squares) ** 2, 1e-6)
        if (score := n * np.log(variance) + STEP_PENALTY * np.log(n) * len(places)) < lowest:
            best, lowest = places, score
    return best


def stepped(values: Floats, places: list[int]) -> Floats:
    """The mean between each step and the next."""
    lengths = np.diff([0, *places, values.size])
    return np.repeat(np.add.reduceat(values, [0, *places]) / lengths, lengths)


def _split(values: Floats, start: int, end: int, shortest: int) -> tuple[float, int]:
    """The most that one step lowers the sum of squares, and the first place after it."""
    values, n = values[start:end], end - start
    if n < 2 * shortest:
        return 0.0, start
    before = np.arange(shortest, n - shortest + 1)
    sums = np.cumsum(values - values.mean())[shortest - 1 : n - shortest]
    gains = sums**2 * n / (before * (n - before))
    return float(gains.max()), start + int(before[gains.argmax()])
