"""The Ljung-Box test of a fit's residuals, allowing for what its estimates took out of them."""

import numpy as np
from scipy import fft
from scipy.special import chdtrc

from sarfima.errors import ModelError
from sarfima.inference.diagnostics import LjungBox, acf, observed_pairs
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.processes.covariance import moves_poles
from sarfima.series.arguments import whole_number
from sarfima.series.limits import MAX_LENGTH

_FEW_LAGS, _USUAL_LAGS, _MOST_LAGS = 20, 50, 1000


def lags_to_check(solution: Solution) -> int:
    """Enough for a day of half hours and for two of the model's cycles, as the length allows."""
    means = [round(period) for period, _ in solution.data.design.seasonal_means]
    periods, count = [*solution.model.factor_periods, *means], solution.nobs
    cycle = max((s for s in periods if s <= min(count // 3, _MOST_LAGS)), default=1)
    lags = max(min(max(_USUAL_LAGS, 2 * cycle), count // 4), cycle)
    return max(lags, solution.space.free.size + 1)


def residual_test(solution: Solution, lags: int) -> LjungBox:
    """Ljung and Box's (1978) statistic, on the degrees of freedom that the estimates leave."""
    residuals = solution.standardized
    lags = whole_number("lags", lags, 1, MAX_LENGTH)
    correlations, pairs = acf(residuals, lags)[1:], observed_pairs(residuals, lags)
    count, df = pairs[0], lags
    variances = pairs[1:] / (count * (count + 2))
    if not solution.applied:
        df -= round(_absorbed(solution, lags))
        if solution.data.design.fourier_terms:
            # Seasonal means empty their frequencies, which shifts and spreads the correlations.
            emptied = _emptied(solution, 2 * lags)
            left = count - emptied[0]
            correlations = correlations + emptied[1 : lags + 1] * pairs[1:] / (count * left)
            variances *= count * np.maximum(left - emptied[2::2], left / 4) / left**2
    if df < 1:
        raise ModelError(f"The estimates leave nothing to test in {lags} lags. Ask for more.")
    statistic = float((correlations**2 / variances).sum())
    # Over many lags the statistic varies more than a χ² does (Davies, Triggs and Newbold, 1977).
    widening = 1 + 2 * lags / count if lags > _FEW_LAGS else 1.0
    return LjungBox(statistic, df, float(chdtrc(df / widening, statistic / widening)))


def _absorbed(solution: Solution, lags: int) -> float:
    """The share of each parameter's information that lies in these lags, summed (McLeod, 1978).

    It is nearly 1 for a regular ARMA term, and 0 for a seasonal one whose period is longer.
    """
    model, values, size = solution.model, solution.process.shape_values, solution.standardized.size
    free = solution.space.free
    free = free[~moves_poles(model, values, np.eye(values.size)[free])]
    if not free.size:
        return 0.0
    points = 2 ** min(max(4 * size, 4096), 2**19 + 4 * lags).bit_length()
    scores = model.density_on_grid((np.arange(points) + 0.5) * np.pi / points).with_scores(values)[
        1
    ]
    by_lag = fft.dct(scores[free])[:, 1:size]
    by_lag *= np.sqrt(1 - np.arange(1, by_lag.shape[1] + 1) / size)
    _, lengths, basis = np.linalg.svd(by_lag, full_matrices=False)
    return float((basis[lengths > 1e-9 * lengths[0], :lags] ** 2).sum())


def _emptied(solution: Solution, lags: int) -> Floats:
    """Σ cos(kω) at each lag k from 0, over the estimated Fourier terms and the constant."""
    design = solution.data.design
    cycles = [own for name, own in design.fourier_terms if name not in solution.fixed]
    return 1 + np.cos(2 * np.pi * np.outer(np.arange(lags + 1), cycles)).sum(axis=1)
