"""Fits as versioned JSON. docs/interface.md describes the format.

Every later release must open what an earlier one wrote: add a version and a migration, and never
change what a version means.
"""

from __future__ import annotations

import dataclasses
import json
import os
import reprlib
from pathlib import Path
from types import UnionType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sarfima.errors import FileFormatError, ModelError
from sarfima.estimation.data import Data
from sarfima.estimation.design import Design, Event, check_seasonal_means, check_trend
from sarfima.estimation.methods import METHODS
from sarfima.estimation.regressors import Coding
from sarfima.estimation.transforms import BoxCox, check_transform
from sarfima.inference.solution import Solution
from sarfima.io.saved_checks import check_solution
from sarfima.io.saved_index import check_index, describe_index, plain_label, rebuild_index
from sarfima.io.writing import write_file
from sarfima.kernels.types import Floats
from sarfima.models.base import Model, registered_models
from sarfima.models.seasonal import Season
from sarfima.models.validation import named_values
from sarfima.results.fit import Fit, solution_of
from sarfima.series.arguments import finite_number, one_of, whole_number
from sarfima.series.clock import Clock
from sarfima.series.values import Observed, observe

if TYPE_CHECKING:
    from sarfima.forecasting.combination import Combination

_FORMAT, _VERSION = "sarfima-fit", 2
_FARTHEST = 2**53  # Floats count steps exactly up to here.
# What version 2 adds to a fit, with the values that a fit of version 1 has.
_ADDED: dict[str, object] = {
    "floor": None,
    "tempered": False,
    "events": [],
    "clock": None,
    "coding": None,
}


def save(result: Fit | Combination, path: str | os.PathLike[str]) -> None:
    fits = [result] if isinstance(result, Fit) else result.fits
    data = solution_of(fits[0]).data
    record: dict[str, Any] = {"format": _FORMAT, "version": _VERSION}
    if isinstance(result, Fit):
        record |= _describe_fit(result)
    else:
        members = [_describe_fit(fit) for fit in fits]
        record |= {"members": members, "weights": result.weights.tolist(), "notes": result.notes}
    record |= {
        "name": plain_label(data.observed.name),
        "index": describe_index(data.observed.index),
        "values": _plain(data.observed.values),
        "exog": dict(zip(data.design.exog_names, _plain(data.exog), strict=True)),
    }
    check_index(data.observed.index, record["index"])
    text = json.dumps(record, allow_nan=False, default=plain_label)
    write_file(path, f"{text}\n".encode())


def load(path: str | os.PathLike[str]) -> Fit | Combination:
    """Read what `Fit.save` or `Combination.save` wrote. Nothing in the file is run as code."""
    try:
        record = json.loads(Path(path).read_bytes())
    except (ValueError, RecursionError) as error:
        raise FileFormatError(
            f"{path} is not a saved fit: it is not whole JSON ({error})."
        ) from None
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise FileFormatError(f"{path} is JSON, but not a fit saved by sarfima.")
    if record.get("version") not in range(1, _VERSION + 1):
        raise FileFormatError(
            f"{path} has format version {record.get('version')!r}, and this release reads "
            f"up to {_VERSION}. Upgrade sarfima."
        )
    try:
        if record["version"] == 1:
            return _restore(record | _ADDED)
        return _restore_combination(record) if "members" in record else _restore(record)
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RuntimeError,
        TypeError,
        ValueError,
    ) as error:
        cause = f"it lacks {error}" if type(error) is KeyError else str(error).rstrip(".")
        raise FileFormatError(
            f"{path} is a damaged fit: {cause}. Restore the file, or fit the series again."
        ) from None


def _describe_fit(fit: Fit) -> dict[str, Any]:
    solution = solution_of(fit)
    data, design, clock = solution.data, solution.data.design, solution.data.design.clock
    return {
        "model": _describe(fit.model),
        "method": fit.method,
        "params": solution.params,
        "fixed": list(solution.fixed),
        "llf": _plain(np.array(fit.llf)),
        "converged": bool(fit.converged),
        "applied": solution.applied,
        "notes": fit.notes,
        "trend": design.trend,
        "seasonal_means": design.seasonal_means,
        "origin": design.origin,
        "skip": data.skip,
        "transform": fit.transform and dataclasses.asdict(fit.transform),
        "modes": _plain(solution.modes),
        "covariance": _plain(solution.covariance),
        "floor": data.floor,
        "tempered": data.capped_mean,
        "events": design.events,
        "clock": clock and describe_index(pd.date_range(clock.start, periods=2, freq=clock.step)),
        "coding": dataclasses.asdict(design.coding),
    }


def _restore_combination(record: dict[str, Any]) -> Combination:
    # Only here, so that loading a single fit does not depend on the code that combines.
    from sarfima.forecasting.combination import Combination

    data = {key: record[key] for key in ("version", "name", "index", "values", "exog")}
    fits = tuple(_restore(member | data) for member in record["members"])
    if len({repr(solution_of(fit).data.design.coding) for fit in fits}) > 1:
        raise ValueError("its members differ in their regressors.")
    weights = np.array(record["weights"], float)
    if weights.shape != (len(fits),) or not (weights > 0).all() or abs(weights.sum() - 1) > 1e-9:
        raise ValueError("its weights are not one a member, positive, with the sum 1.")
    return Combination(fits, tuple(weights.tolist()), _texts("notes", record["notes"]))


