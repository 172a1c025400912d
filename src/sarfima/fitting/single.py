"""From a model and a user's arguments to a fit."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial

import numpy as np

from sarfima.errors import (
    DataError,
    ModelError,
)
from sarfima.estimation.data import Data
from sarfima.estimation.design import Design, check_seasonal_means, check_trend, trend_design
from sarfima.estimation.estimator import Start
from sarfima.estimation.exact import BANDED, banded_likelihood
from sarfima.estimation.methods import METHODS, estimator_of
from sarfima.estimation.regressors import Coding, aligned_exog
from sarfima.estimation.sample import Sample
from sarfima.estimation.search import USUAL, WIDE, SearchOptions
from sarfima.estimation.space import Space
from sarfima.estimation.transforms import UNCHOSEN, BoxCox, check_transform
from sarfima.estimation.whittle import WHITTLE
from sarfima.inference.concerns import approximations, concerns_about, longest_period
from sarfima.inference.solution import Solution, model_space
from sarfima.kernels.types import Floats
from sarfima.models.base import Model, share_caches
from sarfima.models.validation import named_values
from sarfima.processes.costs import is_cheap
from sarfima.processes.filters import lags_lost
from sarfima.processes.gaps import Gaps
from sarfima.results.fit import Fit
from sarfima.series.arguments import one_of
from sarfima.series.values import Observed, SeriesLike, TableLike, check_varies, observe

LONGEST_EXACT = 200_000


def fit(
    model: Model,
    y: SeriesLike,
    exog: TableLike | None,
    method: str,
    trend: str,
    fixed: Mapping[str, float] | None,
    seasonal_means: object,
    transform: object,
    start: Start,
) -> Fit:
    share_caches(model)
    observed = observe(y)
    means = check_seasonal_means(seasonal_means, observed.values.size)
    trend = check_trend(trend)
    design = Design(trend, means, Coding(), {}) if means else trend_design(trend)
    coding, rows = aligned_exog(exog, y, observed, others=len(design.names))
    design = design if exog is None else replace(design, coding=coding)
    names = check_names_differ(model, design)
    fixed = named_values("fixed", fixed, names)
    start = None if start is None else named_values("start", start, names)

    data = Data(observed, rows, design, check_transform(transform))
    solution = solve(model, data, method, fixed, WIDE.starting_at(start))
    concerns = list(concerns_about(solution))
    for concern in concerns:
        warnings.warn(concern, stacklevel=3)
    return Fit(solution, (*map(str, concerns), *approximations(solution)))


def solve(
    model: Model,
    data: Data,
    method: str,
    fixed: Mapping[str, float],
    search: SearchOptions,
) -> Solution:
    """The best estimates over the model's choices of differences. It warns of nothing."""
    values, asked = data.observed.values, method
    missing = int(np.count_nonzero(np.isnan(values)))
    method = choose_method(method, values.size, missing)
    if missing and asked == "auto" and not is_cheap(Gaps.of(values, {})):
        method = "banded-reml"
    estimator = estimator_of(method)
    if missing and estimator.likelihood is None and method != "debiased-whittle":
        raise DataError(
            f"The series has {missing:,} missing value{'s' * (missing > 1)}, and method="
            f"'{method}' needs a complete one. Use 'auto' or 'exact', which fit what was observed; "
            "or, if they lie only at the ends, drop them."
        )

    candidates = model.difference_candidates()
    lost = max(lags_lost(candidate.differences) for candidate in candidates)
    regressors = sum(name not in fixed for name in data.design.names)
    spaces = [model_space(candidate, fixed, estimator) for candidate in candidates]
    check_length(spaces[-1], values.size, lost, missing + regressors)
    check_varies(values)
    fits = []
    for candidate, space in zip(candidates, spaces, strict=True):
        differences = candidate.differences
        # Every candidate gives up the same number of observed values, to differences or not.
        spare = lost - lags_lost(differences)
        skip = int(np.flatnonzero(~np.isnan(values))[spare]) if spare else 0
        own = data
        if (differences, skip) != (data.design.differences, data.skip):
            own = replace(data, design=replace(data.design, differences=differences), skip=skip)
        if own.transform == UNCHOSEN:
            own = replace(own, transform=choose_power(candidate, own, fixed))
        if not (modes := estimator.fit(space, own.sample(fixed), search)):
            raise ModelError(
                "The likelihood could not be evaluated anywhere. The series may be deterministic, "
                "or the fixed values too close to non-stationary."
            )
        fits.append(Solution.of(candidate, modes, method, own, fixed))
    return max(fits, key=lambda solution: solution.llf)


