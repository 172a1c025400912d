"""ARMA orders and estimates by regression (Hannan and Rissanen, 1982; Shin and Lee, 1994, §4)."""

import math
import warnings
from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from sarfima.errors import BoundaryWarning, DataError
from sarfima.kernels.arma_regression import Estimates, arma_errors, estimate_rows
from sarfima.kernels.types import Floats
from sarfima.models.sarfima import Sarfima
from sarfima.series.arguments import one_of, probability, whole_number
from sarfima.series.index import continued
from sarfima.series.limits import MAX_ORDER, MAX_STEPS
from sarfima.series.values import (
    Observed,
    SeriesLike,
    TableLike,
    check_rows,
    check_varies,
    complete_values,
    observe,
)

if TYPE_CHECKING:
    from sarfima.results.fit import Fit

_LONGEST = 1000  # order of the long autoregression
_SHORTEST = 8


@dataclass(frozen=True, eq=False, repr=False)
class ArmaEstimate:
    """What `hannan_rissanen` found: (1 − φ₁B − ...) (y − const) = (1 + θ₁B + ...) ε.

    Regression does not keep to the stationary and invertible region: see `stationary` and
    `invertible`. `long_order` is the order of the first stage's autoregression.
    """

    p: int
    q: int
    long_order: int
    params: pd.Series
    stationary: bool
    invertible: bool
    _observed: Observed

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.4g}" for name, value in self.params.items())
        faults = "".join(f"; not {fault}" for fault in self._faults)
        return f"<ArmaEstimate ({self.p}, {self.q}): {values}{faults}>"

    @property
    def resid(self) -> pd.Series:
        """The one-step errors, with zeros for the values and errors before the start."""
        ar, ma, centred = self._parts()
        errors = np.empty(centred.size)
        arma_errors(centred, ar, ma, errors)
        return pd.Series(errors, self._observed.index, name=self._observed.name)

    def forecast(self, steps: int = 1, level: float = 0.95) -> pd.DataFrame:
        """The `mean`, `se`, `lower` and `upper` of the next values, by the ARMA recursion."""
        steps = whole_number("steps", steps, 1, MAX_STEPS)
        reach = NormalDist().inv_cdf((1 + probability("level", level)) / 2)
        if self._faults:
            message = (
                f"The estimate is not {' or '.join(self._faults)}, so its forecasts may be wild. "
                "Lower the orders, or use refine()."
            )
            warnings.warn(message, BoundaryWarning, stacklevel=2)
        (ar, ma, centred), errors = self._parts(), self.resid.to_numpy()
        with np.errstate(over="ignore", invalid="ignore"):
            known = np.zeros(steps + self.p + self.q + 1)
            for coefficients, past in ((ar, centred), (ma, errors)):
                for h in range(coefficients.size):
                    known[h] += coefficients[h:] @ past[::-1][: coefficients.size - h]
            mean = _autoregress(ar, known[:steps]) + self.params.get("const", 0.0)
            weights = _autoregress(ar, np.r_[1.0, ma, np.zeros(steps)][:steps])
            error = self.params["sigma"] * np.sqrt(np.cumsum(weights**2))
            lower, upper = mean - reach * error, mean + reach * error
        columns = {"mean": mean, "se": error, "lower": lower, "upper": upper}
        return pd.DataFrame(columns, continued(self._observed.index, steps))

    def refine(self) -> "Fit":
        """The third stage: exact maximum likelihood at these orders, with standard errors."""
        trend = "c" if "const" in self.params else "n"
        model = Sarfima(p=self.p, q=self.q)
        return model.fit(self._observed.series(), method="exact", trend=trend, fixed={"d": 0.0})

    @property
    def _faults(self) -> list[str]:
        return [name for name in ("stationary", "invertible") if not getattr(self, name)]

    def _parts(self) -> tuple[Floats, Floats, Floats]:
        """The AR and MA coefficients, and the series less its mean."""
        values = self.params.to_numpy(copy=True)
        centred = self._observed.values - self.params.get("const", 0.0)
        return values[: self.p], values[self.p : self.p + self.q], centred


