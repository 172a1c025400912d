"""Compare a published number with ours, under one rule.

A simulated number's tolerance is its rounding (half a unit of its last printed digit) plus 3.5
standard errors of the difference between the paper's simulation and ours. Any other number's is two
units of its last printed digit. A variant is judged by its own standard error.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from toolkit.job import Job, Number, as_key, decimals, monte_carlo, plain

STANDARD_ERRORS = 3.5
PRINTED_UNITS = 2
PAPER_REPLICATES = 1000
# The heads of a comparison's columns.
SOURCES = {"reproduced": "Ours", "as_published": "Variant", "published": "Published"}
# Fewer values than this say nothing of a kurtosis, and the normal one stands in.
_ENOUGH_FOR_KURTOSIS = 30


@dataclass(frozen=True)
class Simulated:
    """A summary of our replicates, and the standard error of its difference from a paper's."""

    value: float
    difference_se: Callable[[float], float]
    mc_se: float = math.nan
    replicates: int = 0

    def __float__(self) -> float:
        return float(self.value)


_NOTHING = Simulated(math.nan, lambda published: math.nan)


def read_published(path: Path) -> pd.DataFrame:
    """Read as text: 0.100 and 0.1 have different tolerances."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def compare(
    job: Job,
    paper: str,
    item: str,
    quantity: str,
    published: str,
    reproduced: float | Simulated,
    as_published: float | Simulated | None = None,
    evidence: Literal["printed", "searched"] = "searched",
) -> str:
    """Add a row to the ledger, and return its status. Ours gets the key ``paper/item/quantity``.

    ``evidence`` says whether the paper's own text gives the variant, or we tried readings.
    """
    variant = math.nan if as_published is None else as_published
    status = (
        "agrees"
        if is_within(published, reproduced)
        else "explained"
        if is_within(published, variant)
        else "differs"
    )
    numbers = {"reproduced": float(reproduced), "as_published": float(variant)}
    numbers["tolerance"] = tolerance(published, reproduced)
    if as_published is not None:
        numbers["as_published_tolerance"] = tolerance(published, variant)
    job.ledger.append(
        {"paper": paper, "item": item, "quantity": quantity, "published": published}
        | {name: plain(value) for name, value in numbers.items()}
        | {"status": status, "simulated": isinstance(reproduced, Simulated)}
        | {"evidence": evidence if status == "explained" else None}
        | monte_carlo(reproduced)
        | monte_carlo(variant, "as_published_")
    )
    return status


def side_by_side(
    job: Job,
    paper: str,
    item: str,
    quantity: str,
    published: str | None,
    reproduced: float | Simulated,
    as_published: float | Simulated | None = None,
    digits: int = 4,
) -> dict[str, Number]:
    """A table's cells under the names of ``SOURCES``. Ours are compared, or else only cited."""
    key, ours = as_key(f"{paper}/{item}/{quantity}"), (reproduced, as_published)
    status = compare(job, paper, item, quantity, published, *ours) if published else None
    cells = {}
    for source, name, value in zip(SOURCES, (key, f"{key}/as-published"), ours, strict=False):
        if value is None or math.isnan(value):
            cells[source] = Number(math.nan)
            continue
        if not published:
            job.cite(name, value, digits)
        cells[source] = Number(float(value), name, monte_carlo(value).get("mc_se"))
    return cells | {"published": Number(float(published or "nan"), status=status)}


def is_within(published: str, ours: float | Simulated) -> bool:
    return abs(float(ours) - float(published)) <= tolerance(published, ours) * (1 + 1e-9)


def cite_held_out(
    job: Job, paper: str, statuses: Mapping[Hashable, list[str]], unknown: int
) -> None:
    """Cite how a searched variant does on designs that took no part in the search.

    ``statuses`` has the ledger's verdicts on each design that is not known to have taken part. The
    search also used so many ``unknown`` designs. Leaving out those that flatter the variant most
    gives a share that holds whichever they were.
    """
    counts = np.array(
        [(s.count("explained"), len(s) - s.count("agrees")) for s in statuses.values()], dtype=int
    ).reshape(-1, 2)
    kept, share = counts, math.inf
    # Dinkelbach's iteration, which finds the subset with the least ratio of sums.
    while kept[:, 1].sum() and (ratio := kept[:, 0].sum() / kept[:, 1].sum()) < share:
        share = ratio
        kept = counts[
            np.argsort(counts @ [1, -share], kind="stable")[: max(len(counts) - unknown, 0)]
        ]
    explained, unmet = kept.sum(axis=0)
    for key, value in {"designs": len(kept), "unmet": unmet, "explained": explained}.items():
        job.cite(f"{paper}/held-out/{key}", value, digits=0)
    job.cite(f"{paper}/held-out/percent", 100 * explained / unmet if unmet else math.nan, digits=0)


