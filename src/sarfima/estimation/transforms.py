"""Power transforms of a series (Box and Cox, 1964)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import boxcox, inv_boxcox

from sarfima.errors import DataError, ModelError
from sarfima.kernels.types import Floats
from sarfima.series.arguments import finite_number, one_of

_NORMAL_NODES, _NORMAL_WEIGHTS = np.polynomial.hermite_e.hermegauss(48)


@dataclass(frozen=True)
class BoxCox:
    """((y + shift)^power − 1) / power, or at power 0 the logarithm."""

    power: float
    shift: float = 0.0
    estimated: bool = False

    def __str__(self) -> str:
        if self.power == 0:
            return "log(1 + y)" if self.shift else "log(y)"
        return f"Box-Cox with power {self.power:g}"

    def forward(self, values: Any) -> Any:
        lowest = np.fmin.reduce(np.asarray(values), axis=None) + self.shift
        if lowest < 0 or (lowest == 0 and self.power <= 0):
            raise DataError(
                f"The transform {self} needs values above {-self.shift or 0:g}, and the series "
                f"reaches {lowest - self.shift:g}. For counts with zeros, use 'log1p'."
            )
        highest = np.fmax.reduce(np.asarray(values), axis=None) + self.shift
        if 0 < (highest if self.power > 0 else lowest) ** self.power < 1e-7:
            raise DataError(f"At this scale, {self} would round the values together. Rescale them.")
        return boxcox(values + self.shift, self.power)

    def inverse(self, values: Floats) -> Floats:
        """Values past the transform's range go to its end: zero, or infinity."""
        levels = inv_boxcox(values, self.power)
        beyond = np.isnan(levels) & ~np.isnan(values)
        return np.where(beyond, 0.0 if self.power > 0 else np.inf, levels) - self.shift

    def log_jacobian(self, values: Floats) -> float:
        """Of the observed values. A zero counts as half the smallest positive value."""
        shifted = values[~np.isnan(values)] + self.shift
        floor = shifted[shifted > 0].min(initial=np.inf) / 2
        return float((self.power - 1) * np.log(np.maximum(shifted, floor)).sum())

    def moments(self, mean: Floats, deviation: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation of the inverse of a normal variable."""
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            if self.power == 0:
                centre = np.exp(mean + deviation**2 / 2)
                return centre - self.shift, centre * np.sqrt(np.expm1(deviation**2))
            if self.power < 0:
                # The exact moments are infinite, so these are second- and first-order expansions.
                median = self.inverse(mean) + self.shift
                relative = deviation / median**self.power
                centre = median * (1 + (1 - self.power) * relative**2 / 2)
                return centre - self.shift, median * relative
        weights = _NORMAL_WEIGHTS / _NORMAL_WEIGHTS.sum()
        levels = self.inverse(mean[:, None] + deviation[:, None] * _NORMAL_NODES)
        centre = levels @ weights
        return centre, np.sqrt((levels - centre[:, None]) ** 2 @ weights)


# Stands for "boxcox" until the data have chosen the power.
UNCHOSEN = BoxCox(np.inf, estimated=True)


def check_transform(transform: object) -> BoxCox | None:
    """The transform that a name or a power stands for."""
    if transform is None or isinstance(transform, BoxCox):
        return transform
    if isinstance(transform, str):
        named = {
            "log": BoxCox(0.0),
            "log1p": BoxCox(0.0, 1.0),
            "boxcox": UNCHOSEN,
        }
        return named[one_of("transform", transform, named)]
    if abs(power := finite_number("A Box-Cox power", transform)) > 3:
        raise ModelError(f"A Box-Cox power must lie from -3 to 3, not {power:g}.")
    return BoxCox(power)
