"""Autocovariances of any model, from its density and poles, and their derivatives."""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial

import numpy as np

from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.processes.cosine_sums import CosineSums
from sarfima.processes.mesh import Mesh
from sarfima.processes.quadrature import NODES, with_ends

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
        self._sums: tuple[Mesh, CosineSums] | None = None
        self._meshes: tuple[Mesh, Mesh] | None = None  # the coarsest, and the one last used

    def __call__(self, values: Floats) -> Floats:
        return self.with_pullback(values)[0]

    def with_pullback(self, values: Floats) -> tuple[Floats, Pullback]:
        if (closed := self.model.closed_form_acvf(values, self.size)) is not None:
            return closed, partial(self._closed_form_gradient, values)
        return self._by_quadrature(values)

    def _closed_form_gradient(self, values: Floats, weights: Floats, directions: Floats) -> Floats:
        derivatives = self.model.closed_form_slopes(values, weights, directions)
        return (
            self._by_quadrature(values)[1](weights, directions)
            if derivatives is None
            else derivatives
        )

    def _by_quadrature(self, values: Floats) -> tuple[Floats, Pullback]:
        poles, orders = self._poles(values)
        if self._meshes is None or not np.array_equal(self._meshes[0].poles, poles):
            self._meshes = (Mesh.coarsest(self.model, self.size, poles),) * 2
        coarsest, mesh = self._meshes
        logs, scores = _density(mesh, values)
        node_weights, resolved = mesh.quadrature_weights(logs, orders)
        if not resolved:
            # Cuts for the sharp peaks of earlier points are kept only while they are few.
            if mesh.widths.size > 3 * coarsest.widths.size:
                mesh, logs = coarsest, coarsest.grid.log_density(values)
            mesh = mesh.refined(values, orders, logs)
            logs, scores = _density(mesh, values)
            node_weights, self._meshes = mesh.quadrature_weights(logs, orders)[0], (coarsest, mesh)
        if self._sums is None or self._sums[0] is not mesh:
            self._sums = mesh, mesh.cosine_sums()
        sums = self._sums[1]

        def pullback(weights: Floats, directions: Floats) -> Floats:
            """By the transposed transform. The weights at a pole depend on its order too."""
            if (order_gradient := self._order_gradient(values, directions)) is None:
                return by_differences(self, values, weights, directions)
            terms = node_weights * sums.to_nodes(weights)
            own = mesh.grid.with_scores(values)[1] if scores is None else scores
            by_panel = terms[1].reshape(-1, NODES.size).sum(axis=1)
            by_pole = np.bincount(mesh.panels.pole + 1, by_panel, orders.size + 1)[1:]
            return directions @ (own @ terms[0]) + order_gradient @ by_pole

        return sums.to_lags(node_weights[0]), pullback

    def _poles(self, values: Floats) -> tuple[Floats, Floats]:
        if (table := self._pole_table) is None:
            return with_ends(*self.model.poles(values))
        return table[0], values @ table[1]

    def _order_gradient(self, values: Floats, directions: Floats) -> Floats | None:
        """Of each pole's order along each direction; None if a pole moves."""
        if (table := self._pole_table) is not None:
            return directions @ table[1]
        if moves_poles(self.model, values, directions).any():
            return None
        moved = [self._poles(values + step)[1] for step in _STEP * directions]
        return (np.array(moved) - self._poles(values)[1]) / _STEP

    @cached_property
    def _pole_table(self) -> tuple[Floats, Floats] | None:
        if not (self.model.has_linear_poles and self.model.shape_names):
            return None
        return (_pole_table if self.model.shares_caches else _pole_table.__wrapped__)(self.model)


def by_differences(
    acvf: Callable[[Floats], Floats], values: Floats, weights: Floats, directions: Floats
) -> Floats:
    """The derivatives of Σ weights · acvf along each row of directions."""
    changes = [acvf(values + step) - acvf(values - step) for step in _STEP * directions]
    return np.array([change @ weights for change in changes]) / (2 * _STEP)


@lru_cache(maxsize=64)
def _pole_table(model: Model) -> tuple[Floats, Floats]:
    """The poles stay put, and each parameter adds its row to their orders."""
    rows = [with_ends(*model.poles(unit)) for unit in np.eye(len(model.shape_names))]
    return rows[0][0], np.array([orders for _, orders in rows])


def _density(mesh: Mesh, values: Floats) -> tuple[Floats, Floats | None]:
    """The log density at the nodes, with its scores where they come at no cost."""
    if mesh.grid.terms is not None:
        return mesh.grid.with_scores(values)
    return mesh.grid.log_density(values), None


def moves_poles(model: Model, values: Floats, directions: Floats) -> np.ndarray:
    """For each direction in parameter space, whether a pole's frequency changes along it."""
    here = model.poles(values)[0]
    moved = [model.poles(values + step)[0] for step in _STEP * directions]
    return np.array([not np.array_equal(here, there) for there in moved], bool)