def _restore_coding(record: dict[str, Any]) -> Coding:
    if (saved := record["coding"]) is None:
        return Coding(tuple(record["exog"]))
    categories = {name: _texts("categories", own) for name, own in saved["categories"].items()}
    coding = Coding(_texts("columns", saved["columns"]), categories, _texts("idle", saved["idle"]))
    if coding.names != tuple(record["exog"]):
        raise ValueError("its regressors differ from their coding.")
    return coding


def _restore(record: dict[str, Any]) -> Fit:
    model, values = _rebuild(record["model"]), observe(record["values"]).values
    index = rebuild_index(record["index"], values.size)
    if index.size != values.size:
        raise ValueError("its index and values differ in length.")
    exog = _table("exog", list(record["exog"].values()), values.size)
    if record["version"] == 1:  # It wrote zeros for regressors that were missing with the series.
        exog[:, np.isnan(values) & ~exog.any(axis=0)] = np.nan
    design = _restore_design(record, model)
    names = [*model.parameter_names, *design.names]
    params = named_values("params", record["params"], names)
    solution = Solution(
        process=model.process({name: params[name] for name in model.parameter_names}),
        method=one_of("method", record["method"], METHODS),
        llf=np.nan if record["llf"] is None else finite_number("llf", record["llf"]),
        converged=_typed(record, "converged", bool),
        data=Data(
            Observed(values, index, _typed(record, "name", str | int | float | None)),
            exog,
            design,
            _restore_transform(_typed(record, "transform", dict | None)),
            whole_number("skip", record["skip"], 0, values.size),
            floor=None if record["floor"] is None else finite_number("floor", record["floor"]),
            capped_mean=_typed(record, "tempered", bool),
        ),
        coefficients=np.array([params[name] for name in design.names]),
        fixed={name: params[name] for name in _texts("fixed", record["fixed"])},
        modes=_table("modes", record["modes"], len(model.parameter_names) + 1),
        stored_covariance=_table("covariance", record["covariance"], len(names), len(names)),
        applied=_typed(record, "applied", bool),
    )
    check_solution(solution)
    return Fit(solution, _texts("notes", record["notes"]))


def _restore_design(record: dict[str, Any], model: Model) -> Design:
    means = tuple((float(period), count) for period, count in record["seasonal_means"])
    for period, count in means:
        check_seasonal_means({period: count}, _FARTHEST)
    events = tuple(
        Event(one_of("kind", kind, ("outlier", "shift")), _position("time", time), str(label))
        for kind, time, label in record["events"]
    )
    clock = _typed(record, "clock", dict | None)
    return Design(
        check_trend(record["trend"]),
        means,
        _restore_coding(record),
        model.differences,
        _position("origin", record["origin"]),
        events,
        None if clock is None else _restore_clock(rebuild_index(clock, 2)),
    )


def _restore_transform(saved: dict[str, Any] | None) -> BoxCox | None:
    if saved is None:
        return None
    power, shift = (
        finite_number(f"The transform's {key}", saved[key]) for key in ("power", "shift")
    )
    check_transform(power)
    if shift not in (0, 1):
        raise ValueError(f"its transform's shift is {shift:g}, and not 0 or 1.")
    return BoxCox(power, shift, _typed(saved, "estimated", bool))


def _restore_clock(times: pd.Index) -> Clock:
    if not times[0] < times[1]:
        raise ValueError("its clock does not run forward.")
    return Clock(times[0], times[1] - times[0])


def _typed(record: dict[str, Any], key: str, kind: type | UnionType) -> Any:
    if not isinstance(record[key], kind):
        raise ValueError(f"{key} cannot be {reprlib.repr(record[key])}.")
    return record[key]


def _texts(key: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise ValueError(f"{key} must be a list of texts, not {reprlib.repr(value)}.")
    return tuple(value)


def _position(key: str, value: object) -> int:
    return whole_number(key, value, -_FARTHEST, _FARTHEST)


def _table(key: str, rows: list[Any], width: int, height: int | None = None) -> Floats:
    table = np.array(rows, float) if rows else np.empty((0, width))
    if table.shape != (wanted := (len(table) if height is None else height, width)):
        raise ValueError(f"{key} has the shape {table.shape}, and not {wanted}.")
    return table


def _plain(array: Floats) -> list[Any]:
    """Nested lists with null for NaN, which JSON lacks."""
    return np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist()


def _describe(value: object) -> object:
    if isinstance(value, Model | Season):
        if type(value).__eq__ is object.__eq__:
            raise ModelError(
                f"{type(value).__name__} has an __init__ of its own, so a file cannot hold its "
                "arguments. Make it a frozen dataclass."
            )
        fields = {f.name: _describe(getattr(value, f.name)) for f in dataclasses.fields(value)}
        return {"class": type(value).__name__, "arguments": fields}
    return [_describe(item) for item in value] if isinstance(value, tuple | list) else value


def _rebuild(value: Any) -> Any:
    if isinstance(value, dict):
        arguments = {name: _rebuild(item) for name, item in value["arguments"].items()}
        return _find_class(value["class"])(**arguments)
    return tuple(_rebuild(item) for item in value) if isinstance(value, list) else value


def _find_class(name: str) -> type:
    if (kind := Season if name == "Season" else registered_models(name).get(name)) is None:
        raise ModelError(
            f"its model {name!r} is unknown. If it is your own, import it before loading."
        )
    return kind