def hannan_rissanen(
    y: SeriesLike,
    max_p: int,
    max_q: int,
    *,
    search: bool = True,
    max_long_order: int | None = None,
    trend: str = "c",
) -> ArmaEstimate:
    """Choose an ARMA model's orders and estimate it, by two regressions.

    A long autoregression, its order chosen by AIC, estimates the innovations. The series is then
    regressed on p of its own lags and q of theirs. The orders minimise BIC, with Kavalieris's
    (1991) variance. `refine()` on the result is the third stage, of maximum likelihood.

    If the long order k is below p, the first p − k lags of the innovations add nothing to those
    of the series, and their coefficients are zero.

    Args:
        y: The series, with no missing value.
        max_p: The largest AR order.
        max_q: The largest MA order.
        search: False fits the orders `max_p` and `max_q` themselves.
        max_long_order: The largest k. By default it is (log n)², and at most n / 4.
        trend: "c" removes the sample mean, and "n" takes the mean to be zero.
    """
    observed = observe(y)
    values = complete_values(observed.values, "hannan_rissanen")
    _check_orders(values.size, max_p, max_q)
    check_varies(values)
    row = _estimate(values[None], max_p, max_q, search, max_long_order, trend).iloc[0]
    p, q = int(row["p"]), int(row["q"])
    names = [*_names("ar", p), *_names("ma", q), "sigma", *["const"] * (trend == "c")]
    params = row[names].astype(float).rename(None)
    flags = bool(row["stationary"]), bool(row["invertible"])
    return ArmaEstimate(p, q, int(row["long_order"]), params, *flags, observed)


def hannan_rissanen_many(
    rows: TableLike,
    max_p: int,
    max_q: int,
    *,
    search: bool = True,
    max_long_order: int | None = None,
    trend: str = "c",
) -> pd.DataFrame:
    """`hannan_rissanen` for one series a row.

    The columns are the parameters (zero past the chosen orders), `p`, `q`, `long_order`,
    `stationary`, `invertible` and `forecast`, the prediction of the next value.
    """
    table = check_rows(rows)
    _check_orders(table.shape[1], max_p, max_q)
    # Only a gap or a narrow range can fail the checks of a single series.
    for k in np.flatnonzero(~(np.ptp(table, axis=1) > 1e-13 * np.abs(table[:, 0]) + 1e-99)):
        check_varies(complete_values(table[k], f"Row {k}: hannan_rissanen"), f"Row {k}")
    frame = _estimate(table, max_p, max_q, search, max_long_order, trend)
    return frame.set_axis(rows.index) if isinstance(rows, pd.DataFrame) else frame


def _check_orders(n: int, max_p: int, max_q: int) -> None:
    terms = whole_number("max_p", max_p, 0, MAX_ORDER) + whole_number("max_q", max_q, 0, MAX_ORDER)
    if n < (needed := max(_SHORTEST, 2 * terms + 2)):
        raise DataError(
            f"The series is too short: orders ({max_p}, {max_q}) need {needed} values, not {n}."
        )


def _estimate(
    table: Floats, max_p: int, max_q: int, search: bool, longest: int | None, trend: str
) -> pd.DataFrame:
    count, n = table.shape
    if longest is None:
        longest = min(int(math.log(n) ** 2), n // 4)
    longest = whole_number("max_long_order", longest, 1, min(n // 2, _LONGEST))
    has_mean = one_of("trend", trend, ("n", "c")) == "c"
    mean = table.mean(axis=1) if has_mean else np.zeros(count)
    found = Estimates(
        orders=np.zeros((count, 3), np.int64),
        ar=np.zeros((count, max_p)),
        ma=np.zeros((count, max_q)),
        variance=np.empty(count),
        inside=np.empty((count, 2), bool),
        prediction=np.empty(count),
    )
    estimate_rows(table - mean[:, None], longest, bool(search), found)
    columns = [
        *zip(_names("ar", max_p), found.ar.T, strict=True),
        *zip(_names("ma", max_q), found.ma.T, strict=True),
        ("sigma", np.sqrt(found.variance)),
        *[("const", mean)] * has_mean,
        *zip(("p", "q", "long_order"), found.orders.T, strict=True),
        *zip(("stationary", "invertible"), found.inside.T, strict=True),
        ("forecast", found.prediction + mean),
    ]
    return pd.DataFrame(dict(columns), copy=False)


def _names(kind: str, order: int) -> list[str]:
    return [f"{kind}.L{lag}" for lag in range(1, order + 1)]


def _autoregress(ar: Floats, inputs: Floats) -> Floats:
    """The inputs divided by φ(B), from zeros."""
    padded = np.r_[inputs, np.zeros(ar.size)]
    result = np.empty(padded.size)
    arma_errors(padded, ar[:0], -ar, result)
    return result[: inputs.size]
