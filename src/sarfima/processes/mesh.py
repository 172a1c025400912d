"""Quadrature nodes for a density's autocovariances, kept between the evaluations of a search."""

import math
from functools import cached_property, lru_cache

import numpy as np

from sarfima.kernels.quadrature_weights import quadrature_weights
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.processes.cosine_sums import CosineSums, CycleSums, FastSums, TabulatedSums
from sarfima.processes.quadrature import NODES, RULE, Panels, refine

TOLERANCE = 1e-10
_PANEL_PHASE = 48.0  # radians of the last lag's cosine that one panel integrates to 1e-14
_POLE_PHASE = 18.0  # the same at a pole, where the rule has half the degree
# Up to this many lags times nodes, a table of cosines beats the non-uniform FFT.
_MOST_COSINES = 250_000


class Mesh:
    """Panels between poles, with a model's density on them and the cosine sums to `size` lags."""

    def __init__(self, model: Model, size: int, poles: Floats, panels: Panels) -> None:
        self.model, self.size, self.poles = model, size, poles
        # Panels at poles lie together, so that neighbours can share their weights.
        self.panels = panels[panels.pole < 0] + panels[panels.pole >= 0]
        self.shared = False
        self.widths = np.abs(self.panels.length)
        self.grid = model.density_on_grid(self.panels.nodes())

    @staticmethod
    def coarsest(model: Model, size: int, poles: Floats) -> "Mesh":
        """The panels before any refinement. Short series of equal models share theirs."""
        if (
            model.shares_caches
            and model.has_linear_poles
            and model.is_smooth_at_zero
            and size <= 1000
            and poles.size <= 200
        ):
            return _shared_mesh(model, size, tuple(poles))
        return _coarsest(model, size, poles)

    def quadrature_weights(self, logs: Floats, orders: Floats) -> tuple[Floats, bool]:
        """The nodes' weights, their derivatives in the orders, and whether the mesh will do."""
        result = np.empty((2, logs.size))
        error = quadrature_weights(logs, self.widths, self.panels.pole, orders, RULE, result)
        return result, not error > TOLERANCE

    def refined(self, values: Floats, orders: Floats, logs: Floats) -> "Mesh":
        """Cut where the density, whose logarithms here are given, is not resolved."""
        rounds: list[Panels] = []

        def smooth_part(panels: Panels) -> Floats:
            own = self.model.log_density(values, panels.nodes()) if rounds else logs
            rounds.append(panels)
            smooth, at_pole = np.exp(own).reshape(-1, NODES.size), panels.pole >= 0
            smooth[at_pole] *= NODES ** (2 * orders[panels.pole[at_pole], None])
            return smooth

        # A finer cut than is needed here also serves the search's next points.
        kept = refine(self.panels, smooth_part, TOLERANCE / 100)
        first, *rest = (panels[own] for panels, own in zip(rounds, kept, strict=True))
        return Mesh(self.model, self.size, self.poles, sum(rest, first))

    def cosine_sums(self) -> CosineSums:
        """The fastest way from the nodes to lags and back. A thread needs a result of its own."""
        return self._shareable_sums or FastSums(self.grid.frequencies, self.size)

    @cached_property
    def _shareable_sums(self) -> CosineSums | None:
        nodes, period = self.grid.frequencies, math.lcm(*self.model.factor_periods)
        if self.shared and self.size * nodes.size <= _MOST_COSINES:
            return TabulatedSums(nodes, self.size)
        return (
            CycleSums.of(self.panels, period, self.size) if period < 2 * self.poles.size else None
        )


def _coarsest(model: Model, size: int, poles: Floats) -> Mesh:
    panels = Panels.between(poles, min(_PANEL_PHASE / size, 0.5))
    long = (panels.pole >= 0) & (np.abs(panels.length) * size > _POLE_PHASE)
    panels = panels[~long] + panels[long].cut()
    if not model.is_smooth_at_zero:
        # An aggregate's density has a second, milder power of ω at zero.
        panels = panels[panels.pole != 0] + panels[panels.pole == 0].graded(12)
    return Mesh(model, size, poles, panels)


@lru_cache(maxsize=16)
def _shared_mesh(model: Model, size: int, poles: tuple[float, ...]) -> Mesh:
    mesh = _coarsest(model, size, np.array(poles))
    mesh.shared = True
    return mesh
