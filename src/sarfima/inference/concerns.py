"""What a user should be told about estimates: bounds reached, a failed search, few cycles."""

from collections.abc import Iterator

import numpy as np

from sarfima.errors import BoundaryWarning, ConvergenceWarning, DataWarning, SarfimaWarning
from sarfima.estimation.space import Space
from sarfima.inference.solution import Solution
from sarfima.models.parts import MemoryRange, Polynomial

# The exact likelihood vanishes at a bound, so an estimate stops just short of it.
_AT_MEMORY_BOUND = 0.005
_AT_EDGE = 1e-6


def concerns_about(solution: Solution) -> Iterator[SarfimaWarning]:
    if not solution.converged:
        yield ConvergenceWarning(
            "The search did not converge. Try fewer ARMA terms, or give start."
        )
    for bound, total in _estimated_sums(solution):
        if total > bound.high - _AT_MEMORY_BOUND:
            remedy = bound.remedy or "differencing the series"
            advice = f", so the series may not be stationary. Try {remedy}."
            yield _at_bound(f"{bound.label} = {total:.4f} is at its upper bound", advice)
        elif total < bound.low + _AT_MEMORY_BOUND:
            advice = ", so the series may be over-differenced. Try one difference fewer."
            yield _at_bound(f"{bound.label} = {total:.4f} is at its lower bound", advice)
    for part in polynomials_at_bound(solution):
        finding = f"The polynomial with {part.names[0]} has a root at the unit circle, its bound"
        remedy = "a difference more" if part.kind == "ar" else "a difference fewer"
        yield _at_bound(finding, f". Try {remedy}, or a lower order.")
    if (period := longest_period(solution.space)) and solution.nobs < 2 * period:
        yield DataWarning(f"With under two cycles of period {period}, its estimates are weak.")


def _at_bound(finding: str, advice: str) -> BoundaryWarning:
    return BoundaryWarning(finding + advice, finding=finding)


def approximations(solution: Solution) -> list[str]:
    """Notes on what the gaps made too costly to do exactly. They call for no warning."""
    if solution.method != "banded-reml":
        return []
    missing = np.isnan(solution.data.observed.values).sum()
    return [
        f"With {missing:,} values missing, the likelihood is approximate, and the standard errors "
        "of fills and forecasts may be so too, within 5%. Their means are exact."
    ]


def why_no_hurst(solution: Solution) -> str | None:
    """H describes the spectrum near frequency zero, where the record must show the pole alone."""
    process, model = solution.process, solution.model
    if np.isnan(process.hurst):
        return (
            f"the order at frequency zero is {process.order_at_zero:.3f}, which is not stationary"
        )
    if not solution.converged:
        return "the search did not converge"
    if {*model.names_of("memory")} & {*names_at_bound(solution)}:
        return "the estimate of memory is at a bound"
    # A root that lies nearer to 1 than the lowest Fourier frequency adds over ½ to this order.
    frequencies = 2 * np.pi / max(solution.data.levels.size, 4) * np.array([0.99, 1.01])
    logs = model.log_density(process.shape_values, frequencies)
    order = -np.diff(logs)[0] / np.diff(np.log(frequencies))[0] / 2
    if abs(order + sum(model.differences.values()) - process.order_at_zero) > 0.5:
        return "a root is too near 1 for this record to tell it from memory"
    return None


def names_at_bound(solution: Solution) -> tuple[str, ...]:
    """The estimates at any edge of their region, where standard errors do not hold."""
    found = {name for part in polynomials_at_bound(solution) for name in part.names}
    for bound, total in _estimated_sums(solution):
        inside = bound.low + _AT_MEMORY_BOUND <= total <= bound.high - _AT_MEMORY_BOUND
        if not inside or (bound.floor is not None and total < bound.floor + _AT_EDGE):
            found.update(bound.names)
    model = solution.model
    for part, own in zip(model.parts(), model.split(solution.process.shape_values), strict=True):
        if part.names and not isinstance(part, Polynomial):
            low, high = np.transpose(part.bounds())
            x = part.to_coordinates(own)
            if ((x < low + _AT_EDGE) | (x > high - _AT_EDGE)).any():
                found.update(part.names)
    return tuple(name for name in model.shape_names if name in found - set(solution.fixed))


def polynomials_at_bound(solution: Solution) -> Iterator[Polynomial]:
    model = solution.space.model
    if not solution.space.arma_terms:
        return
    for part, own in zip(model.parts(), model.split(solution.process.shape_values), strict=True):
        if (
            isinstance(part, Polynomial)
            and any(name not in solution.fixed for name in part.names)
            and part.at_bound(own)
        ):
            yield part


def longest_period(space: Space) -> int:
    """Of the seasons with something to estimate."""
    kinds, periods = ("memory", "ar", "ma"), space.model.factor_periods[1:]
    return max((s for s in periods for kind in kinds if space.free_names(kind, s)), default=0)


def _estimated_sums(solution: Solution) -> Iterator[tuple[MemoryRange, float]]:
    numbers = solution.process.numbers
    for bound, places in solution.space.free_ranges:
        yield bound, sum([numbers[place] for place in places])
