"""A fit as a page of text."""

import math
import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtr

from sarfima.errors import SarfimaError
from sarfima.estimation.design import TRENDS
from sarfima.inference.concerns import why_no_hurst
from sarfima.inference.residual_checks import lags_to_check
from sarfima.results.fit import Fit, solution_of

_WIDTH = 78


class Text(str):
    """Shows as it prints, also at a prompt or in a notebook."""

    def __repr__(self) -> str:
        return str(self)


def summarise(fit: Fit) -> str:
    rule = "-" * _WIDTH
    lines = [str(fit.model), rule, *(f"{name:<16}{text}" for name, text in _facts(fit))]
    lines += [rule, *_estimates(fit), rule, *_checks(fit)]
    for note in [*_explanations(fit), *fit.notes]:
        lines += textwrap.wrap(note, _WIDTH, initial_indent="* ", subsequent_indent="  ")
    return Text("\n".join(lines))


def _facts(fit: Fit) -> Iterator[tuple[str, str]]:
    y, design = fit.y, solution_of(fit).data.design
    if y.name is not None:
        yield "Series", str(y.name)
    missing = int(y.isna().sum())
    span = "" if y.index.equals(pd.RangeIndex(y.size)) else f", {y.index[0]} to {y.index[-1]}"
    yield "Observations", f"{fit.nobs:,}" + f" ({missing:,} missing)" * (missing > 0) + span
    if fit.transform is not None:
        yield "Transform", str(fit.transform)
    if design.fourier_terms:
        periods = ", ".join(
            f"period {s:g} ({k} harmonic{'s' * (k > 1)})" for s, k in design.seasonal_means
        )
        yield "Seasonal means", periods
    yield (
        "Method",
        f"{fit.method}: {solution_of(fit).estimator.title}"
        + ", not converged" * (not fit.converged),
    )
    if np.isnan(fit.llf):
        return
    criteria = f"AIC {fit.aic:.2f}   AICc {fit.aicc:.2f}   BIC {fit.bic:.2f}"
    yield "Log-likelihood", f"{fit.llf:.3f}   {criteria}"
    if _has_pole_at_zero(fit):
        yield (
            "Hurst exponent",
            "none (see below)" if np.isnan(fit.hurst) else f"H = {fit.hurst:.3f}",
        )


def _has_pole_at_zero(fit: Fit) -> bool:
    """H describes that pole, which a cyclical model does not have."""
    return 0 in fit.model.poles(fit.process.shape_values)[0]


def _explanations(fit: Fit) -> Iterator[str]:
    yield from _meanings(fit)
    if not np.isnan(fit.llf) and _has_pole_at_zero(fit) and (why := why_no_hurst(solution_of(fit))):
        yield f"There is no Hurst exponent, because {why}."
    if fit.conf_int().drop(list(fit.fixed)).isna().any(axis=None):
        yield (
            "n/a marks what the likelihood's curvature cannot support, as at a bound or after a "
            "failed search. conf_int(profile=True) does not rely on it."
        )


def _meanings(fit: Fit) -> Iterator[str]:
    """The constant and the trend belong to the differences, so each is a power of time."""
    differences = fit.model.differences
    order, span = sum(differences.values()), math.prod(s**k for s, k in differences.items())
    series = "the series" if fit.transform is None else "the transformed series"
    names = TRENDS[solution_of(fit).data.design.trend]
    for degree, name in enumerate(names, start=order):
        factor = fit.params[name] / (math.factorial(degree) * span)
        if degree == 0:
            alone = len(solution_of(fit).data.design.names) == 1
            yield f"{name} is the {'mean' if alone else 'intercept'} of {series}."
        elif degree == 1:
            kind = "a drift" if order else "a slope"
            kind = "the drift at step 0" if order and len(names) > 1 else kind
            yield f"{name} is {kind}: {series} changes by {factor:.4g} a step."
        else:
            kind = "an acceleration, not a slope" if degree == 2 else "no slope"
            yield f"{name} is {kind}: it adds {factor:.4g} t^{degree} to {series} at step t."


def _estimates(fit: Fit) -> Iterator[str]:
    table = pd.DataFrame({"estimate": fit.params, "se": fit.bse}).join(fit.conf_int())
    table = table.drop([name for name, _ in solution_of(fit).data.design.fourier_terms])
    at_zero = next(iter(fit.model.memory_ranges()), None)
    rows, chances = list(table.iterrows()), fit.pvalues.drop("sigma")
    if at_zero is not None and len(at_zero.names) > 1:
        total = fit.sum_of(*at_zero.names)
        rows.insert(len(at_zero.names), (at_zero.label, total))
        if total["lower"] < total["upper"]:
            chances[at_zero.label] = 2 * ndtr(-abs(total["estimate"]) / total["se"])
    width = max(len(name) for name, _ in rows) + 1
    yield f"{'':<{width}}{'estimate':>12}{'std. error':>12}{'95% interval':>24}{'p':>9}"
    for name, row in rows:
        estimate, *rest = row
        cells = "".join(number_cell(cell, estimate) for cell in rest)
        if name in fit.fixed:
            cells = "fixed".rjust(12)
        elif not np.isnan(chance := chances.get(name, np.nan)):
            cells += "< 0.001".rjust(9) if chance < 0.001 else f"{chance:9.3f}"
        yield f"{name:<{width}}{number_cell(estimate, estimate)}{cells}"


def number_cell(value: float, estimate: float) -> str:
    if np.isnan(value):
        return "n/a".rjust(12)
    size = max(abs(value), abs(estimate))
    return f"{value:12.4f}" if size == 0 or 1e-3 <= size < 1e5 else f"{value:12.3e}"


def _checks(fit: Fit) -> Iterator[str]:
    if solution_of(fit).is_exact:
        yield "There are no errors to check."
        return
    lags = lags_to_check(solution_of(fit))
    try:
        test = fit.ljung_box(lags)
    except SarfimaError:
        yield "Ljung-Box: not available, for too few values or a process all but non-stationary."
    else:
        verdict = (
            "some autocorrelation is left" if test.pvalue < 0.05 else "no sign of autocorrelation"
        )
        chance = "< 0.001" if test.pvalue < 0.001 else f"= {test.pvalue:.3f}"
        yield f"Ljung-Box({lags}) = {test.statistic:.2f}, p {chance}: {verdict}."
    if len(modes := solution_of(fit).modes) > 1:
        gap = modes[0, -1] - modes[1, -1]
        yield (
            f"Of {len(modes)} local optima, this has the highest restricted likelihood."
            if solution_of(fit).estimator.restricted
            else f"Of {len(modes)} local optima, the next differs by {gap:.2f} in log-likelihood."
        )
    if fit.method == "two-stage":
        yield "The standard errors are those of joint estimation, and ignore the stages' bias."
