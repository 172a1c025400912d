"""Integration over (0, π) of functions with poles, on panels that are cut where needed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial import legendre

from sarfima.errors import ModelError
from sarfima.kernels.types import Flags, Floats, Integers

_ORDER = 32
_ROOTS, _DOUBLE_WEIGHTS = legendre.leggauss(_ORDER)
NODES, WEIGHTS = (_ROOTS + 1) / 2, _DOUBLE_WEIGHTS / 2
# From values at the nodes to Legendre coefficients, a row a degree.
_ANALYSIS = (
    (2 * np.arange(_ORDER)[:, None] + 1) * legendre.legvander(_ROOTS, _ORDER - 1).T * WEIGHTS
)
RULE = np.vstack([np.log(NODES), WEIGHTS, _ANALYSIS])  # as `kernels.quadrature_weights` takes it
_MOST_CUTS = 40
_SHORTEST = 1e-11
_ROUNDING = 3e-14
_UNRESOLVED = 1e-7  # of the integral, in a panel that short


@dataclass(frozen=True)
class Panels:
    """Intervals from `anchor` to `anchor + length`. Where `pole` ≥ 0, that pole is the anchor."""

    anchor: Floats
    length: Floats
    pole: Integers

    @classmethod
    def between(cls, poles: Floats, longest: float) -> Self:
        """Cover each interval between sorted poles from both its ends."""
        halves = np.diff(poles) / 2
        spans = np.r_[halves, -halves]
        owners = np.r_[np.arange(halves.size), np.arange(halves.size) + 1]
        counts = np.ceil(np.abs(spans) / longest).astype(int).clip(1)
        place = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        length, owners = np.repeat(spans / counts, counts), np.repeat(owners, counts)
        return cls(poles[owners] + place * length, length, np.where(place == 0, owners, -1))

    def __getitem__(self, chosen: Flags) -> Self:
        return type(self)(self.anchor[chosen], self.length[chosen], self.pole[chosen])

    def __add__(self, other: Self) -> Self:
        return type(self)(
            *map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def cut(self) -> Self:
        """Halve each panel; one at a pole keeps a quarter, since the pole slows its neighbour."""
        near = self.length * np.where(self.pole >= 0, 0.25, 0.5)
        far = type(self)(self.anchor + near, self.length - near, np.full(near.size, -1))
        return type(self)(self.anchor, near, self.pole) + far

    def graded(self, levels: int) -> Self:
        """Cut a single panel geometrically toward its pole."""
        edges = self.length[0] * np.r_[0, 0.2 ** np.arange(levels, -1, -1)]
        pole = np.r_[self.pole, np.full(levels, -1)]
        return type(self)(self.anchor[0] + edges[:-1], np.diff(edges), pole)

    def nodes(self, positions: Floats = NODES) -> Floats:
        return (self.anchor[:, None] + self.length[:, None] * positions).ravel()


def with_ends(frequencies: Floats, orders: Floats) -> tuple[Floats, Floats]:
    """Sorted poles, with 0 and π among them at order 0 if they were not."""
    ranking = np.argsort(frequencies)
    frequencies, orders = frequencies[ranking], orders[ranking]
    if not frequencies.size or frequencies[0] > 0:
        frequencies, orders = np.r_[0.0, frequencies], np.r_[0.0, orders]
    if frequencies[-1] < np.pi - 1e-9:
        frequencies, orders = np.r_[frequencies, np.pi], np.r_[orders, 0.0]
    return frequencies, orders


def refine(panels: Panels, integrand: Callable[[Panels], Floats], tolerance: float) -> list[Flags]:
    """Cut panels until polynomials resolve the integrand on them.

    `integrand` gives values a row a panel, and is called once a round. The result says, for each
    call, which of its panels were kept.
    """
    kept: list[Flags] = []
    scale = 0.0
    for remaining in range(_MOST_CUTS, -1, -1):
        values, width = integrand(panels), np.abs(panels.length)
        scale = max(scale, float(np.abs(values @ WEIGHTS) @ width))
        error = np.abs(values @ _ANALYSIS[-2:].T).sum(axis=1) * width
        # Away from zero a node's distance to its pole is rounded, and cutting makes that worse.
        error[(panels.pole >= 0) & (error < _ROUNDING * panels.anchor * values.max(axis=1))] = 0.0
        unbounded = (width <= _SHORTEST) & (error > max(tolerance, _UNRESOLVED) * scale)
        if unbounded.any():
            raise ModelError(
                f"The spectral density cannot be integrated near the frequency "
                f"{panels.anchor[unbounded][0]:.6g}. If it has a pole there, the model's poles() "
                "must list it, with its right order."
            )
        rough = (error > tolerance * scale) & (width > _SHORTEST) & (remaining > 0)
        # Rounding noise, unlike a peak, doubles the rough panels at every cut.
        if kept and rough.sum() > 1000 + 4 * kept[0].size:
            rough[:] = False
        kept.append(~rough)
        if not rough.any():
            break
        panels = panels[rough].cut()
    return kept
