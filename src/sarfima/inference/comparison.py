"""The likelihood-ratio test of a fit against one nested in it."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from sarfima.errors import DataError, ModelError
from sarfima.estimation.methods import estimator_of
from sarfima.estimation.sample import Sample
from sarfima.estimation.search import USUAL, WIDE
from sarfima.inference.solution import Solution, model_space
from sarfima.processes.covariance import moves_poles


class LikelihoodRatio(NamedTuple):
    """A small `pvalue` is evidence against the smaller model. `method` names the likelihood."""

    statistic: float
    df: int
    pvalue: float
    method: str


def lr_test(larger: Solution, smaller: Solution) -> LikelihoodRatio:
    _check_same_data(larger, smaller)
    if (df := larger.estimated - smaller.estimated) <= 0:
        raise ModelError(
            f"This fit estimates {larger.estimated} parameters and the other {smaller.estimated}. "
            "Call lr_test on the larger fit, with the smaller as its argument."
        )
    large, small = larger.data.sample(larger.fixed), smaller.data.sample(smaller.fixed)
    start = _embedded(larger, smaller)
    _check_regression_nested(large, small)
    method = larger.method if _comparable(larger, smaller, large, small) else "exact"

    def lowest(solution: Solution, sample: Sample, *starts: dict[str, float]) -> float:
        estimator = estimator_of(method)
        space = model_space(solution.model, solution.fixed, estimator)
        modes = [] if solution.method == method else estimator.fit(space, sample, WIDE)
        for own in (solution.params, *starts):
            modes += estimator.fit(space, sample, USUAL.starting_at(own))
        return min(mode.objective if estimator.restricted else -mode.llf for mode in modes)

    statistic = max(2 * float(lowest(smaller, small) - lowest(larger, large, start)), 0.0)
    pvalue = chdtrc(df, statistic)
    if _floors_reached(larger, smaller, start) == 1:
        # Half the estimates stop at the floor (Self and Liang, 1987, case 6).
        pvalue = (pvalue + (chdtrc(df - 1, statistic) if df > 1 else statistic < 1e-6)) / 2
    return LikelihoodRatio(statistic, df, float(pvalue), method)


def _check_same_data(larger: Solution, smaller: Solution) -> None:
    for solution in (larger, smaller):
        solution.require_own_data("A likelihood-ratio test")
        if solution.is_exact:
            raise DataError("A fit is an exact pattern with no spread, so it has no likelihood.")
    one, other = larger.data, smaller.data
    if not np.array_equal(one.observed.values, other.observed.values, equal_nan=True):
        raise DataError("The fits are of different data. Fit both models to the same series.")
    if larger.model.differences != smaller.model.differences or one.skip != other.skip:
        raise ModelError(
            "The fits have different differences, or searched different ranges of them, so their "
            "likelihoods describe different values. Give both the same r and R."
        )
    if not np.array_equal(one.levels, other.levels, equal_nan=True):
        raise ModelError(
            f"The fits have different transforms: {one.transform or 'none'} and "
            f"{other.transform or 'none'}. Give both the same one."
        )


def _embedded(larger: Solution, smaller: Solution) -> dict[str, float]:
    """The smaller fit's process in the larger one's parameters; absent terms are 0."""
    model, theirs = larger.model, smaller.process.params.to_dict()
    start = {
        name: theirs.get(name, getattr(smaller.model, name, 0.0)) for name in model.parameter_names
    }
    free = [name for name in theirs if name not in smaller.fixed]
    nested = all(name in start and name not in larger.fixed for name in free) and all(
        start[name] == value for name, value in larger.fixed.items() if name in start
    )
    values, frequencies = np.array(list(start.values())[:-1]), np.sqrt([0.02, 0.5, 3.0, 7.0])
    own = smaller.model.log_density(smaller.process.shape_values, frequencies)
    if not (nested and np.allclose(model.log_density(values, frequencies), own)):
        raise ModelError(
            f"{smaller.model}, with what it holds fixed, is not a special case of {model}. "
            "Compare the two by aicc or bic."
        )
    moving = moves_poles(model, values, np.eye(values.size)[larger.space.free])
    if moving.any() and not model.poles(values)[1].any():
        raise ModelError(
            "Without memory the pole has no frequency, and the statistic is not χ². State the "
            "frequency, or compare the two by bic."
        )
    return start


def _check_regression_nested(large: Sample, small: Sample) -> None:
    """The residuals' difference takes in whatever either fit holds fixed."""
    known = large.gaps.remove(large.regressors)
    known = known / np.linalg.norm(known, axis=1, keepdims=True)
    wanted = large.gaps.remove(np.vstack([small.regressors, small.residuals - large.residuals]))
    left = wanted - np.linalg.lstsq(known.T, wanted.T, rcond=None)[0].T @ known
    sizes = np.linalg.norm(np.vstack([small.regressors, small.residuals]), axis=1)
    if (np.linalg.norm(left, axis=1) > 1e-6 * sizes).any():
        raise ModelError(
            "The smaller fit has a trend, seasonal means or regressors that this fit lacks, so it "
            "is not nested in it. Compare the two by aicc or bic."
        )


def _comparable(larger: Solution, smaller: Solution, large: Sample, small: Sample) -> bool:
    """A restricted likelihood depends on the regressors, and Whittle's on the ordinates in use."""
    if larger.method != smaller.method or larger.method == "two-stage":
        return False
    poles = larger.space.occupied_poles, smaller.space.occupied_poles
    if larger.method == "whittle" and not np.array_equal(*poles):
        return False
    return np.array_equal(large.regressors, small.regressors) and np.array_equal(
        large.excluded_frequencies, small.excluded_frequencies
    )


def _floors_reached(larger: Solution, smaller: Solution, start: dict[str, float]) -> int:
    """How many of the larger model's floors the smaller one is held on."""
    free = set(smaller.model.shape_names) - set(smaller.fixed)
    return sum(
        not free.intersection(bound.names)
        and any(name not in larger.fixed for name in bound.names)
        and sum(start[name] for name in bound.names) == bound.floor
        for bound in larger.model.memory_ranges()
    )
