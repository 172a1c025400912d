"""Intervals from the profile likelihood, which follow its skew and reach across its modes."""

import numpy as np

from sarfima.errors import ModelError
from sarfima.inference.solution import Solution, model_space

_CLOSE_ENOUGH = 0.01  # standard errors
_MOST_REFITS = 20


def profile_interval(solution: Solution, name: str, reach: float) -> tuple[float, float]:
    """The outermost values at which the root of the likelihood-ratio statistic is `reach`."""
    solution.require_own_data("A profile interval")
    sample, estimator = solution.data.sample(solution.fixed), solution.estimator
    peak = estimator.fit(solution.space, sample, solution.process.params.to_dict())[0].objective

    def distance(value: float) -> float:
        """The root of the statistic; infinite outside the model's region."""
        if not _allowed(solution, name, value):
            return np.inf
        try:
            space = model_space(solution.model, {**solution.fixed, name: value}, estimator)
            modes = estimator.fit(space, sample, None)
        except ModelError:
            return np.inf
        return float(np.sqrt(2 * max(modes[0].objective - peak, 0))) if modes else np.inf

    place = solution.names.index(name)
    estimate = solution.numbers[place]
    error = np.nan_to_num(np.sqrt(solution.covariance[place, place]), nan=0.1)
    limits = []
    for side in (-1, 1):
        inside, near = estimate, 0.0
        for other in solution.modes[1:, place]:
            if side * (other - inside) > 0 and (own := distance(other)) < reach:
                inside, near = other, own
        outside, far = side * np.inf, np.inf
        value = inside + side * (reach - near) * error
        for _ in range(_MOST_REFITS):
            if abs((own := distance(value)) - reach) < _CLOSE_ENOUGH:
                inside = value
                break
            if own < reach:
                inside, near = value, own
            else:
                outside, far = value, own
            if abs(outside - inside) < _CLOSE_ENOUGH * error:
                break
            if np.isinf(outside):
                value = inside + side * max(reach - near, 0.2) * 2 * error
            else:
                # The root is nearly linear, but an edge of the region can only be bisected for.
                share = (reach - near) / (far - near) if np.isfinite(far) else 0.5
                value = inside + np.clip(share, 0.1, 0.9) * (outside - inside)
        limits.append(float(inside))
    return limits[0], limits[1]


def _allowed(solution: Solution, name: str, value: float) -> bool:
    """A fixed value may lie below the floor that an estimate must keep."""
    floors = [bound.floor for bound in solution.model.memory_ranges() if bound.names == (name,)]
    return all(floor is None or value >= floor for floor in floors)
