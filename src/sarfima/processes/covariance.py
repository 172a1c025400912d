"""Autocovariances of any model, from its density and poles, and their derivatives."""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.types import Floats
from sarfima.models.aggregated import Aggregated
from sarfima.models.base import Model
from sarfima.models.seasonal import CompiledGrid, SeasonalModel
from sarfima.processes.mesh import CosineSums, Mesh
from sarfima.processes.quadrature import NODES, with_ends
from sarfima.series.limits import MAX_CELLS

# Given weights on the lags and directions in parameter space, the weighted sum's derivatives.
Pullback = Callable[[Floats, Floats], Floats]

_STEP = 1e-6


class Covariances:
    """The first `size` autocovariances at σ = 1, for the many parameter values of a search.

    Quadrature turns the density into point masses, and one non-uniform FFT of those gives every
    lag. Convolving truncated sequences instead converges far too slowly with two memory terms.
    """

    def __init__(self, model: Model, size: int) -> None:
        self.model, self.size = model, size
        self._sums = CosineSums(size)
        self._meshes: tuple[Mesh, Mesh] | None = None  # the coarsest, and the one last used

    def __call__(self, values: Floats) -> Floats:
        return self.with_pullback(values)[0]

    def with_pullback(self, values: Floats) -> tuple[Floats, Pullback]:
        if isinstance(self.model, Aggregated):
            return self._of_sums(self.model, values), partial(self._by_differences, values)
        if (closed := self.model.closed_form_acvf(values, self.size)) is not None:
            return closed, partial(self._closed_form_slopes, values)
        return self._by_quadrature(values)

    def _by_differences(self, values: Floats, weights: Floats, directions: Floats) -> Floats:
        changes = [self(values + step) - self(values - step) for step in _STEP * directions]
        return np.array([change @ weights for change in changes]) / (2 * _STEP)

    def _closed_form_slopes(self, values: Floats, weights: Floats, directions: Floats) -> Floats:
        slopes = self.model.closed_form_slopes(values, weights, directions)
        return self._by_quadrature(values)[1](weights, directions) if slopes is None else slopes

    def _by_quadrature(self, values: Floats) -> tuple[Floats, Pullback]:
        poles, orders = self._poles(values)
        if self._meshes is None or not np.array_equal(self._meshes[0].poles, poles):
            self._meshes = (Mesh.coarsest(self.model, self.size, poles),) * 2
        coarsest, mesh = self._meshes
        logs, scores = _density(mesh, values)
        masses, resolved = mesh.weigh(logs, orders)
        if not resolved:
            # Cuts for the sharp peaks of earlier points are kept only while they are few.
            if mesh.widths.size > 3 * coarsest.widths.size:
                mesh, logs = coarsest, coarsest.grid.log_density(values)
            mesh = mesh.refined(values, orders, logs)
            logs, scores = _density(mesh, values)
            masses, self._meshes = mesh.weigh(logs, orders)[0], (coarsest, mesh)

        def pullback(weights: Floats, directions: Floats) -> Floats:
            """By the transposed transform. The weights at a pole depend on its order too."""
            if (order_slopes := self._order_slopes(values, directions)) is None:
                return self._by_differences(values, weights, directions)
            terms = masses * self._sums.to_nodes(mesh, weights)
            own = mesh.grid.with_scores(values)[1] if scores is None else scores
            by_panel = terms[1].reshape(-1, NODES.size).sum(axis=1)
            by_pole = np.bincount(mesh.panels.pole + 1, by_panel, orders.size + 1)[1:]
            return directions @ (own @ terms[0]) + order_slopes @ by_pole

        return self._sums.to_lags(mesh, masses[0]), pullback

    def _poles(self, values: Floats) -> tuple[Floats, Floats]:
        if (table := self._pole_table) is None:
            return with_ends(*self.model.poles(values))
        return table[0], values @ table[1]

    def _order_slopes(self, values: Floats, directions: Floats) -> Floats | None:
        """Of each pole's order along each direction; None if a pole moves."""
        if (table := self._pole_table) is not None:
            return directions @ table[1]
        if moves_poles(self.model, values, directions).any():
            return None
        moved = [self._poles(values + step)[1] for step in _STEP * directions]
        return (np.array(moved) - self._poles(values)[1]) / _STEP

    @cached_property
    def _pole_table(self) -> tuple[Floats, Floats] | None:
        seasonal = isinstance(self.model, SeasonalModel) and self.model.shape_names
        return _pole_table(self.model) if seasonal else None

    def _of_sums(self, model: Aggregated, values: Floats) -> Floats:
        """Pass the base's autocovariances through the moving sums, forwards and backwards."""
        reach = sum((terms - 1) * spacing for terms, spacing in model.moving_sums())
        length = (self.size - 1) * model.m + 1 + reach
        if length > MAX_CELLS // 10:
            raise ModelError(
                f"This takes {length:,} lags of the series before aggregation, past the limit "
                f"of {MAX_CELLS // 10:,}. Ask for fewer lags, or sum fewer values."
            )
        base = Covariances(model.base, length)(values)
        lags = np.r_[base[reach:0:-1], base].astype(np.longdouble)
        for terms, spacing in model.moving_sums() * 2:
            padded = np.r_[np.zeros(spacing), lags, np.zeros(-lags.size % spacing)]
            sums = padded.reshape(-1, spacing).cumsum(axis=0).ravel()[: lags.size + spacing]
            lags = sums[terms * spacing :] - sums[: sums.size - terms * spacing]
        return lags[:: model.m].astype(float)


@lru_cache(maxsize=64)
def _pole_table(model: Model) -> tuple[Floats, Floats]:
    """A seasonal model's poles stay put, and each parameter adds its row to their orders."""
    rows = [with_ends(*model.poles(unit)) for unit in np.eye(len(model.shape_names))]
    return rows[0][0], np.array([orders for _, orders in rows])


def _density(mesh: Mesh, values: Floats) -> tuple[Floats, Floats | None]:
    """The log density at the nodes, with its scores where they come at no cost."""
    if isinstance(mesh.grid, CompiledGrid):
        return mesh.grid.with_scores(values)
    return mesh.grid.log_density(values), None


def moves_poles(model: Model, values: Floats, directions: Floats) -> np.ndarray:
    """For each direction in parameter space, whether a pole's frequency changes along it."""
    here = model.poles(values)[0]
    moved = [model.poles(values + step)[0] for step in _STEP * directions]
    return np.array([not np.array_equal(here, there) for there in moved], bool)
