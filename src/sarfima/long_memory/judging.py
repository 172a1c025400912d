"""From the candidates' BICs to a verdict and an estimate of d.

The margins were set by simulation, on other seeds than the memory study's.
"""

import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import optimize
from scipy.special import ndtr, ndtri

from sarfima.long_memory.candidates import PRIOR_SD, Band, Candidate
from sarfima.long_memory.comparison import Comparison

Hypothesis: TypeAlias = Literal["long", "short", "shifts", "nonstationary", "antipersistent"]
Verdict: TypeAlias = Hypothesis | Literal["unclear"]
Reason: TypeAlias = Literal["close", "boundary", "imprecise", "cyclic", "misfit", "brief"]

_MARGIN = 4.0  # of BIC, by which a verdict must beat every other
# By length. An imitation rarely leads at all in a long series, and in a short one a unit root leads
# only because it saves a parameter.
_MARGINS = {"long": ((250, 700), (_MARGIN, 1.5)), "nonstationary": ((100, 250), (5.3, _MARGIN))}
_BOUNDARY_MARGIN = 1.64  # across d = 1/2, for nine chances in ten
_REACH = float(ndtri(0.975))
_MOST_D_FOR_SHORT = 0.25  # "short" must rule out a d this large
_FEWEST_CHANGES = 40  # for any verdict
# Shifts and a walk are two words for a level that moves, and a faint negative d is no long memory.
_UNCONTESTED = {
    ("shifts", "nonstationary"),
    ("nonstationary", "shifts"),
    ("short", "antipersistent"),
    ("shifts", "antipersistent"),
}
_REGIONS: dict[Hypothesis, tuple[float, float]] = {
    "antipersistent": (-math.inf, 0),
    "long": (0, 0.5),
    "nonstationary": (0.5, math.inf),
}


class BestCriterion(NamedTuple):
    hypothesis: Hypothesis
    criterion: float  # the BIC of its best candidate, with d moved into the hypothesis's range
    candidate: Candidate

    @property
    def order(self) -> float:
        low, high = _REGIONS.get(self.hypothesis, (0, 0))
        return min(max(self.candidate.order, low), high)


class Judgement(NamedTuple):
    verdict: Verdict
    reason: Reason | None
    d: float
    se: float
    ranking: list[BestCriterion]  # the best first
    against: BestCriterion  # the nearest that would change the answer
    comparison: Comparison

    @property
    def slope(self) -> float:
        """Of a trend that is worth its cost, or else 0."""
        return self.comparison.slope if _trend_gain(self.comparison) > 0 else 0.0


def judge(comparison: Comparison, present: int, changes: int) -> Judgement:
    """The verdict on a series of which so many values are present, and differ from the last."""
    ranking = _ranking(comparison)
    first, band, length = ranking[0], comparison.band, present * comparison.effective_share
    others = [
        other for other in ranking[1:] if (first.hypothesis, other.hypothesis) not in _UNCONTESTED
    ]
    against = min(others, key=lambda other: other.criterion - _margin(first, other, length))
    reason: Reason | None = None
    if changes < _FEWEST_CHANGES:
        reason = "brief"
    elif not comparison.fits:
        reason = "misfit"
    elif against.criterion - first.criterion < _margin(first, against, length):
        reason = "boundary" if _across_boundary(first, against) else "close"
    elif (richer := _hannan_quinn_winner(comparison, first)) is not None:
        reason, against = "close", richer
    elif first.hypothesis == "nonstationary" and _mostly_high_frequency(band, first.candidate):
        reason = "cyclic"
    d, se = _estimate(comparison.candidates, None if reason else first.hypothesis)
    if reason == "close":  # The interval holds both hypotheses that are in question.
        se = max(se, *(abs(d - entry.order) / _REACH for entry in (first, against)))
    if not reason and first.hypothesis == "short" and d + 2 * se > _MOST_D_FOR_SHORT:
        reason = "imprecise"
    verdict: Verdict = "unclear" if reason else first.hypothesis
    return Judgement(verdict, reason, d, se, ranking, against, comparison)


def _trend_gain(comparison: Comparison) -> float:
    """Every candidate is fitted around a line. This is what that line earns, less its cost."""
    return comparison.trend - comparison.band.penalty - _MARGIN