def check_names_differ(model: Model, design: Design) -> list[str]:
    names = [*model.parameter_names, *design.names]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise DataError(f"A regressor's name, {twice!r}, is already a parameter's. Rename it.")
    return names


def choose_method(method: str, size: int, missing: int) -> str:
    if one_of("method", method, ["auto", *METHODS]) != "auto":
        return method
    return "exact-reml" if missing or size <= LONGEST_EXACT else "debiased-whittle"


def check_length(space: Space, size: int, lost: int, spent: int) -> None:
    """`lost` values go to differencing, and `spent` to missing values and regressors."""
    needed = lost + spent + 2 * space.free.size + 5
    if size < needed:
        raise DataError(
            f"The series is too short: it has {size} value{'s' * (size != 1)}, and this model "
            f"needs at least {needed}, allowing for its differences, regressors and missing values."
        )
    if size - lost <= (period := longest_period(space)):
        raise DataError(
            f"The series is too short for the period {period}: it has {size - lost} values after "
            "differencing, so no two are a cycle apart. Drop that season."
        )


def choose_power(
    model: Model, data: Data, fixed: Mapping[str, float], search: SearchOptions = USUAL
) -> BoxCox:
    """The Box-Cox power from 0 to 2, in steps of 0.05, with the highest likelihood.

    That is Whittle's for a complete series. Filling gaps would smooth the series at a cost that
    depends on the power, so with gaps it is the exact one, at the process of a first choice.
    """
    fixed = {name: fixed[name] for name in fixed if name != "sigma"}
    # The choice does not depend on the units, but rounding does.
    values = data.observed.values
    data = replace(data, observed=Observed(values / np.nanmean(np.abs(values))))
    lowest = 0 if np.fmin.reduce(values) > 0 else 1

    def at(twentieths: int) -> Data:
        return replace(data, transform=BoxCox(twentieths / 20))

    def best(likelihood: Callable[[Sample], float]) -> int:
        @cache
        def llf(twentieths: int) -> float:
            trial = at(twentieths)
            return likelihood(trial.sample({})) + trial.log_jacobian

        # The likelihood is smooth in the power, with one peak.
        chosen = max([lowest, 10, 20, 30, 40], key=llf)
        for step in (5, 3, 2, 1):
            chosen = max(max(chosen - step, lowest), chosen, min(chosen + step, 40), key=llf)
        return chosen

    def spectral(sample: Sample) -> float:
        space = model_space(model, fixed, WHITTLE)
        modes = WHITTLE.fit(space, replace(sample, mean_only=True), search)
        return modes[0].llf if modes else -np.inf

    def exact(x: Floats, sample: Sample) -> float:
        return -banded_likelihood(space, sample, restricted=False).evaluate(x).objective

    if not np.isnan(values).any():
        return BoxCox(best(spectral) / 20, estimated=True)
    space = model_space(model, fixed, BANDED)
    chosen = best(partial(exact, space.starts[0]))
    if modes := BANDED.fit(space, at(chosen).sample({}), search):
        chosen = best(partial(exact, space.coordinates(modes[0].values)))
    return BoxCox(chosen / 20, estimated=True)
