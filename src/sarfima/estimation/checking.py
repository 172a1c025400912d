"""A test of a user's model, against what the rest of the library assumes of it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sarfima.errors import ModelError
from sarfima.estimation.space import COVARIANCE_MARGIN, Space
from sarfima.kernels.types import Floats
from sarfima.models.base import Grid, Model
from sarfima.models.parts import Part
from sarfima.processes.covariance import Covariances, by_differences

_LAGS = 40
_FREQUENCIES = np.pi * np.sqrt(np.linspace(0.003, 0.993, 50))


@dataclass(frozen=True)
class _Plain(Model):
    """The same density and poles, with no fast path."""

    model: Model

    def parts(self) -> list[Part]:
        return list(self.model.parts())

    def poles(self, values: Floats) -> tuple[Floats, Floats]:
        return self.model.poles(values)

    def log_density(self, values: Floats, frequencies: Floats) -> Floats:
        return self.model.log_density(values, frequencies)


def check_model(model: Model, params: Mapping[str, float] | None = None) -> None:
    """Raise a `ModelError` that names the first fault of a model, if it has one.

    The density must be finite away from the poles, each pole must be listed with its right order,
    the variance must be finite, and each fast path must agree with the density. This is tried at
    `params`, or else at several points of the model's region.
    """
    if not isinstance(model, Model):
        raise ModelError(f"check_model takes a model, such as Sarfima(), not {model!r}.")
    if len(set(names := model.parameter_names)) < len(names):
        raise ModelError(f"The parameters' names must differ, and are {', '.join(names)}.")
    space = Space.of(model, {}, 100 * COVARIANCE_MARGIN)
    if params is None:
        # A start is often 0, where a term has no effect.
        moved = (space.project(x + step) for x in space.starts[:3] for step in (0.3, -0.25))
        points = [space.values(x.clip(*_inner_box(space))) for x in moved]
    else:
        points = [model.process({"sigma": 1.0, **params}).shape_values]
    for values in points:
        try:
            _check_poles(model, values)
            _check_fast_paths(model, values)
        except ModelError as error:
            place = ", ".join(
                f"{name} = {value:.4g}" for name, value in space.named(values).items()
            )
            raise ModelError(f"At {place}: {error}") from None


def _inner_box(space: Space) -> tuple[Floats, Floats]:
    """Away from unit roots, where two right computations would differ by their rounding."""
    arma = np.isin(space.names, space.model.names_of("ar") + space.model.names_of("ma"))
    return np.where(arma, -0.9, -np.inf), np.where(arma, 0.9, np.inf)


def _check_poles(model: Model, values: Floats) -> None:
    logs = np.asarray(model.log_density(values, _FREQUENCIES))
    if logs.shape != _FREQUENCIES.shape or not np.isfinite(logs).all():
        raise ModelError("log_density must give one finite number for each frequency.")
    poles, orders = map(np.asarray, model.poles(values))
    if poles.shape != orders.shape or np.unique(poles.clip(0, np.pi)).size < poles.size:
        raise ModelError("poles must give distinct frequencies in [0, π], and an order for each.")
    if (orders >= 0.5).any():
        raise ModelError("a pole of order ½ or more has no variance. Bound it by memory_ranges.")
    for pole, order in zip(poles, orders, strict=True):
        offsets = np.array([1e-7, 1e-6]) * (1 if pole < np.pi / 2 else -1)
        found = -np.diff(model.log_density(values, pole + offsets))[0] / (2 * np.log(10))
        if not abs(found - order) < 0.1:
            raise ModelError(
                f"poles gives the order {order:.3g} at the frequency {pole:.6g}, but the density "
                f"has the order {found:.3g} there."
            )


def _check_fast_paths(model: Model, values: Floats) -> None:
    """The integral also finds a pole that is not listed."""
    plain, weights, axes = (
        Covariances(_Plain(model), _LAGS),
        np.cos(np.arange(_LAGS)),
        np.eye(values.size),
    )
    acvf, pullback = Covariances(model, _LAGS).with_pullback(values)
    grids = model.density_on_grid(_FREQUENCIES), Grid(model, _FREQUENCIES)
    pairs = {
        "density_on_grid": [np.vstack(grid.with_scores(values)) for grid in grids],
        "closed_form_acvf": [acvf, plain(values)],
        "closed_form_slopes": [
            pullback(weights, axes),
            by_differences(plain, values, weights, axes),
        ],
    }
    for hook, (fast, slow) in pairs.items():
        if not np.abs(fast - slow).max(initial=0) <= 1e-4 * np.abs(slow).max(initial=1e-3):
            raise ModelError(f"{hook} does not agree with log_density.")
