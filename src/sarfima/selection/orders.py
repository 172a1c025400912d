"""The ARMA orders of a specification, and which of its memories earn their place."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from sarfima.inference.concerns import polynomials_at_bound
from sarfima.inference.solution import Solution
from sarfima.models.sarfima import Sarfima
from sarfima.selection.trials import Trials, information_criteria

_HIGHEST_ORDER = 2
_FIRST_ORDERS = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0)]
_WORTH_AN_EXACT_FIT = 6.0  # in BIC, behind the best by the spectral likelihood


def with_regular_orders(trials: Trials, fit: Solution) -> Solution:
    """The best p and q with d, against the best without it."""
    if fit.estimator.spectral:
        fit = _exactly(trials, fit) or fit
    seasonal = _dropped(fit) - {"d"}
    choices = [seasonal | {"d"}, *[seasonal] * trials.memory]
    found = [best for dropped in choices if (best := _stepwise(trials, fit, dropped))]
    lowest = min((best.bic for best in found), default=0.0)
    close = [best for best in found if best.bic < lowest + _WORTH_AN_EXACT_FIT]
    new = [best for best in close if (best.model, _dropped(best)) != (fit.model, _dropped(fit))]
    return _best(fit, (_exactly(trials, best) for best in new))


def with_seasonal_terms(trials: Trials, fit: Solution) -> Solution:
    """The best seasonal orders with memory and without; then each D on its own merit.

    Whittle's likelihood leaves out the poles, so it compares only models with the same ones.
    """
    regular, seasonal = _dropped(fit) & {"d"}, set(_model(fit).memory_names) - {"d"}
    if not seasonal:
        return fit
    choices = [regular | seasonal, *[regular] * trials.memory]
    fit = _best(fit, (_seasonal_candidate(trials, fit, dropped) for dropped in choices))
    if len(kept := seasonal - _dropped(fit)) > 1:
        for name in sorted(kept, key=lambda name: abs(fit.params[name]))[:-1]:
            fit = _best(fit, [trials.refit(fit, _model(fit), _dropped(fit) | {name}, exactly=True)])
    return fit


def _stepwise(trials: Trials, fit: Solution, dropped: Collection[str]) -> Solution | None:
    """From a few small orders, move to better neighbours (Hyndman and Khandakar, 2008, §3.2)."""
    tried: dict[tuple[int, int], Solution | None] = {}
    orders, best = _FIRST_ORDERS, None
    while orders := [pair for pair in orders if pair not in tried]:
        for p, q in orders:
            tried[p, q] = trials.refit(fit, replace(_model(fit), p=p, q=q), dropped, exactly=False)
        if (best := _least_bic(tried.values())) is not None:
            p, q = _model(best).p, _model(best).q
            orders = [(min(p + 1, _HIGHEST_ORDER), q), (p, min(q + 1, _HIGHEST_ORDER))]
    return best


def _seasonal_candidate(trials: Trials, fit: Solution, dropped: set[str]) -> Solution | None:
    """The exact fit of the best seasonal orders, if they are new and any D in them matters.

    Seasonal means take all the power at their frequencies, which looks like a negative D. Such a D
    is dropped, and the orders are chosen again.
    """
    free = set(_model(fit).memory_names) - {"d"} - dropped
    best = _seasonal_orders(trials, fit, dropped)
    if best is not None and not _negative_beside_means(best):
        # D's standard error is at least √(6 / n) / π.
        strength = max((abs(best.params[name]) for name in free), default=np.inf) * best.nobs**0.5
        if strength <= 2 or (best.model, dropped) == (fit.model, _dropped(fit)):
            return None
        best = _exactly(trials, best)
    if best is not None and (negative := _negative_beside_means(best)):
        return _seasonal_candidate(trials, fit, dropped | negative) if free - negative else None
    return None if best is None or _imitates_means(best) else best


def _seasonal_orders(trials: Trials, fit: Solution, dropped: Collection[str]) -> Solution | None:
    """Each season in turn."""
    best = trials.refit(fit, _model(fit), dropped, exactly=False)
    for k, season in enumerate(_model(fit).season_terms):
        if best is None:
            return None
        model, fits = _model(best), [best]
        for P, Q in [(0, 0), (1, 0), (0, 1), (1, 1)]:
            if (P, Q) != (season.P, season.Q) and (Q or not season.R):
                terms = [*model.season_terms]
                terms[k] = replace(season, P=P, Q=Q)
                found = trials.refit(fit, replace(model, seasons=terms), dropped, exactly=False)
                fits += [found] if found else []
        best = _least_bic(fits)
    return best


def _imitates_means(fit: Solution) -> bool:
    """A seasonal root at its bound imitates seasonal means, or the dips that they leave."""
    differenced = fit.model.differences
    return any(p.period > 1 and p.period not in differenced for p in polynomials_at_bound(fit))


def _negative_beside_means(fit: Solution) -> set[str]:
    periods = [int(period) for period, _ in fit.data.design.seasonal_means]
    return {f"D.{s}" for s in periods if fit.params.get(f"D.{s}", 0) < 0}


def _model(fit: Solution) -> Sarfima:
    assert isinstance(fit.model, Sarfima)
    return fit.model


def _dropped(fit: Solution) -> set[str]:
    return set(_model(fit).memory_names) & set(fit.fixed)


def _exactly(trials: Trials, fit: Solution) -> Solution | None:
    return trials.refit(fit, _model(fit), _dropped(fit), exactly=True)


def _least_bic(fits: Iterable[Solution | None]) -> Solution | None:
    return min((fit for fit in fits if fit is not None), key=lambda fit: fit.bic, default=None)


def _best(fit: Solution, others: Iterable[Solution | None]) -> Solution:
    fits = [fit, *(other for other in others if other is not None and other.converged)]
    return fits[int(np.argmin(information_criteria(fits)))] if len(fits) > 1 else fit
