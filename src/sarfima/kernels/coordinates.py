"""From the coordinates that a compiled search moves to a model's parameters."""

from typing import NamedTuple

import numpy as np

from sarfima.kernels.arrays import copy
from sarfima.kernels.jit import driver, kernel
from sarfima.kernels.polynomials import FIRST, ORDER, SIGN, from_partials, to_partials
from sarfima.kernels.types import Floats, Integers


class Layout(NamedTuple):
    """Which parameters are free, and how."""

    template: Floats  # every parameter but σ, with the fixed ones at their values
    free: Integers  # the place of each coordinate among the parameters
    by_partials: Integers  # the wholly free polynomials, searched as partial autocorrelations
    by_coefficients: Integers  # the partly fixed ones
    variance: float  # σ² where it is fixed, and otherwise 0


@driver
def to_values(layout: Layout, x: Floats, values: Floats) -> bool:
    """Set the parameters. False if a partly fixed polynomial has a root in the unit disc."""
    copy(layout.template, values)
    for i in range(x.size):
        values[layout.free[i]] = x[i]
    for i in range(layout.by_partials.shape[0]):
        row = layout.by_partials[i]
        from_partials(values[row[FIRST] : row[FIRST] + row[ORDER]], row[SIGN])
    stable = True
    for i in range(layout.by_coefficients.shape[0]):
        row = layout.by_coefficients[i]
        coefficients = np.empty(row[ORDER])
        copy(values[row[FIRST] :], coefficients)
        stable &= to_partials(coefficients, row[SIGN], 1.0)
    return stable


@driver
def directions(layout: Layout, x: Floats, values: Floats) -> Floats:
    """The derivative of the parameters in each coordinate, a row each."""
    rows = np.empty((x.size, values.size))
    for i in range(x.size):
        # The map is linear in any one coordinate, so a unit difference is exact.
        held = x[i]
        x[i] = held + 1
        to_values(layout, x, rows[i])
        x[i] = held
        for k in range(values.size):
            rows[i, k] -= values[k]
    return rows


@kernel
def many_values(layout: Layout, x: Floats) -> Floats:
    """The parameters for each row of coordinates."""
    values = np.empty((x.shape[0], layout.template.size))
    for row in range(x.shape[0]):
        to_values(layout, x[row], values[row])
    return values
