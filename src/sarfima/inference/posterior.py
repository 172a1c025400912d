"""Where regression coefficients may lie, once the error in the process's parameters counts too.

A mean's standard error grows steeply with d, so an interval at the estimated d is too short. The
posterior is a mixture over the order of memory, weighted by its restricted likelihood. Each
part is a t distribution whose degrees of freedom stand for the other parameters' errors
(Satterthwaite, 1946).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft, linalg
from scipy.special import stdtr, stdtrit

from sarfima.errors import ModelError
from sarfima.estimation.exact import GaussianLikelihood, banded_likelihood
from sarfima.estimation.objective import Point
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.kernels.types import Floats
from sarfima.models.parts import MemoryRange
from sarfima.processes.covariance import moves_poles
from sarfima.processes.process import Process

_NEGLIGIBLE = 7.0  # a fall in the log-likelihood
# The bound of ½ cuts off orders that the data allow, so the prior 1 + lift · se / (½ − order) gives
# their weight back. A mean needs less, as its error has no limit there. Simulation set both.
_LIFT_OF_MEAN, _LIFT = 0.25, 2.0
_STEP = 1e-4


@dataclass(frozen=True)
class Posterior:
    """A mixture of t distributions for each coefficient, indexed by [part, coefficient]."""

    weights: Floats
    centres: Floats
    scales: Floats
    freedom: Floats

    @classmethod
    def normal(cls, centres: Floats, scales: Floats) -> "Posterior":
        return cls(np.ones((1, 1)), centres[None], scales[None], np.full((1, 1), np.inf))

    def below(self, values: Floats) -> Floats:
        return (self.weights * stdtr(self.freedom, (values - self.centres) / self.scales)).sum(0)

    def pvalues(self) -> Floats:
        """For a coefficient of 0: the least alpha whose interval leaves 0 out."""
        ratios = self.centres / self.scales
        tails = [(self.weights * stdtr(self.freedom, side * ratios)).sum(0) for side in (-1, 1)]
        return np.minimum(2 * np.minimum(*tails), 1.0)

    def quantiles(self, share: float) -> Floats:
        own = self.centres + self.scales * stdtrit(self.freedom, share)
        low, high = own.min(axis=0), own.max(axis=0)
        for _ in range(50):
            middle = (low + high) / 2
            short = self.below(middle) < share
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return (low + high) / 2


def is_affordable(sample: Sample) -> bool:
    """Whether a hundred or so exact likelihoods take no more than about a second."""
    size, gaps = sample.residuals.size, len(sample.gaps)
    rows = len(sample.regressors) - (0 if gaps else sample.fourier_terms)
    return size <= 3000 and size * (rows + gaps / 5) <= 100_000


def profiled_posterior(
    process: Process, fixed: dict[str, float], sample: Sample
) -> Posterior | None:
    """From the restricted likelihood, whatever method made the estimates. None if that fails."""
    model, values = process.model, process.shape_values
    # The likelihood is too rough in a pole's frequency to be followed, so that is held.
    moving = moves_poles(model, values, np.eye(values.size))
    held = {name: values[k] for k, name in enumerate(model.shape_names) if moving[k]}
    try:
        space = Space.of(model, fixed | held, COVARIANCE_MARGIN)
        x = space.project(space.coordinates(values))
    except ModelError:
        return None
    likelihood = banded_likelihood(space, sample)
    if (bound := _estimated_order(space)) is None:
        part = _Ridge(likelihood, np.empty((0, x.size)), x).part_at(np.empty(0))
        return None if part is None else Posterior(np.ones((1, 1)), *part[1][:, None])

    row = np.array([space.names[k] in bound.names for k in space.free], float)
    offset = sum(space.fixed.get(name, 0.0) for name in bound.names)
    orders, widths = _cells(bound, sample.count, 1.5 if x.size > 1 else 1.0)
    first = int(np.abs(orders - offset - row @ x).argmin())
    parts: dict[int, tuple[float, Floats]] = {}
    for cells in (range(first, orders.size), range(first - 1, -1, -1)):
        ridge = _Ridge(likelihood, row[None], x)
        for k in cells:
            if (part := ridge.part_at(orders[k : k + 1] - offset)) is None:
                break
            parts[k] = part
            if part[0] > min(objective for objective, _ in parts.values()) + _NEGLIGIBLE:
                break
    if not parts:
        return None
    chosen = sorted(parts)
    objectives = np.array([parts[k][0] for k in chosen])
    centres, scales, freedom = np.stack([parts[k][1] for k in chosen], axis=1)
    unbounded = scales[-1] > 1.4 * scales[-2] if len(chosen) > 1 else np.ones(1, bool)
    unbounded |= chosen[-1] < orders.size - 1
    weights = (np.exp(objectives.min() - objectives) * widths[chosen])[:, None]
    weights = weights * _prior(bound.high - orders[chosen], unbounded, sample.count)
    return Posterior(weights / weights.sum(axis=0), centres, scales, freedom)


def approximate_posterior(
    process: Process, space: Space, sample: Sample, estimates: Floats, covariance: Floats
) -> Posterior:
    """For a long series, from the `covariance` of the process's parameters and then the free
    coefficients. A coefficient's variance follows the density where its regressor has its power
    (Grenander, 1954), and the estimates' errors are normal."""
    values, size = process.shape_values, sample.residuals.size
    own = np.nan_to_num(covariance[: values.size, : values.size])
    errors = np.sqrt(covariance.diagonal()[values.size + 1 :])
    derivatives = np.array(list(_error_gradients(process, sample)))
    log_variances = np.einsum("ij,jk,ik->i", derivatives, own, derivatives)
    bound = _estimated_order(space)
    row = np.array([bound is not None and name in bound.names for name in space.names], float)
    if bound is None or not (variance := row @ own @ row) > 0:
        return Posterior(
            np.ones((1, 1)),
            estimates[None],
            errors[None],
            _freedom(log_variances, space, sample)[None],
        )

    orders, widths = _cells(bound, size, 0.5)
    near = np.abs(orders - row @ values) < 5 * np.sqrt(variance) + widths
    moves, rooms = orders[near] - row @ values, bound.high - orders[near]
    along = derivatives @ own @ row / variance
    scales = errors * np.exp(np.outer(moves, along))
    at_zero = 0 in process.model.poles(values)[0]
    unbounded = (np.ptp(sample.regressors, axis=1) == 0) & at_zero
    scales[:, unbounded] *= np.sqrt((bound.high - row @ values) / rooms)[:, None]
    if bound.high - row @ values < 2 * COVARIANCE_MARGIN:
        scales = np.maximum(scales, errors)  # The data ask for more memory, not for less.
    weights = np.exp((np.min(moves**2) - moves**2) / (2 * variance)) * widths[near]
    weights = weights[:, None] * _prior(rooms, unbounded, size)
    freedom = _freedom(np.maximum(log_variances - along**2 * variance, 0), space, sample)
    return Posterior(weights / weights.sum(axis=0), estimates[None], scales, freedom[None])