def tolerance(published: str, ours: float | Simulated | None) -> float:
    unit = 10.0 ** -decimals(published)
    if isinstance(ours, Simulated):
        return unit / 2 + STANDARD_ERRORS * ours.difference_se(float(published))
    return PRINTED_UNITS * unit


def mean_of(
    values: ArrayLike, paper_sd: str | None = None, paper_n: float = PAPER_REPLICATES
) -> Simulated:
    """A mean. Where one simulation's spread is not known, the other's stands in."""
    x = np.asarray(values, dtype=float)
    if x.size == 0:
        return _NOTHING
    ours = x.std(ddof=1) if x.size > 1 else float(paper_sd or "nan")
    theirs = float(paper_sd) if paper_sd else ours
    se = ours / math.sqrt(x.size)
    return Simulated(x.mean(), lambda _: math.sqrt(se**2 + theirs**2 / paper_n), se, x.size)


def sd_of(values: ArrayLike, paper_n: float = PAPER_REPLICATES) -> Simulated:
    """A standard deviation."""
    x = np.asarray(values, dtype=float)
    return _spread(x.std(ddof=1), x - x.mean(), paper_n) if x.size > 1 else _NOTHING


def rmse_of(errors: ArrayLike, paper_n: float = PAPER_REPLICATES) -> Simulated:
    """A root mean square error."""
    x = np.asarray(errors, dtype=float)
    return _spread(math.sqrt(np.mean(x**2)), x, paper_n) if x.size else _NOTHING


def share_of(flags: ArrayLike, out_of: float = 1, paper_n: float = PAPER_REPLICATES) -> Simulated:
    """How often something happened: a probability, a percentage (out of 100) or a count."""
    x = np.asarray(flags, dtype=bool)

    def difference_se(published: float) -> float:
        pooled = (x.sum() + published / out_of * paper_n) / (x.size + paper_n)
        return out_of * math.sqrt(pooled * (1 - pooled) * (1 / x.size + 1 / paper_n))

    return Simulated(out_of * x.mean(), difference_se, out_of * x.std() / math.sqrt(x.size), x.size)


def quantile_of(values: ArrayLike, level: float, paper_n: float = PAPER_REPLICATES) -> Simulated:
    """A quantile. Its standard error is read off the order statistics on either side."""
    x = np.asarray(values, dtype=float)
    step = math.sqrt(level * (1 - level) / x.size)
    below, value, above = np.quantile(x, np.clip([level - step, level, level + step], 0, 1))
    se = (above - below) / 2
    return Simulated(value, lambda _: se * math.sqrt(1 + x.size / paper_n), se, x.size)


def average_of(summaries: list[Simulated]) -> Simulated:
    """The mean of summaries from independent designs. No paper's is compared with it."""
    se = math.hypot(*(summary.mc_se for summary in summaries)) / len(summaries)
    value = sum(map(float, summaries)) / len(summaries)
    return Simulated(value, lambda _: math.nan, se, summaries[0].replicates)


def _spread(value: float, deviations: np.ndarray, paper_n: float) -> Simulated:
    """The variance of a root mean square s of n values is s² (kurtosis − 1) / 4n."""
    n = deviations.size
    known = n >= _ENOUGH_FOR_KURTOSIS and value > 0
    squares = deviations**2
    kurtosis = np.mean(squares**2) / np.mean(squares) ** 2 if known else 3.0
    factor = max(kurtosis - 1, 0) / 4
    se = value * math.sqrt(factor / n)
    return Simulated(value, lambda theirs: math.sqrt(se**2 + factor * theirs**2 / paper_n), se, n)
