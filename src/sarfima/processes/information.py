"""Integrals of the log density: Fisher's information, and the innovation variance."""

from collections.abc import Callable

import numpy as np

from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.processes.covariance import moves_poles
from sarfima.processes.quadrature import NODES, WEIGHTS, Panels, refine, with_ends


def innovation_variance(model: Model, values: Floats) -> float:
    """Kolmogorov's formula at σ = 1 (Brockwell and Davis, 1991, Theorem 5.8.1)."""
    rows, weights = _sample(model, values, lambda nodes: model.log_density(values, nodes)[None])
    return float(2 * np.pi * np.exp(rows[0] @ weights / np.pi))


def information(model: Model, values: Floats, sigma: float) -> Floats:
    """Γ of Chan and Tsai (2012, eq. 11) for the parameters and then σ, per observation.

    A pole's frequency is estimated faster than at rate √n, and has infinite information.
    """
    irregular = moves_poles(model, values, np.eye(values.size))

    def scores(nodes: Floats) -> Floats:
        rows = np.where(irregular[:, None], 0, model.density_on_grid(nodes).with_scores(values)[1])
        return np.vstack([rows, np.full(nodes.size, 2.0)])

    rows, weights = _sample(model, values, scores)
    rows[-1] /= sigma
    matrix = (rows * weights) @ rows.T / (2 * np.pi)
    matrix[np.flatnonzero(irregular), np.flatnonzero(irregular)] = np.inf
    return matrix


def invert(matrix: Floats) -> Floats:
    """The covariance for an information matrix, with NaN for parameters that it cannot give."""
    covariance = np.full(matrix.shape, np.nan)
    usable = np.flatnonzero(np.isfinite(np.diag(matrix)) & (np.diag(matrix) > 0))
    block = matrix[np.ix_(usable, usable)]
    if not np.isfinite(block).all():
        return covariance
    scale = np.sqrt(np.diag(block))
    eigenvalues, vectors = np.linalg.eigh(block / np.outer(scale, scale))
    flat = eigenvalues < 1e-12
    # A parameter that changes along a flat direction is not identified.
    vectors[np.abs(vectors[:, flat]).max(axis=1, initial=0) > 1e-4] = np.nan
    steep = vectors[:, ~flat] / scale[:, None]
    covariance[np.ix_(usable, usable)] = (steep / eigenvalues[~flat]) @ steep.T
    return covariance


def _sample(
    model: Model, values: Floats, function: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """A function's rows at nodes, with weights that integrate their products over (0, π)."""
    rows, weights = [], []

    def squares(panels: Panels) -> Floats:
        # Substituting x⁴ flattens the logarithm at a pole.
        power = np.where(panels.pole >= 0, 4, 1)[:, None]
        stretch = power * NODES ** (power - 1)
        rows.append(function(panels.nodes(NODES**power)))
        weights.append(np.abs(panels.length)[:, None] * stretch * WEIGHTS)
        return (1 + (rows[-1] ** 2).sum(axis=0)).reshape(-1, NODES.size) * stretch

    kept = refine(Panels.between(with_ends(*model.poles(values))[0], 0.4), squares, 1e-7)
    return np.hstack(rows), (np.vstack(weights) * np.concatenate(kept)[:, None]).ravel()
