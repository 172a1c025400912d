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
    if "whittle" in fit.method:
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
    model, regular = _model(fit), _dropped(fit) & {"d"}
    seasonal = set(model.memory_names) - {"d"}
    if not seasonal:
        return fit
    candidates = []
    for dropped in [regular | seasonal, *[regular] * trials.memory]:
        best = _seasonal_orders(trials, fit, dropped)
        while best is not None and (holes := _holes(best)):
            dropped = dropped | holes
            best = None if seasonal <= dropped else _seasonal_orders(trials, fit, dropped)
        if best is None or (best.model, dropped) == (model, _dropped(fit)):
            continue
        # D's standard error is at least √(6 / n) / π.
        strengths = [abs(best.params[name]) * np.sqrt(best.nobs) for name in seasonal - dropped]
        if max(strengths, default=np.inf) > 2:
            exact = _exactly(trials, best)
            if exact is not None and (holes := _holes(exact)) and seasonal - dropped - holes:
                exact = trials.refit(fit, _model(exact), dropped | holes, exactly=True)
            candidates.append(exact)
    # A seasonal root at its bound imitates seasonal means, or the holes that they leave.
    fit = _best(fit, (c for c in candidates if c is not None and not _imitates_means(c)))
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
    differenced = fit.model.differences
    at_bound = (p.period > 1 and p.period not in differenced for p in polynomials_at_bound(fit))
    return any(at_bound) or bool(_holes(fit))


def _holes(fit: Solution) -> set[str]:
    """Seasonal means take all the power at their frequencies, which looks like a negative D."""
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
