"""Missing values."""

import numpy as np

from sarfima.kernels.types import Floats


def interpolated(values: Floats) -> Floats:
    """Linear interpolation across each gap. The first and last values extend to the ends."""
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(values.size), known, values[known])
