"""How much each member of a combination counts."""

import numpy as np

from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.processes.filters import convolve, undifference
from sarfima.processes.toeplitz import Toeplitz
from sarfima.selection.trials import common_innovations

# Weights fall far more gently than likelihoods would, since a mixture forecasts better than its
# best member. These were chosen on cuts inside the contests' training parts.
_SHARPNESS = 0.7
_MOST_EVIDENCE = 200  # values
_ONE_STEP_SHARE = 0.25
_LEAST_WEIGHT = 0.02


def member_weights(fits: list[Solution], shortest_period: float) -> Floats:
    """Weights from recent errors on the series' own scale, one step and several steps ahead.

    Each term that a member estimated counts against it, as in AICc. Slight weights become 0.
    """
    errors, _, positions = common_innovations(fits)
    count, values = positions.size, fits[0].data.observed.values
    if count < 3:
        return np.full(len(fits), 1 / len(fits))
    recency = np.exp(3 * (np.arange(count) - count) / count)
    recency /= recency.sum()
    farthest = int(np.clip(round(values.size / 18), 2, max(2 * shortest_period, 12)))
    losses = np.empty(len(fits))
    for k, fit in enumerate(fits):
        ahead = _errors_ahead(fit, [max(2, farthest // part) for part in (4, 2, 1)])
        later = (
            np.abs(_on_own_scale(fit, ahead[:, positions - fit.data.first], positions)) @ recency
        )
        # As in a likelihood, this favours the scale on which the errors are of one size.
        stretch = np.exp(np.log(_slope(fit, values[positions])) @ recency)
        first = stretch * (np.abs(errors[k]) @ recency)
        size = first**_ONE_STEP_SHARE * later.mean() ** (1 - _ONE_STEP_SHARE) + 1e-300
        terms = len(fit.data.design.names) + len(set(fit.model.shape_names) - set(fit.fixed))
        losses[k] = np.log(size) + terms / max(fit.nobs - terms - 1, 1)
    weights = np.exp(_SHARPNESS * np.sqrt(min(count, _MOST_EVIDENCE)) * (losses.min() - losses))
    weights[weights < _LEAST_WEIGHT * weights.sum()] = 0
    return weights / weights.sum()


def _errors_ahead(fit: Solution, horizons: list[int]) -> Floats:
    """The error h steps ahead is Σ ψ_j ε_(t−j) over j < h (Box and Jenkins, 1970, eq. 5.1.13)."""
    innovations = np.nan_to_num(fit.innovations[0])
    response = _response(fit, max(horizons))
    truncated = np.where(np.arange(response.size) < np.c_[horizons], response, 0)
    return convolve(np.tile(innovations, (len(horizons), 1)), truncated)


def _response(fit: Solution, size: int) -> Floats:
    """The first ψ: the covariances of later values with one innovation, over its variance."""
    past = min(fit.nobs, 2000 + 3 * max(fit.model.factor_periods))
    acvf = fit.process.acvf(past + size)
    predictor = Toeplitz(acvf[:past]).predictor
    covariances = np.correlate(acvf, predictor, "valid")[:size]
    return undifference(covariances / covariances[0], fit.model.differences)


def _on_own_scale(fit: Solution, errors: Floats, positions: np.ndarray) -> Floats:
    if fit.data.transform is None:
        return errors
    values = fit.data.observed.values[positions]
    wrong = values - fit.data.transform.inverse(fit.data.levels[positions] - errors)
    return np.nan_to_num(wrong, nan=1e150).clip(-1e150, 1e150)


def _slope(fit: Solution, values: Floats) -> Floats:
    """What turns a small error on the transformed scale into one on the series'."""
    if (transform := fit.data.transform) is None:
        return np.ones(values.size)
    shifted = values + transform.shift
    return np.maximum(shifted, shifted[shifted > 0].min(initial=1.0) / 2) ** (1 - transform.power)
