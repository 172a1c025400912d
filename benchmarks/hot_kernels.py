"""Each hot kernel's time for one element, beside the processor's limit, and its assembly."""

import re

import numba
import numpy as np
from timing import best_time

from sarfima.kernels import (
    alias_series,
    angles,
    arrays,
    fractional,
    innovations,
    polynomials,
    whittle,
)

SIZE = 1024  # The arrays stay in the first-level cache.


def kernels():
    """The name, what an element is, how many a call takes, and their arithmetic operations."""
    rng = np.random.default_rng(1)
    a, b, c = rng.uniform(0.1, 1, (3, SIZE))
    scores = rng.standard_normal((1, SIZE))
    series = alias_series.economise(alias_series.series_coefficients(2.6, 0))
    return [
        (innovations.rotate, (a.copy(), b.copy(), 1e-9), "lattice pair", 2),
        (arrays.add_multiple, (1e-9, a, b.copy()), "filter weight", 1),
        (alias_series.evaluate_series, (series, a / 4), "frequency", series.size),
        (angles.log_sines, (a, 48.0, 2.0, -2.0), "frequency", 40),
        (
            polynomials.add_log_gain,
            (a[:1] / 2, -1, np.cos(a), np.sin(a), c.copy(), scores.copy()),
            "frequency",
            32,
        ),
        (whittle.to_ratios, (a, b.copy()), "frequency", 20),
        (fractional.fractional_weights, (0.3, SIZE), "weight", 4),
    ]


def measure():
    matrix = np.ones((1000, 1000))
    fastest = best_time(lambda: matrix @ matrix, 1)[0] / 1000**3  # seconds a multiply-add
    for kernel, arguments, element, operations in kernels():
        # A kernel from the disk cache has no assembly to read, so it is compiled again.
        options = {
            name: value for name, value in kernel.targetoptions.items() if name != "nopython"
        }
        fresh = numba.njit(**options)(kernel.py_func)
        fresh(*arguments)
        assembly = next(iter(fresh.inspect_asm().values()))
        packed = re.search(r"v(fn?m(add|sub)\d+|mul|add)pd.*%[yz]mm|fml[as]\s+v\d+\.2d", assembly)

        @numba.njit
        def repeat(arguments, fresh=fresh):
            for _ in range(1000):
                fresh(*arguments)

        each = (
            best_time(lambda repeat=repeat, given=(arguments, fresh): repeat(*given), 0.3)[0]
            / 1000
            / SIZE
        )
        name = f"`{kernel.__module__.rsplit('.', 1)[1]}.{kernel.__name__}`"
        yield (
            name,
            element,
            f"{each * 1e9:.2f}",
            operations,
            f"{operations * fastest * 1e9:.2f}",
            "yes" if packed else "no",
        )
