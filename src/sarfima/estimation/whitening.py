"""The filter that turns a SARFIMA series into its innovations, started from zeros."""

import numpy as np

from sarfima.errors import ModelError
from sarfima.kernels.fractional import whitening_weights
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.processes.filters import convolve


def with_difference_equation(model: Model, method: str) -> Model:
    if not model.factor_places():
        raise ModelError(
            f"method='{method}' filters the series by its difference equation, which only "
            f"Sarfima has. For {type(model).__name__}, use 'exact' or 'whittle'."
        )
    return model


def whiten(model: Model, values: Floats, rows: Floats) -> Floats:
    """Apply (1 − B^s)^D Φ(B^s) / Θ(B^s), for each period s in turn, to the last axis.

    `values` holds one set of parameters, or one for each row.
    """
    for factor in model.factor_places():
        if values[..., factor.indices].any():
            period = factor.period
            cycles = -(-rows.shape[-1] // period)
            weights = [whitening_weights(*factor.terms(v), cycles) for v in np.atleast_2d(values)]
            rows = convolve(rows, np.reshape(weights, (*values.shape[:-1], cycles)), period)
    return rows
