"""Intervals from the profile likelihood, which follow its skew and reach across its modes."""

import numpy as np

from sarfima.errors import ModelError
from sarfima.estimation.search import USUAL, WIDE
from sarfima.inference.solution import Solution, model_space

_CLOSE_ENOUGH = 0.01  # standard errors
_MOST_REFITS = 20
# Past a limit, a short series' profile is probed at this step until its root reaches `_HOPELESS`.
_PROBE, _HOPELESS, _SHORT = 0.05, 4.0, 2000


class Profile:
    """A fit's own likelihood, with one parameter at a time held and the others refitted."""

    def __init__(self, solution: Solution) -> None:
        solution.require_own_data("A profile interval")
        self.solution, self.sample = solution, solution.data.sample(solution.fixed)
        estimator, space = solution.estimator, solution.space
        self.modes = estimator.fit(space, self.sample, USUAL.starting_at(solution.params))
        self.modes += estimator.fit(space, self.sample, WIDE)
        self.peak = min(mode.objective for mode in self.modes)

    def interval(self, place: int, reach: float) -> tuple[float, float]:
        """The outermost values at which the root of the likelihood-ratio statistic is `reach`."""
        solution, limits = self.solution, []
        error = np.nan_to_num(solution.standard_errors[place], nan=0.1)
        probing = self.sample.count <= _SHORT and solution.space.free.size > 1
        for side in (-1, 1):
            inside, near = solution.numbers[place], 0.0
            for mode in self.modes:
                own = np.sqrt(2 * (mode.objective - self.peak))
                if side * (mode.values[place] - inside) > 0 and own < reach:
                    inside, near = mode.values[place], own
            limit = value = self._crossing(place, inside, near, side * error, reach)
            for _ in range(2 * _MOST_REFITS if probing else 0):
                value += side * _PROBE * max(1, abs(value))
                if (own := self.distance(place, value)) < reach:
                    limit = value = self._crossing(place, value, own, side * error, reach)
                elif own > max(_HOPELESS, reach + 1):
                    break
            limits.append(float(limit))
        return limits[0], limits[1]

    def distance(self, place: int, value: float) -> float:
        """The root of the statistic; infinite outside the model's region."""
        solution, name = self.solution, self.solution.names[place]
        # A fixed value may lie below the floor that an estimate must keep.
        for bound in solution.model.memory_ranges():
            if bound.names == (name,) and bound.floor is not None and value < bound.floor:
                return np.inf
        try:
            space = model_space(solution.model, {**solution.fixed, name: value}, solution.estimator)
            modes = solution.estimator.fit(space, self.sample, WIDE)
        except ModelError:
            return np.inf
        return float(np.sqrt(2 * max(modes[0].objective - self.peak, 0))) if modes else np.inf

    def _crossing(self, place: int, inside: float, near: float, step: float, reach: float) -> float:
        """From a value whose distance `near` is within reach, outward in the sense of `step`."""
        outside, far = step * np.inf, np.inf
        value = inside + (reach - near) * step
        for _ in range(_MOST_REFITS):
            if abs((own := self.distance(place, value)) - reach) < _CLOSE_ENOUGH:
                return value
            if own < reach:
                inside, near = value, own
            else:
                outside, far = value, own
            if abs(outside - inside) < _CLOSE_ENOUGH * min(abs(step), 0.1):
                break
            if np.isinf(outside):
                value = inside + max(reach - near, 0.2) * 2 * step
            else:
                # The root is nearly linear, but an edge of the region can only be bisected for.
                share = (reach - near) / (far - near) if np.isfinite(far) else 0.5
                value = inside + np.clip(share, 0.1, 0.9) * (outside - inside)
        return inside
