"""From the rivals' scores to a verdict and an estimate of d.

The margins were set by simulation, on other seeds than the memory study's.
"""

import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import optimize
from scipy.special import ndtr, ndtri

from sarfima.persistence.comparison import Comparison
from sarfima.persistence.rivals import PLAUSIBLE, Band, Rival

Account: TypeAlias = Literal["long", "short", "shifts", "nonstationary", "antipersistent"]
Verdict: TypeAlias = Account | Literal["unclear"]
Doubt: TypeAlias = Literal["rival", "boundary", "imprecise", "cyclic", "misfit", "brief"]

_MARGIN = 4.0  # of BIC, by which a verdict must beat every other
# By length. An imitation rarely leads at all in a long series, and in a short one a unit root leads
# only because it saves a parameter.
_MARGINS = {"long": ((250, 700), (_MARGIN, 1.5)), "nonstationary": ((100, 250), (5.3, _MARGIN))}
_BOUNDARY_MARGIN = 1.64  # across d = 1/2, for nine chances in ten
_REACH = float(ndtri(0.975))
_FAINT = 0.25  # "short" must rule out a d this large
_FEWEST_CHANGES = 40  # for any verdict
# Shifts and a walk are two words for a level that moves, and a faint negative d is no long memory.
_UNCONTESTED = {
    ("shifts", "nonstationary"),
    ("nonstationary", "shifts"),
    ("short", "antipersistent"),
    ("shifts", "antipersistent"),
}
_REGIONS: dict[Account, tuple[float, float]] = {
    "antipersistent": (-math.inf, 0),
    "long": (0, 0.5),
    "nonstationary": (0.5, math.inf),
}


class Standing(NamedTuple):
    account: Account
    score: float  # the BIC of its best rival, with d moved into the account's range
    rival: Rival

    @property
    def order(self) -> float:
        low, high = _REGIONS.get(self.account, (0, 0))
        return min(max(self.rival.order, low), high)


class Judgement(NamedTuple):
    verdict: Verdict
    doubt: Doubt | None
    d: float
    se: float
    standings: list[Standing]  # the best first
    against: Standing  # the nearest that would change the answer
    comparison: Comparison

    @property
    def slope(self) -> float:
        """Of a trend that is worth its cost, or else 0."""
        return self.comparison.slope if _trend_gain(self.comparison) > 0 else 0.0


def judge(comparison: Comparison, present: int, changes: int) -> Judgement:
    """The verdict on a series of which so many values are present, and differ from the last."""
    standings = _standings(comparison)
    first, band, length = standings[0], comparison.band, present * comparison.steadiness
    others = [
        other for other in standings[1:] if (first.account, other.account) not in _UNCONTESTED
    ]
    against = min(others, key=lambda other: other.score - _needed(first, other, length))
    doubt: Doubt | None = None
    if changes < _FEWEST_CHANGES:
        doubt = "brief"
    elif not comparison.fits:
        doubt = "misfit"
    elif against.score - first.score < _needed(first, against, length):
        doubt = "boundary" if _across_boundary(first, against) else "rival"
    elif (richer := _richer(comparison, first)) is not None:
        doubt, against = "rival", richer
    elif first.account == "nonstationary" and _mostly_fast(band, first.rival):
        doubt = "cyclic"
    d, se = _estimate(comparison.rivals, None if doubt else first.account)
    if doubt == "rival":  # The interval holds both accounts that are in question.
        se = max(se, *(abs(d - standing.order) / _REACH for standing in (first, against)))
    if not doubt and first.account == "short" and d + 2 * se > _FAINT:
        doubt = "imprecise"
    verdict: Verdict = "unclear" if doubt else first.account
    return Judgement(verdict, doubt, d, se, standings, against, comparison)


def _trend_gain(comparison: Comparison) -> float:
    """Every rival is fitted around a line. This is what that line earns, less its cost."""
    return comparison.trend - comparison.band.penalty - _MARGIN


