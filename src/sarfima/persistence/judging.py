"""From the rivals' scores to a verdict and an estimate of d."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import optimize
from scipy.special import chdtrc, ndtr, ndtri

from sarfima.kernels.types import Flags, Floats
from sarfima.persistence.adjusting import Adjusted
from sarfima.persistence.filling import autoregression, line_through
from sarfima.persistence.rivals import Band, Rival, compare
from sarfima.persistence.semiparametric import whittle_slope
from sarfima.persistence.steps import likeliest_steps
from sarfima.processes.toeplitz import lag_products

Account: TypeAlias = Literal["long", "short", "shifts", "nonstationary", "antipersistent"]
Verdict: TypeAlias = Account | Literal["unclear"]
Doubt: TypeAlias = Literal["rival", "boundary", "imprecise", "cyclic", "misfit", "brief"]

MARGIN = 4.0  # of BIC, by which a verdict must beat every other
_BOUNDARY_MARGIN = 1.64  # the same across d = 1/2, for nine chances in ten
_FAINT = 0.25  # "short" must rule out a d this large
_FEWEST_VALUES = 40  # for any verdict
_WIDEST, _NARROWEST = 4096, 40  # Fourier frequencies
_MISFIT = 1e-3
_MOST_LAGS = 12
_PLAUSIBLE = 0.25  # distance of d from a value at which it can be held
_SLOPE_LENIENCE = 3.0
_STEEP = 1.6  # past this order, a periodogram shows mostly its own leakage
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
    plain: Rival  # the best with d free and no shifts
    band: Band
    slope: float  # of a clear trend, or else 0


def judge(series: Adjusted, periods: Sequence[float]) -> Judgement:
    """Compare the rivals over the widest band of frequencies that the best of them fits."""
    values, rest = series.values, series.values - line_through(series.values)
    predictor = autoregression(rest, penalty=math.log(values.size))[0]
    steps, worth = likeliest_steps(values), _Worth(rest, series.missing, predictor)
    count, differences = min(_WIDEST, (values.size - 1) // 2), 0
    lags = predictor.size - 1 if predictor.size - 1 < min([_MOST_LAGS + 1, *periods]) else 0
    while True:
        band = Band(values, count, series.silenced, steps, worth.within(count), differences)
        rivals = compare(band, periods, lags)
        fits = min(_fit_pvalue(band, rivals[0]), _slope_pvalue(band, rivals[0], worth)) > _MISFIT
        steep = max(rivals[0].order, _local_order(band)) > _STEEP + differences
        if steep and differences < 2 and values.size > 16:
            differences += 1
        elif fits or count < 2 * _NARROWEST:
            break
        else:
            count //= 2
    slope = _clear_slope(values, band, rivals)
    standings = _standings(rivals, slope != 0)
    first = standings[0]
    # Shifts and a walk are two words for a level that moves, so neither must beat the other.
    moving = {"shifts", "nonstationary"}
    others = [other for other in standings[1:] if {first.account, other.account} != moving]
    against = min(others, key=lambda other: other.score - _needed(first, other))
    doubt: Doubt | None = None
    if against.score - first.score < _needed(first, against):
        doubt = "boundary" if _needed(first, against) < MARGIN else "rival"
    elif (richer := _richer(band, rivals, first, slope != 0)) is not None:
        doubt, against = "rival", richer
    elif first.account == "nonstationary" and _mostly_fast(band, first.rival):
        doubt = "cyclic"
    d, se = _estimate(rivals, first.account if doubt is None else None)
    if doubt is None and first.account == "short" and d + 2 * se > _FAINT:
        doubt = "imprecise"
    if not fits:
        doubt = "misfit"
    if (~series.missing).sum() < _FEWEST_VALUES:
        doubt = "brief"
    if doubt is not None:
        d, se = _estimate(rivals, None)
    verdict: Verdict = "unclear" if doubt else first.account
    plain = next(rival for rival in rivals if rival.form.d is None and rival.form.level == "line")
    return Judgement(verdict, doubt, d, se, standings, against, plain, band, slope)


class _Worth:
    """An ordinate's worth, which gaps lower, and so does a variance that comes in spells.

    The score for d is Σ r_k / k over the errors' autocorrelations, and the variance of r_k is
    E(e_t² e_(t−k)²) / σ⁴ times what it is for independent errors.
    """

    def __init__(self, values: Floats, missing: Flags, predictor: Floats) -> None:
        self._size, self._order = values.size, predictor.size - 1
        self._share = 1 - missing.mean()
        present = np.where(missing[self._order :], 0.0, 1.0)
        squares = np.convolve(values, predictor, "valid") ** 2 * present
        squares *= present.sum() / (squares.sum() + 1e-300)
        self._products, self._pairs = (lag_products(row[None])[1:] for row in (squares, present))

    def within(self, count: int) -> float:
        """In a band of so many frequencies, which sees nothing of the first lags. Short memory
        takes up a few more, and leaves d to the later ones."""
        unseen = self._size / (2 * count) - 1 + 2 * min(self._order, 5)
        shares = 1 / (np.arange(1, self._pairs.size + 1) + max(unseen, 0)) ** 2
        inflation = float(shares @ self._products / (shares @ self._pairs + 1e-300))
        return float(self._share / max(1, inflation))


def _local_order(band: Band) -> float:
    """The log periodogram's slope over the lowest few frequencies."""
    m = band.ordinates.size
    low = min(m, max(8, int(m**0.6)))
    power = band.power[:low]
    return float(np.polyfit(band.pole[:low], np.log(power + 1e-300), 1)[0]) - 1.3 / low**0.5