def _ranking(comparison: Comparison) -> list[BestCriterion]:
    gain, best = _trend_gain(comparison), dict[Hypothesis, BestCriterion]()
    for candidate in comparison.candidates:
        criteria = _criteria(candidate)
        if criteria[0][0] == "short":
            criteria = [
                ("short", candidate.bic + max(gain, 0)),
                ("shifts", candidate.bic + max(-gain, 0)),
            ]
        for hypothesis, value in criteria:
            if hypothesis not in best or value < best[hypothesis].criterion:
                best[hypothesis] = BestCriterion(hypothesis, value, candidate)
    return sorted(best.values(), key=lambda entry: entry.criterion)


def _criteria(candidate: Candidate) -> list[tuple[Hypothesis, float]]:
    """The hypotheses that a candidate speaks for, and its criterion under each."""
    if not candidate.spec.estimates_order:
        fixed: Hypothesis = "short" if candidate.spec.level == "line" else "shifts"
        return [("nonstationary" if candidate.spec.d else fixed, candidate.bic)]
    d, se = candidate.order, candidate.se
    return [
        (hypothesis, candidate.bic + (max(low - d, d - high, 0) / se) ** 2)
        for hypothesis, (low, high) in _REGIONS.items()
    ]


def _margin(first: BestCriterion, other: BestCriterion, length: float) -> float:
    if _across_boundary(first, other):
        return _BOUNDARY_MARGIN if first.candidate.se < 0.06 else _MARGIN
    if first.hypothesis in _MARGINS:
        lengths, margins = _MARGINS[first.hypothesis]
        return float(np.interp(np.log(length), np.log(lengths), margins))
    return _MARGIN


def _across_boundary(first: BestCriterion, other: BestCriterion) -> bool:
    """Whether two hypotheses differ only on which side of 1/2 one estimate falls."""
    across = {first.hypothesis, other.hypothesis} == {"long", "nonstationary"}
    return across and abs(first.candidate.order - other.candidate.order) < 0.05


def _hannan_quinn_winner(comparison: Comparison, first: BestCriterion) -> BestCriterion | None:
    """Short memory that wins once terms cost only what Hannan and Quinn charge.

    BIC is hard on a long ARMA specification, where one d can stand in for several terms.
    """
    if first.hypothesis in ("short", "shifts"):
        return None
    rebate = comparison.band.penalty - 2 * math.log(comparison.band.penalty)
    cheaper = [c._replace(bic=c.bic - rebate * c.x.size) for c in comparison.candidates]
    winner = _ranking(comparison._replace(candidates=cheaper))[0]
    richer = winner.candidate.x.size > first.candidate.x.size + 1
    return winner if richer and winner.hypothesis in ("short", "shifts") else None


def _mostly_high_frequency(band: Band, candidate: Candidate) -> bool:
    """Whether fast swings hold most of the variance, so that a pole at zero rests on little."""
    slow = candidate.density[band.frequencies < np.pi / 10].sum()
    return not candidate.spec.seasons and slow < candidate.density.sum() / 2


def _estimate(candidates: list[Candidate], hypothesis: Hypothesis | None) -> tuple[float, float]:
    """The median of d over the candidates that estimate it, weighted by their support, and the
    standard error whose 95% interval holds 95% of that mixture.

    A candidate inherits the support of its specification with d held. Where there is a verdict,
    only support for that verdict counts.
    """
    moving = hypothesis == "shifts"
    estimates, scores = [], []
    for candidate in (candidate for candidate in candidates if candidate.spec.estimates_order):
        support = [
            score + (source is not candidate) * ((candidate.order - source.order) / PRIOR_SD) ** 2
            for source in (candidate, candidate.parent)
            if source is not None
            for own, score in _criteria(source)
            if hypothesis in (None, own) or (moving and own == "short")
        ]
        if support:
            estimates.append((candidate.order, candidate.se))
            scores.append(min(support))
    weights = np.exp((min(scores) - np.array(scores)) / 2)
    orders, errors = np.array(estimates).T

    def below(d: float) -> float:
        return np.average(ndtr((d - orders) / errors), weights=weights)

    d = optimize.brentq(lambda d: below(d) - 0.5, -10, 20)
    reach = optimize.brentq(lambda reach: below(d + reach) - below(d - reach) - 0.95, 0, 30)
    return d, reach / _REACH
