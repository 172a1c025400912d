"""Hosking's (1984) two stages, as in Egrioglu, Aladag and Kadilar (2011, §3).

The first estimates the memory, regression and variance by exact likelihood, as if there were no
ARMA terms. The second fits those terms, by exact likelihood, to the fractionally differenced
series. The first stage is biased wherever the ARMA terms matter.
"""

from sarfima.estimation.estimator import Estimator, Mode, RowEstimates
from sarfima.estimation.exact import EXACT
from sarfima.estimation.sample import Sample
from sarfima.estimation.search import SearchOptions
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.estimation.whitening import whiten, with_difference_equation
from sarfima.kernels.types import Floats
from sarfima.models.base import Model


def _stages(space: Space) -> tuple[Model, Space, Space]:
    model = with_difference_equation(space.model, "two-stage")
    memory, arma = model.names_of("memory"), model.names_of("ar") + model.names_of("ma")
    first = {name: space.fixed[name] for name in memory if name in space.fixed}
    return (
        model,
        Space.of(model, first | dict.fromkeys(arma, 0.0), space.margin),
        Space.of(model, space.fixed | dict.fromkeys(memory, 0.0), space.margin),
    )


def _fit(space: Space, sample: Sample, search: SearchOptions) -> list[Mode]:
    model, memory_space, arma_space = _stages(space)
    first = EXACT.fit(memory_space, sample, search)[0]
    errors = sample.residuals - (first.coefficients - sample.least_squares) @ sample.regressors
    filtered = Sample.of_errors(whiten(model, first.values, errors))
    return [
        second._replace(
            values=first.values + second.values,
            coefficients=first.coefficients,
            converged=first.converged and second.converged,
        )
        for second in EXACT.fit(arma_space, filtered, search)
    ]


def _fit_rows(
    space: Space, rows: Floats, has_mean: bool, search: SearchOptions
) -> RowEstimates | None:
    model, memory_space, arma_space = _stages(space)
    assert EXACT.fit_rows is not None
    if (first := EXACT.fit_rows(memory_space, rows, has_mean, search)) is None:
        return None
    filtered = whiten(model, first.values, rows - first.mean[:, None])
    if (second := EXACT.fit_rows(arma_space, filtered, False, search)) is None:
        return None
    return second._replace(
        values=first.values + second.values,
        mean=first.mean,
        converged=first.converged & second.converged,
    )


TWO_STAGE = Estimator("two stages: memory, then ARMA", COVARIANCE_MARGIN, _fit, _fit_rows)
