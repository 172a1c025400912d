"""A fit's intervals and p-values, which agree with each other."""

import numpy as np
from scipy.special import ndtr

from sarfima.errors import ModelError
from sarfima.estimation.whittle import TooFewOrdinatesError, spectra_of
from sarfima.inference.concerns import polynomials_at_bound
from sarfima.inference.profile import Profile
from sarfima.inference.solution import Solution
from sarfima.inference.uncertainty import normal_reach
from sarfima.kernels.types import Flags, Floats
from sarfima.processes.covariance import moves_poles

# The estimate of d suits the peak that was found, so the likelihood at that d is too sharp.
_TEMPER = 0.85


def intervals(solution: Solution, alpha: float, profile: bool) -> Floats:
    """The lower and upper limits, a row a parameter."""
    reach = normal_reach(1 - alpha)
    limits = solution.numbers[:, None] + np.outer(solution.standard_errors, [-reach, reach])
    if places := solution.free_coefficients:
        limits[places] = np.transpose(
            [solution.posterior.quantiles(s) for s in (alpha / 2, 1 - alpha / 2)]
        )
    limits[withheld(solution)] = np.nan
    if profile and solution.method == "two-stage":
        raise ModelError("The two stages share no likelihood to profile. Use another method.")
    likelihood = Profile(solution) if profile else None
    for place, moves in zip(solution.space.free, _moving_poles(solution), strict=True):
        if moves and solution.converged:
            limits[place] = _frequency_interval(solution, place, alpha)
        elif likelihood is not None:
            limits[place] = likelihood.interval(place, reach)
    return limits


def pvalues(solution: Solution) -> Floats:
    """For each parameter being 0. A pole's frequency cannot be, and has none."""
    with np.errstate(divide="ignore", invalid="ignore"):
        chances = 2 * ndtr(-np.abs(solution.numbers / solution.standard_errors))
    if places := solution.free_coefficients:
        chances[places] = solution.posterior.pvalues()
    chances[solution.space.free[_moving_poles(solution)]] = np.nan
    chances[withheld(solution)] = np.nan
    return chances


def withheld(solution: Solution) -> Flags:
    """The estimates that get no interval or p-value, whatever their standard error.

    That is all of them if the search failed or the curvature is unusable. Otherwise it is those of
    a polynomial with a root on the unit circle, and a coefficient that the other plausible values
    of d would put somewhere else altogether.
    """
    errors = solution.standard_errors[solution.space.free[~_moving_poles(solution)]]
    if not solution.converged or (errors.size and np.isnan(errors).all()):
        return np.ones(len(solution.names), bool)
    at_bound = {name for part in polynomials_at_bound(solution) for name in part.names}
    chosen = np.array([name in at_bound for name in solution.names])
    if places := solution.free_coefficients:
        chosen[places] = np.abs(solution.posterior.below(solution.numbers[places]) - 0.5) > 0.475
    return chosen


def sum_interval(solution: Solution, places: list[int], alpha: float) -> tuple[float, ...]:
    """A sum's estimate, standard error and limits. It widens as the widest of its coefficients."""
    estimate = solution.numbers[places].sum()
    error = np.sqrt(solution.covariance[np.ix_(places, places)].sum())
    if withheld(solution)[places].any():
        return estimate, error, np.nan, np.nan
    reach = normal_reach(1 - alpha)
    if coefficients := [place for place in places if place in solution.free_coefficients]:
        limits = intervals(solution, alpha, False)[coefficients]
        if len(places) == 1:
            return estimate, error, *limits[0]
        reach = (np.diff(limits)[:, 0] / (2 * solution.standard_errors[coefficients])).max()
    return estimate, error, estimate - reach * error, estimate + reach * error


def _moving_poles(solution: Solution) -> np.ndarray:
    values = solution.process.shape_values
    return moves_poles(solution.model, values, np.eye(values.size)[solution.space.free])


def _frequency_interval(solution: Solution, place: int, alpha: float) -> tuple[float, float]:
    """The central part of Whittle's likelihood, taken as a density of the pole's frequency.

    That likelihood has a peak between any two Fourier frequencies, so its curvature says little.
    But it shifts with the pole, and for a location such an interval has its level (Pitman, 1939).
    It is widened by a quarter of the ordinates' spacing, within which they place a pole poorly.
    """
    if solution.applied:
        source = solution.source
        return (np.nan, np.nan) if source is None else _frequency_interval(source, place, alpha)
    sample, values = solution.data.sample(solution.fixed), solution.process.shape_values
    try:
        grid, (periodogram,) = spectra_of(solution.space, sample.periodograms)
    except TooFewOrdinatesError:
        return np.nan, np.nan
    estimate, spacing = values[place], 2 * np.pi / sample.residuals.size
    ends = np.arcsinh(np.array([-estimate, np.pi - estimate]) / (2 * spacing))
    edges = estimate + 2 * spacing * np.sinh(np.linspace(ends[0], ends[1], 301))
    objectives = np.empty(edges.size - 1)
    for k, frequency in enumerate((edges[1:] + edges[:-1]) / 2):
        values[place] = frequency
        logs = grid.log_density(values)
        objectives[k] = logs.sum() + logs.size * np.log(periodogram @ np.exp(-logs))
    below = np.r_[0, (np.exp(_TEMPER * (objectives.min() - objectives)) * np.diff(edges)).cumsum()]
    lower, upper = np.interp([alpha / 2, 1 - alpha / 2], below / below[-1], edges)
    return max(min(lower, estimate) - spacing / 4, 0), min(
        max(upper, estimate) + spacing / 4, np.pi
    )
