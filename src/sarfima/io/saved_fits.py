"""Fits as versioned JSON. docs/interface.md describes the format.

Every later release must open what an earlier one wrote: add a version and a migration, and never
change what a version means.
"""

from __future__ import annotations

import dataclasses
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import sarfima
from sarfima.errors import FileFormatError, ModelError
from sarfima.estimation.design import Design, Event, check_seasonal_means, check_trend
from sarfima.estimation.methods import METHODS
from sarfima.estimation.regressors import Coding
from sarfima.estimation.transforms import BoxCox
from sarfima.inference.data import Data
from sarfima.inference.fit import Fit, solution_of
from sarfima.inference.solution import Solution
from sarfima.io.saved_index import check_index, describe_index, plain_label, rebuild_index
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.models.seasonal import Season
from sarfima.models.validation import named_values
from sarfima.series.arguments import one_of
from sarfima.series.clock import Clock
from sarfima.series.values import Observed, observe

if TYPE_CHECKING:
    from sarfima.forecasting.combination import Combination

_FORMAT, _VERSION = "sarfima-fit", 2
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
    # Written beside the target and renamed, so that a failure leaves an earlier file whole.
    target = Path(path)
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        partial.write_text(text + "\n", encoding="utf-8")
        partial.replace(target)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(target)) from None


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
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise FileFormatError(f"{path} is a damaged fit: {cause}") from None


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
        "tempered": data.tempered,
        "events": design.events,
        "clock": clock and describe_index(pd.date_range(clock.start, periods=2, freq=clock.step)),
        "coding": dataclasses.asdict(design.coding),
    }


def _restore_combination(record: dict[str, Any]) -> Combination:
    # Only here, so that loading a single fit does not depend on the code that combines.
    from sarfima.forecasting.combination import Combination

    fits = tuple(_restore(record | member) for member in record["members"])
    weights = np.array(record["weights"], float)
    if weights.shape != (len(fits),) or not (weights > 0).all() or abs(weights.sum() - 1) > 1e-9:
        raise ValueError("its weights are not one a member, positive, with the sum 1.")
    return Combination(fits, tuple(weights.tolist()), tuple(map(str, record["notes"])))


def _restore_coding(record: dict[str, Any]) -> Coding:
    if (saved := record["coding"]) is None:
        return Coding(tuple(record["exog"]))
    categories = {name: tuple(own) for name, own in saved["categories"].items()}
    coding = Coding(tuple(saved["columns"]), categories, tuple(saved["idle"]))
    if coding.names != tuple(record["exog"]):
        raise ValueError("its regressors differ from their coding.")
    return coding


def _restore(record: dict[str, Any]) -> Fit:
    model, values = _rebuild(record["model"]), observe(record["values"]).values
    index = rebuild_index(record["index"], values.size)
    if index.size != values.size:
        raise ValueError("its index and values differ in length.")
    exog = np.array(list(record["exog"].values()), float).reshape(-1, values.size)
    if record["version"] == 1:  # It wrote zeros for regressors that were missing with the series.
        exog[:, np.isnan(values) & ~exog.any(axis=0)] = np.nan
    design = Design(
        check_trend(record["trend"]),
        tuple((float(period), int(count)) for period, count in record["seasonal_means"]),
        _restore_coding(record),
        model.differences,
        int(record["origin"]),
        tuple(
            Event(one_of("kind", kind, ("outlier", "shift")), int(time), str(label))
            for kind, time, label in record["events"]
        ),
        record["clock"] and _restore_clock(rebuild_index(record["clock"], 2)),
    )
    check_seasonal_means(dict(design.seasonal_means), np.iinfo(int).max)
    transform = record["transform"] and BoxCox(**record["transform"])
    names = [*model.parameter_names, *design.names]
    params = named_values("params", record["params"], names)
    solution = Solution(
        process=model.process({name: params[name] for name in model.parameter_names}),
        method=one_of("method", record["method"], METHODS),
        llf=np.nan if record["llf"] is None else float(record["llf"]),
        converged=bool(record["converged"]),
        data=Data(
            Observed(values, index, record["name"]),
            exog,
            design,
            transform,
            int(record["skip"]),
            floor=None if record["floor"] is None else float(record["floor"]),
            tempered=bool(record["tempered"]),
        ),
        coefficients=np.array([params[name] for name in design.names]),
        fixed={name: params[name] for name in record["fixed"]},
        modes=np.array(record["modes"], float).reshape(-1, len(model.parameter_names) + 1),
        stored_covariance=np.array(record["covariance"], float).reshape(len(names), len(names)),
        applied=bool(record["applied"]),
    )
    return Fit(solution, tuple(map(str, record["notes"])))


def _restore_clock(times: pd.Index) -> Clock:
    return Clock(times[0], times[1] - times[0])


def _plain(array: Floats) -> list[Any]:
    """Nested lists with null for NaN, which JSON lacks."""
    return np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist()


def _describe(value: object) -> object:
    if isinstance(value, Model | Season):
        fields = {f.name: _describe(getattr(value, f.name)) for f in dataclasses.fields(value)}
        return {"class": type(value).__name__, "arguments": fields}
    return [_describe(item) for item in value] if isinstance(value, tuple | list) else value


def _rebuild(value: Any) -> Any:
    if isinstance(value, dict):
        arguments = {name: _rebuild(item) for name, item in value["arguments"].items()}
        return _find_class(value["class"])(**arguments)
    return tuple(_rebuild(item) for item in value) if isinstance(value, list) else value


def _find_class(name: str) -> type:
    """One of the package's models, or a user's own that has been imported."""
    own: Any = getattr(sarfima, name) if name in dir(sarfima) else None
    known: list[Any] = [Model]
    for parent in known:
        known += parent.__subclasses__()
    for candidate in (own, *reversed(known)):
        if (candidate is Season or candidate in known) and candidate.__name__ == name:
            return candidate
    raise ModelError(f"its model {name!r} is unknown. If it is your own, import it before loading.")