class _Ridge:
    """Follows the likelihood's ridge, at given values of some sums of the coordinates."""

    def __init__(self, likelihood: GaussianLikelihood, sums: Floats, x: Floats) -> None:
        self.likelihood, self.space, self.sums, self.x = likelihood, likelihood.space, sums, x
        self.curvature = likelihood.sample.count * np.eye(x.size)
        self.across = linalg.null_space(sums).T if len(sums) else np.eye(x.size)

    def part_at(self, targets: Floats) -> tuple[float, Floats] | None:
        """The objective, with the other parameters integrated out by Laplace's method; and
        the coefficients, their standard errors and degrees of freedom."""
        pinned = np.column_stack([self.sums, targets])
        constraints = np.vstack([self.space.constraints, pinned, -pinned])
        try:
            self.x = x = self.space.project(self.x, constraints).copy()
        except ModelError:
            return None
        likelihood, gradient = self.likelihood, np.empty(x.size)
        if len(self.across):
            search = likelihood.new_searches(x[None])
            search.curvatures[:] = self.curvature
            likelihood.descend(search, 0, 0, constraints, 1e-2)
            x[:], self.curvature = search.x[0, 0], search.curvatures[0, 0]
        point = likelihood.evaluate(x, gradient if len(self.across) else None)
        if not np.isfinite(objective := point.objective):
            return None
        centres, errors = point.coefficients, _standard_errors(point)
        log_variances, log_width = self._log_variances(gradient, errors)
        return objective - log_width, np.array(
            [centres, errors, _freedom(log_variances, self.space, likelihood.sample)]
        )

    def _log_variances(self, gradient: Floats, errors: Floats) -> tuple[Floats, float]:
        """The variance of each log standard error, from the parameters that the sums leave free;
        and the logarithm of the ridge's width in those."""
        count, moved = len(self.across), np.empty(gradient.size)
        hessian, derivatives = np.zeros((count, count)), np.zeros((count, errors.size))
        for k, direction in enumerate(self.across):
            step = -_STEP * np.copysign(1, direction @ self.x)
            step *= self.space.step_scales(self.x)[np.abs(direction) > 1e-9].min()
            point = self.likelihood.evaluate(self.x + step * direction, moved)
            if np.isfinite(point.objective):
                hessian[k] = self.across @ (moved - gradient) / step
                derivatives[k] = np.log(_standard_errors(point) / errors) / step
        # The region is bounded, so no coordinate's deviation passes ½ where the likelihood is flat.
        steepness, axes = np.linalg.eigh((hessian + hessian.T) / 2)
        variances = 1 / np.maximum(np.abs(steepness), 4.0)
        return variances @ (axes.T @ derivatives) ** 2, np.log(variances).sum() / 2


