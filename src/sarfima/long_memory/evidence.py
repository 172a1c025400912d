"""The table of evidence behind a verdict."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

from sarfima.errors import BoundaryWarning, DataError
from sarfima.long_memory.adjusting import Adjusted
from sarfima.long_memory.judging import BestCriterion, Judgement
from sarfima.long_memory.semiparametric import MemoryEstimate, exact_local_whittle, local_whittle
from sarfima.long_memory.spurious import QU_EXPONENT, modified_local_whittle, qu_test_of

NAMES = {
    "long": "long memory",
    "short": "short memory",
    "shifts": "shifts or a trend",
    "nonstationary": "nonstationary",
    "antipersistent": "antipersistent",
}


class _Row(NamedTuple):
    detail: str
    d: float = np.nan
    se: float = np.nan
    delta_bic: float = np.nan
    statistic: float = np.nan
    pvalue: float = np.nan


def widest_bandwidth(series: Adjusted, judgement: Judgement) -> int:
    """How many Fourier frequencies lie clear of seasons that have dynamics of their own."""
    periods = [season.period for season in judgement.ranking[0].candidate.spec.seasons]
    return max(2, series.values.size // (2 * max(periods, default=1)))


def evidence_table(series: Adjusted, judgement: Judgement) -> pd.DataFrame:
    """A row for each hypothesis's best candidate, then semiparametric estimates and Qu's test."""
    best = judgement.ranking[0].criterion
    rows = {NAMES[entry.hypothesis]: _candidate_row(entry, best) for entry in judgement.ranking}
    values, widest = series.values, widest_bandwidth(series, judgement)
    m, widening = min(int(values.size**0.65), widest), (1 - series.missing.mean()) ** -0.5

    def estimated(estimate: MemoryEstimate) -> _Row:
        return _Row(f"{estimate.m:,} frequencies", estimate.d, estimate.se * widening)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BoundaryWarning)
        try:
            rows["local Whittle"] = estimated(local_whittle(values, m))
            exact = exact_local_whittle(values, m, two_step=True, trend=True)
            rows["two-step exact local Whittle"] = estimated(exact)
            rows["Hou and Perron"] = estimated(modified_local_whittle(values, m))
        except DataError:  # A series with no power at low frequencies leaves them nothing.
            return pd.DataFrame(rows.values(), pd.Index(rows, name="evidence"))
    rows["Qu's test"] = _qu(judgement, min(int(values.size**QU_EXPONENT), widest))
    return pd.DataFrame(rows.values(), pd.Index(rows, name="evidence"))


def _candidate_row(entry: BestCriterion, best: float) -> _Row:
    candidate = entry.candidate
    return _Row(str(candidate.spec), entry.order, candidate.se or np.nan, entry.criterion - best)


def _qu(judgement: Judgement, count: int) -> _Row:
    """As Qu advises, short memory is divided out first: that of the best plain ARFIMA."""
    band, plain = judgement.comparison.band, judgement.comparison.plain
    low = slice(max(2, np.searchsorted(band.ordinates, count, side="right")))
    power = band.power / plain.density * np.exp(plain.order * band.pole)
    epsilon = 0.02 if band.size >= 500 else 0.05
    test = qu_test_of(band.frequencies[low], power[low], band.weight, epsilon)
    return _Row(f"{test.m:,} frequencies", statistic=test.statistic, pvalue=test.pvalue)
