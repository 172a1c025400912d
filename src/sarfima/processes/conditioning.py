"""A Gaussian process given some of its values, or some of their sums.

All that the unknowns change follows from their precision P = A Γ⁻¹ Aᵀ, where the rows of A are
their patterns, differenced. Where P is too large to factor, the autoregression that shares the
first autocovariances stands in for the process, which makes P banded. Means stay exact even then,
by conjugate gradients; determinants and variances are close to the autoregression's.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np

from sarfima.kernels.precision import recursive_residuals, scatter
from sarfima.kernels.types import Floats
from sarfima.processes.banded import Banded
from sarfima.processes.costs import (
    cheaper_by_columns,
    filter_order,
    is_autoregression,
    sufficient_order,
)
from sarfima.processes.filters import difference
from sarfima.processes.gaps import Gaps
from sarfima.processes.solvers.interface import LeastSquares
from sarfima.processes.toeplitz import SingularCovarianceError, Toeplitz, one_step_errors
from sarfima.series.products import cross_products, lag_products

# Conjugate gradients stop when this share of a row's sum of squares is left to gain.
EXACTLY, ROUGHLY = 1e-18, 1e-6
_MOST_STEPS = 1000
_MOST_MODES, _MOST_MODE_CELLS = 128, 20_000_000


class Conditional:
    """The covariance of the differences, with the unknowns of `gaps` integrated out.

    Attributes:
        order: Of the autoregression. At one less than the matrix's size, nothing is approximate.
    """

    def __init__(self, matrix: Toeplitz, gaps: Gaps, order: int | None = None) -> None:
        self.matrix, self.gaps = matrix, gaps
        self.order = sufficient_order(gaps, matrix.variances) if order is None else order
        self.exact = self.order == matrix.size - 1
        self._by_columns = self.exact and cheaper_by_columns(gaps)
        self._variance = float(matrix.variances[-1])
        self._factored: Banded | None = None

    @property
    def log_determinant(self) -> float:
        """The term that stands for it in the likelihood of what is known."""
        if not len(self.gaps):
            return self.matrix.log_determinant
        own = 2 * np.log(self._factor().diagonal()).sum() - len(self.gaps) * np.log(self._variance)
        return float(self.matrix.log_determinant + own)

    @property
    def is_close(self) -> bool:
        """Whether `variances` and `errors` give standard errors within 5%."""
        return self._slow_modes <= self._most_modes

    def solve(self, rows: Floats) -> Floats:
        """Each row times the inverse covariance. The result is blind to the placeholders."""
        return self.complete(rows)[1]

    def complete(self, rows: Floats, tolerance: Floats | float = EXACTLY) -> tuple[Floats, Floats]:
        """The unknowns' expectation for each row, and Γ⁻¹ times the row once they are added."""
        solved, gaps = self.matrix.solve(rows), self.gaps
        unknowns = np.zeros((len(rows), len(gaps)))
        if not len(gaps):
            return unknowns, solved
        tolerances, block = np.broadcast_to(tolerance, len(rows)), max(1, 2**21 // solved.shape[1])
        for first in range(0, len(rows), block):
            own = slice(first, first + block)
            self._descend(rows[own], tolerances[own], unknowns[own], solved[own])
        return unknowns, solved

    def whiten(self, rows: Floats) -> Floats:
        """Rows of weights on the unknowns, as weights on independent standard errors.

        Short rows are weights on the last unknowns.
        """
        return self._factor().whiten(rows) * np.sqrt(self._variance)

    def errors(self, noise: Floats) -> Floats:
        """Rows of standard noise, as draws of the unknowns about their expectation."""
        modes, ratios = self._mending
        return self._colour(noise + (noise @ modes.T * (np.sqrt(ratios) - 1)) @ modes)

    def variances(self) -> Floats:
        """Of the series at each time."""
        gaps, variances = self.gaps, np.zeros(self.gaps.levels.size)
        if len(gaps):
            modes, ratios = self._mending
            shapes = self._colour(modes) if len(modes) else modes
            inverse = self._inverse()
            own, shared = inverse.diagonal(), np.r_[inverse.diagonal(1), 0.0]
            shared[:-1] *= np.diff(gaps.positions) == 1
            variances[gaps.positions] = own
            passed = gaps.taken * (gaps.taken * own - 2 * shared)
            variances[gaps.positions[gaps.linked] + 1] += passed[gaps.linked]
            variances *= self._variance
            for shape, ratio in zip(shapes, ratios, strict=True):
                variances += (ratio - 1) * gaps.spread(shape[None])[0] ** 2
        return variances

    def determinant_gradient(self) -> Floats:
        """The derivative of half of `log_determinant` in each lag; twice that at lag 0."""
        matrix, gaps = self.matrix, self.gaps
        derivatives = matrix.inverse_diagonal_sums()
        if self._by_columns:
            for unit in self.gaps.unit_rows():
                derivatives -= lag_products(self._solve_changes(self._colour(unit)))
        elif len(gaps):
            head, inverse = self._head, self._inverse()
            reach, filters = self.order + gaps.lost, gaps.filters(head.predictor)
            by_filters = scatter(filters, reach, gaps.touches, inverse.places, inverse.cells)
            forward, mirrored = gaps.differencing[-1] * difference(by_filters, gaps.differences)
            by_predictor = (forward + mirrored[::-1])[: head.size]
            # The predictor π solves Γπ = (v, 0, ..., 0), and dv = πᵀ dΓ π.
            partner = head.predictor * (by_predictor @ head.predictor / head.variances[-1])
            partner -= head.solve(by_predictor[None])[0]
            derivatives[: head.size] += cross_products(partner, head.predictor)
            derivatives -= lag_products(matrix.predictor[None]) * (len(gaps) / self._variance)
        return derivatives

    def innovations(self, values: Floats) -> tuple[Floats, Floats]:
        """The error in predicting each value from those observed before it, and its variance.

        A missing value that lies further back than `filter_order` steps counts as known, at its
        expectation.
        """
        gaps = self.gaps
        completed = values + gaps.changes(self.complete(values[None])[0])
        matrix = Toeplitz(self.matrix.acvf, completed)
        order, width = filter_order(gaps, matrix.variances)
        scales = np.sqrt(matrix.variances[-1] / matrix.variances)
        scaled, widening = recursive_residuals(
            np.ascontiguousarray(matrix.innovations[0]),
            scales,
            matrix.reflections[:order],
            gaps.differencing,
            gaps.positions,
            width,
        )
        return scaled * widening / scales, matrix.variances * widening**2

    @cached_property
    def _head(self) -> Toeplitz:
        return self.matrix if self.exact else Toeplitz(self.matrix.acvf[: self.order + 1])

    @cached_property
    def _slow_modes(self) -> int:
        """About how many movements across long gaps are too slow for the autoregression."""
        if is_autoregression(self.matrix.variances, self.order):
            return 0
        runs = self.gaps.runs
        return int(np.ceil(runs[runs > 1.5 * self.order].sum() / self.order))

    @property
    def _most_modes(self) -> int:
        return min(_MOST_MODES, _MOST_MODE_CELLS // len(self.gaps), len(self.gaps))

    @cached_property
    def _mending(self) -> tuple[Floats, Floats]:
        """Directions in whitened unknowns, with the true variance of each.

        Across a gap that outlasts its order, an autoregression misjudges a few slow movements.
        Subspace iteration finds them (Halko, Martinsson and Tropp, 2011).
        """
        gaps = self.gaps
        if not (count := min(2 * self._slow_modes + 32 * bool(self._slow_modes), self._most_modes)):
            return np.empty((0, len(gaps))), np.empty(0)
        excess = np.random.default_rng(0).standard_normal((count, len(gaps)))
        for _ in range(3):
            basis = np.linalg.qr(excess.T)[0].T
            parts = np.array_split(self._colour(basis), 8)
            pulls = np.vstack([gaps.collect(self._solve_changes(part)) for part in parts])
            excess = self.whiten(pulls) - basis
        surplus, axes = np.linalg.eigh(basis @ excess.T)
        return axes.T @ basis, 1 / (1 + surplus)

    def _colour(self, noise: Floats) -> Floats:
        return self._factor().colour(noise) * np.sqrt(self._variance)

    def _factor(self) -> Banded:
        """Of the precision, at unit innovation variance."""
        if self._factored is None:
            if self._by_columns:
                precision = Banded(self.gaps.edges(self.order))
                rows = [self.gaps.collect(self._solve_changes(u)) for u in self.gaps.unit_rows()]
                precision.cells[:] = np.vstack(rows).ravel() * self._variance
            else:
                precision = self.gaps.precision(self._head.predictor)
            if not precision.factor():
                raise SingularCovarianceError(
                    "The gaps are too long for a process so close to non-stationary. Use a "
                    "difference fewer, or the stretch on one side of the longest gap."
                )
            self._factored = precision
        return self._factored

    def _inverse(self) -> Banded:
        """It takes the factor's memory."""
        inverse, self._factored = self._factor(), None
        inverse.invert()
        return inverse

    def _solve_changes(self, unknowns: Floats) -> Floats:
        return self.matrix.solve(self.gaps.changes(unknowns))

    def _descend(self, rows: Floats, tolerances: Floats, unknowns: Floats, solved: Floats) -> None:
        """Preconditioned conjugate gradients on each row's sum of squares, in place."""
        squares = np.einsum("ij,ij->i", rows, solved)
        floors, live = 1e-8 * squares, np.arange(len(rows))
        direction, before = np.zeros(unknowns.shape), np.ones(len(rows))
        for step in range(_MOST_STEPS):
            downhill = -self.gaps.collect(solved[live])
            guess = self._factor().solve(downhill) * self._variance
            gain = np.einsum("ij,ij->i", downhill, guess)
            going = gain > tolerances[live] * np.maximum(squares, floors)[live]
            if step and step % 20 == 0:  # Rounding sets a floor where the gaps are long.
                going &= gain > 1e-9 * squares[live]
            if not going.any():
                return
            direction = (guess + (gain / before)[:, None] * direction)[going]
            live, before = live[going], gain[going]
            response = self._solve_changes(direction)
            length = before / np.einsum("ij,ij->i", direction, self.gaps.collect(response))
            unknowns[live] += length[:, None] * direction
            solved[live] += length[:, None] * response
            squares[live] -= length * before
            if self.exact and (step or before.max() < 1e4 * squares[live].min()):
                return
        raise SingularCovarianceError(
            "The missing values could not be solved for. Try a model with a difference fewer."
        )


class Factored(Protocol):
    def solve(self, rows: Floats) -> Floats:
        """Each row times the inverse of a covariance matrix."""


class Regression:
    """Generalised least squares of `values` on the rows of `design`, with this covariance.

    Attributes:
        solved: The inverse covariance times each row of the design.
        root: The inverse of the Cholesky factor of the coefficients' precision.
        weights: The inverse covariance times the residuals.
        squares: The generalised sum of squares of the residuals.
        design_unknowns, unknowns: The unknowns' expectations for the design and the residuals.
    """

    def __init__(
        self,
        matrix: Factored,
        design: Floats,
        values: Floats,
        tolerance: float = EXACTLY,
    ) -> None:
        rows = np.vstack([design, values])
        if not isinstance(matrix, Conditional) or not len(matrix.gaps):
            unknowns, solved = np.empty((len(rows), 0)), matrix.solve(rows)
        else:
            # The error that `tolerance` leaves in the design is of the second order in the results.
            unknowns, solved = matrix.complete(rows, np.r_[[tolerance] * len(design), EXACTLY])
            rows += matrix.gaps.changes(unknowns)
        design, values = rows[:-1], rows[-1]
        self.solved, self.design_unknowns = solved[:-1], unknowns[:-1]
        try:
            self.root = np.linalg.inv(np.linalg.cholesky(design @ self.solved.T))
        except np.linalg.LinAlgError:
            raise SingularCovarianceError(
                "The regressors cannot be told apart under this covariance. Drop one of them."
            ) from None
        self.coefficients = self.root.T @ (self.root @ (design @ solved[-1]))
        self.weights = solved[-1] - self.coefficients @ self.solved
        self.unknowns = unknowns[-1] - self.coefficients @ self.design_unknowns
        self.squares = float(self.weights @ (values - self.coefficients @ design))

    @property
    def log_precision(self) -> float:
        """The log determinant of the coefficients' precision."""
        return float(-2 * np.log(self.root.diagonal()).sum())

    def scores(self, variance: float, restricted: bool) -> Floats:
        """The rows of W and then w / σ, for the gradient that `LeastSquares` describes."""
        last = self.weights[None] / np.sqrt(variance)
        return np.vstack([self.root @ self.solved, last]) if restricted else last

    def least_squares(
        self, log_determinant: float, gradient: Callable[[float, bool], Floats]
    ) -> LeastSquares:
        return LeastSquares(
            log_determinant,
            self.log_precision,
            self.squares,
            self.coefficients,
            lambda: self.root,
            gradient,
        )


def innovations(acvf: Floats, values: Floats, gaps: Gaps) -> tuple[Floats, Floats]:
    """The error in predicting each value from those observed before it, and its variance."""
    if len(gaps):
        return Conditional(Toeplitz(acvf), gaps).innovations(values)
    return one_step_errors(acvf, values)