def _standings(comparison: Comparison) -> list[Standing]:
    gain, best = _trend_gain(comparison), dict[Account, Standing]()
    for rival in comparison.rivals:
        claims = _claims(rival)
        if claims[0][0] == "short":
            claims = [("short", rival.bic + max(gain, 0)), ("shifts", rival.bic + max(-gain, 0))]
        for account, score in claims:
            if account not in best or score < best[account].score:
                best[account] = Standing(account, score, rival)
    return sorted(best.values(), key=lambda standing: standing.score)


def _claims(rival: Rival) -> list[tuple[Account, float]]:
    """The accounts that a rival speaks for, and its score for each."""
    if not rival.form.estimates_order:
        fixed: Account = "short" if rival.form.level == "line" else "shifts"
        return [("nonstationary" if rival.form.d else fixed, rival.bic)]
    return [
        (account, rival.bic + (max(low - rival.order, rival.order - high, 0) / rival.se) ** 2)
        for account, (low, high) in _REGIONS.items()
    ]


def _needed(first: Standing, other: Standing, length: float) -> float:
    if _across_boundary(first, other):
        return _BOUNDARY_MARGIN if first.rival.se < 0.06 else _MARGIN
    if first.account in _MARGINS:
        lengths, margins = _MARGINS[first.account]
        return float(np.interp(np.log(length), np.log(lengths), margins))
    return _MARGIN


def _across_boundary(first: Standing, other: Standing) -> bool:
    """Whether two accounts differ only on which side of 1/2 one estimate falls."""
    across = {first.account, other.account} == {"long", "nonstationary"}
    return across and abs(first.rival.order - other.rival.order) < 0.05


def _richer(comparison: Comparison, first: Standing) -> Standing | None:
    """Short memory that wins once terms cost only what Hannan and Quinn charge.

    BIC is hard on a long ARMA form, where one d can stand in for several terms.
    """
    if first.account in ("short", "shifts"):
        return None
    rebate = comparison.band.penalty - 2 * math.log(comparison.band.penalty)
    cheaper = [r._replace(bic=r.bic - rebate * r.x.size) for r in comparison.rivals]
    winner = _standings(comparison._replace(rivals=cheaper))[0]
    richer = winner.rival.x.size > first.rival.x.size + 1
    return winner if richer and winner.account in ("short", "shifts") else None


def _mostly_fast(band: Band, rival: Rival) -> bool:
    """Whether fast swings hold most of the variance, so that a pole at zero rests on little."""
    slow = rival.density[band.frequencies < np.pi / 10].sum()
    return not rival.form.seasons and slow < rival.density.sum() / 2


def _estimate(rivals: list[Rival], account: Account | None) -> tuple[float, float]:
    """The median of d over the rivals that estimate it, weighted by their support, and the
    standard error whose 95% interval holds 95% of that mixture.

    A rival inherits the support of its form with d held. Where there is a verdict, only support
    for that verdict counts.
    """
    moving = account == "shifts"
    estimates, scores = [], []
    for rival in (rival for rival in rivals if rival.form.estimates_order):
        support = [
            score + (source is not rival) * ((rival.order - source.order) / PLAUSIBLE) ** 2
            for source in (rival, rival.parent)
            if source is not None
            for claim, score in _claims(source)
            if account in (None, claim) or (moving and claim == "short")
        ]
        if support:
            estimates.append((rival.order, rival.se))
            scores.append(min(support))
    weights = np.exp((min(scores) - np.array(scores)) / 2)
    orders, errors = np.array(estimates).T

    def below(d: float) -> float:
        return np.average(ndtr((d - orders) / errors), weights=weights)

    d = optimize.brentq(lambda d: below(d) - 0.5, -10, 20)
    reach = optimize.brentq(lambda reach: below(d + reach) - below(d - reach) - 0.95, 0, 30)
    return d, reach / _REACH