def _fit_pvalue(band: Band, rival: Rival) -> float:
    """The likelihood ratio test of a rival against a free level in each of many bands."""
    m = rival.ratios.size
    edges = np.r_[0, np.geomspace(4, m, 12), np.linspace(0, m, 17)]
    edges = np.unique(edges[edges < m - 4].astype(int) // 4 * 4)
    if (freedom := edges.size - 1 - rival.x.size) < 1:
        return 1.0
    counts = np.diff(np.r_[edges, m])
    means = np.add.reduceat(rival.ratios, edges) / counts + 1e-300
    return float(chdtrc(freedom, 2 * band.weight * counts @ (means - 1 - np.log(means))))


def _slope_pvalue(band: Band, rival: Rival, worth: _Worth) -> float:
    """The score test for memory that a rival leaves over at the lowest frequencies."""
    statistics = [0.0]
    for exponent in (0.4, 0.5, 0.6):
        if 8 <= (m := int(band.size**exponent)) <= rival.ratios.size // 2:
            centred, ratios = band.pole[:m] - band.pole[:m].mean(), rival.ratios[:m] + 1e-300
            left = whittle_slope(band.frequencies[:m], ratios)
            flattened = ratios * np.exp(-left * centred)
            statistics.append(2 * m * worth.within(m) * np.log(ratios.mean() / flattened.mean()))
    return float(chdtrc(1, max(statistics))) / _SLOPE_LENIENCE


def _clear_slope(values: Floats, band: Band, rivals: list[Rival]) -> float:
    """The least-squares slope, if BIC would keep it under the best rival that has a fixed level."""
    steady = (r for r in rivals if r.form.level == "line" and r.order < 0.5)
    m, density = band.ordinates.size, next(steady, rivals[0]).density
    line = band.transforms[1, :m] ** 2 + band.transforms[1, m:] ** 2
    rise = band.transforms[0] @ band.transforms[1] / line.sum()
    variance = line @ density / line.sum() ** 2 / 2
    clear = rise**2 * band.weight > (band.penalty + MARGIN) * variance
    return float(np.diff(line_through(values)[:2])[0]) if clear else 0.0


def _standings(rivals: list[Rival], trending: bool) -> list[Standing]:
    best: dict[Account, Standing] = {}
    for rival in rivals:
        for account, score in _claims(rival):
            account = "shifts" if trending and account == "short" else account
            if account not in best or score < best[account].score:
                best[account] = Standing(account, score, rival)
    return sorted(best.values(), key=lambda standing: standing.score)


def _richer(band: Band, rivals: list[Rival], first: Standing, trending: bool) -> Standing | None:
    """Short memory that wins once terms cost only what Hannan and Quinn charge.

    BIC is hard on a long ARMA form, where one d can stand in for several terms.
    """
    if first.account in ("short", "shifts"):
        return None
    rebate = band.penalty - 2 * math.log(band.penalty)
    cheaper = [rival._replace(bic=rival.bic - rebate * rival.x.size) for rival in rivals]
    winner = _standings(cheaper, trending)[0]
    return winner if winner.account in ("short", "shifts") else None


def _mostly_fast(band: Band, rival: Rival) -> bool:
    """Whether fast swings hold most of the variance, so that a pole at zero rests on little."""
    slow = rival.density[band.frequencies < np.pi / 10].sum()
    return not rival.form.seasons and slow < rival.density.sum() / 2


def _claims(rival: Rival) -> list[tuple[Account, float]]:
    """The accounts that a rival speaks for, and its score for each."""
    if not rival.form.estimates_order:
        fixed: Account = "short" if rival.form.level == "line" else "shifts"
        return [("nonstationary" if rival.form.d else fixed, rival.bic)]
    return [
        (account, rival.bic + (max(low - rival.order, rival.order - high, 0) / rival.se) ** 2)
        for account, (low, high) in _REGIONS.items()
    ]


def _needed(first: Standing, other: Standing) -> float:
    across = {first.account, other.account} == {"long", "nonstationary"}
    same = abs(first.rival.order - other.rival.order) < 0.05 and first.rival.se < 0.06
    return _BOUNDARY_MARGIN if across and same else MARGIN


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
            score + (source is not rival) * ((rival.order - source.order) / _PLAUSIBLE) ** 2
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
    return d, reach / float(ndtri(0.975))
