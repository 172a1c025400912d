"""Missing values."""

import numpy as np

from sarfima.kernels.types import Floats


def bridged(values: Floats) -> Floats:
    """The values with a straight line across each gap, and level ends."""
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(values.size), known, values[known])
