"""Autocovariances of any model, from its density and poles, and their derivatives."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import finufft
import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.types import Floats
from sarfima.models.aggregated import Aggregated
from sarfima.models.base import Grid, Model
from sarfima.processes.quadrature import NODES, WEIGHTS, Panels, pole_weights, refine, with_ends
from sarfima.series.limits import MAX_CELLS

# Given weights on the lags and directions in parameter space, the weighted sum's derivatives.
Pullback = Callable[[Floats, Floats], Floats]

_PANEL_PHASE = 48.0  # radians of the last lag's cosine that one panel integrates to 1e-14
_TOLERANCE = 1e-10
_STEP = 1e-6


class Covariances:
    """The first `size` autocovariances at σ = 1, for the many parameter values of a search.

    Quadrature turns the density into point masses, and one non-uniform FFT of those gives every
    lag. Convolving truncated sequences instead converges far too slowly with two memory terms.
    """

    def __init__(self, model: Model, size: int) -> None:
        self.model, self.size = model, size
        self._first_round: tuple[Floats, Panels, Grid] | None = None
        self._plans: dict[int, finufft.Plan] = {}

    def __call__(self, values: Floats) -> Floats:
        return self.with_pullback(values)[0]

    def with_pullback(self, values: Floats) -> tuple[Floats, Pullback]:
        def by_differences(weights: Floats, directions: Floats) -> Floats:
            changes = [self(values + step) - self(values - step) for step in _STEP * directions]
            return np.array([change @ weights for change in changes]) / (2 * _STEP)

        if isinstance(self.model, Aggregated):
            return self._of_sums(self.model, values), by_differences
        if (closed := self.model.closed_form_acvf(values, self.size)) is not None:
            return closed, by_differences

        masses = _Masses(self, values)

        def pullback(weights: Floats, directions: Floats) -> Floats:
            return (
                masses.slopes(weights, directions)
                if masses.stay(directions)
                else by_differences(weights, directions)
            )

        return masses.autocovariances(), pullback

    def first_round(self, poles: Floats) -> tuple[Panels, Grid]:
        """The panels before any refinement, kept for as long as the poles stay put."""
        if self._first_round is None or not np.array_equal(self._first_round[0], poles):
            panels = Panels.between(poles, min(_PANEL_PHASE / self.size, 0.5))
            panels = panels[panels.pole < 0] + panels[panels.pole >= 0].cut()
            # An aggregate's density has a second, milder power of ω at zero.
            panels = panels[panels.pole != 0] + panels[panels.pole == 0].graded(12)
            self._first_round = poles, panels, self.model.density_on_grid(panels.nodes())
        return self._first_round[1:]

    def transform(self, kind: int, nodes: Floats, amplitudes: Floats) -> Floats:
        """The cosine sums from nodes to lags (kind 1), or from lags to nodes (kind 2)."""
        if kind not in self._plans:
            # finufft refuses a tolerance that rounding in the phases would not let it meet.
            tolerance = max(1e-14, 1e-15 * self.size)
            self._plans[kind] = finufft.Plan(
                kind, (2 * self.size,), eps=tolerance, modeord=1, nthreads=1, upsampfac=2.0
            )
        plan: Any = self._plans[kind]
        plan.setpts(nodes)
        return plan.execute(amplitudes.astype(complex)).real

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


class _Masses:
    """The spectral measure on (0, π) as masses at quadrature nodes."""

    def __init__(self, covariances: Covariances, values: Floats) -> None:
        self.model, self.size, self.values = covariances.model, covariances.size, values
        self.transform = covariances.transform
        self.poles, self.orders = with_ends(*self.model.poles(values))
        first, first_grid = covariances.first_round(self.poles)
        rounds: list[tuple[Panels, Grid, Floats]] = []

        def smooth_part(panels: Panels) -> Floats:
            grid = first_grid if panels is first else self.model.density_on_grid(panels.nodes())
            density = np.exp(grid.log_density(values)).reshape(-1, NODES.size)
            rounds.append((panels, grid, density))
            smooth, at_pole = density.copy(), panels.pole >= 0
            smooth[at_pole] *= NODES ** (2 * self.orders[panels.pole[at_pole], None])
            return smooth

        kept = refine(first, smooth_part, _TOLERANCE)
        self.grids = [grid for _, grid, _ in rounds]
        self.nodes = np.concatenate([grid.frequencies for grid in self.grids])
        self.pole = np.concatenate([panels.pole for panels, _, _ in rounds])
        widths = np.abs(np.concatenate([panels.length for panels, _, _ in rounds]))
        self.unweighted = np.concatenate([density for _, _, density in rounds])
        self.unweighted *= (2 * widths * np.concatenate(kept))[:, None]

    @cached_property
    def masses(self) -> Floats:
        masses, at_pole = self.unweighted * WEIGHTS, self.pole >= 0
        masses[at_pole] = self.unweighted[at_pole] * pole_weights(self.orders)[self.pole[at_pole]]
        return masses.ravel()

    def autocovariances(self) -> Floats:
        return self.transform(1, self.nodes, self.masses)[: self.size].copy()

    def stay(self, directions: Floats) -> bool:
        """Whether the poles keep their frequencies along the directions."""
        return not moves_poles(self.model, self.values, directions).any()

    def slopes(self, weights: Floats, directions: Floats) -> Floats:
        """The derivatives of Σ weights · autocovariances, by the transposed transform."""
        response = self.transform(2, self.nodes, np.concatenate([weights, np.zeros(self.size)]))
        scores = np.hstack([grid.with_scores(self.values)[1] for grid in self.grids])
        slopes = directions @ (scores @ (response * self.masses))

        # The weights at a pole depend on its order; a complex step differentiates them exactly.
        at_pole = self.pole >= 0
        weight_slopes = pole_weights(self.orders + 1e-30j).imag[self.pole[at_pole]] * 1e30
        terms = response.reshape(-1, NODES.size)[at_pole] * self.unweighted[at_pole] * weight_slopes
        by_pole = np.bincount(self.pole[at_pole], terms.sum(axis=1), self.orders.size)
        for i, step in enumerate(_STEP * directions):
            moved = with_ends(*self.model.poles(self.values + step))[1]
            slopes[i] += by_pole @ (moved - self.orders) / _STEP
        return slopes


def moves_poles(model: Model, values: Floats, directions: Floats) -> np.ndarray:
    """For each direction in parameter space, whether a pole's frequency changes along it."""
    here = model.poles(values)[0]
    moved = [model.poles(values + step)[0] for step in _STEP * directions]
    return np.array([not np.array_equal(here, there) for there in moved], bool)