def _standard_errors(point: Point) -> Floats:
    assert point.root is not None
    return np.sqrt(point.variance * (point.root() ** 2).sum(axis=0))


def _estimated_order(space: Space) -> MemoryRange | None:
    """The model's first pole, which is at zero if it has one there, unless its order is fixed."""
    bounds = space.model.memory_ranges()[:1]
    return next((bound for bound in bounds if set(bound.names) - set(space.fixed)), None)


def _order_error(count: int) -> float:
    """The asymptotic standard error of d in fractional noise."""
    return float(np.sqrt(6 / count) / np.pi)


def _cells(bound: MemoryRange, count: int, width: float) -> tuple[Floats, Floats]:
    """The middles and widths of cells `width` standard errors wide, and narrower at the top."""
    step = min(width * _order_error(count), 0.1)
    low = bound.low + COVARIANCE_MARGIN if bound.floor is None else bound.floor
    cells = int(np.ceil((bound.high - step - low) / step))
    rooms = np.geomspace(max(step, 3 * COVARIANCE_MARGIN), COVARIANCE_MARGIN, 5)
    edges = np.r_[np.linspace(low, bound.high - rooms[0], cells + 1), bound.high - rooms[1:]]
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)


def _prior(rooms: Floats, unbounded: np.ndarray, count: int) -> Floats:
    return 1 + np.outer(_order_error(count) / rooms, np.where(unbounded, _LIFT_OF_MEAN, _LIFT))


def _freedom(log_variances: Floats, space: Space, sample: Sample) -> Floats:
    """Of a χ whose logarithm has these variances, besides that of σ's estimate."""
    of_scale = 1e-12 if space.variance else 1 / max(sample.count - len(sample.regressors), 1)
    return np.maximum(1 / (2 * log_variances + of_scale), 1.0)


def _error_gradients(process: Process, sample: Sample) -> Iterator[Floats]:
    """The derivatives of each coefficient's log standard error in the process's parameters."""
    values, size = process.shape_values, sample.residuals.size
    # A sample resolves a pole to about 1 / n.
    frequencies = np.pi - np.abs(np.pi - (2 * np.pi * np.arange(size // 2 + 1) + 1) / size)
    logs, scores = process.model.density_on_grid(frequencies).with_scores(values)
    scores[moves_poles(process.model, values, np.eye(values.size))] = 0.0
    precisions, centred = np.exp(logs.min() - logs), bool((sample.regressors[0] == 1).all())
    for k, row in enumerate(sample.regressors):
        weights = np.abs(fft.rfft(row - row.mean() * (centred and k > 0))) ** 2 * precisions
        yield scores @ weights / (2 * weights.sum())
