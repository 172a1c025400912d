"""Fits as versioned JSON. docs/interface.md describes the format.

Every later release must open what an earlier one wrote: add a version and a migration, and never
change what a version means.
"""

import dataclasses
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sarfima
from sarfima.errors import DataError, FileFormatError, ModelError
from sarfima.estimation.design import Design, check_seasonal_means, check_trend
from sarfima.estimation.methods import METHODS
from sarfima.estimation.regressors import Coding
from sarfima.estimation.transforms import BoxCox
from sarfima.inference.data import Data
from sarfima.inference.fit import Fit, solution_of
from sarfima.inference.solution import Solution
from sarfima.kernels.types import Floats
from sarfima.models.base import Model
from sarfima.models.seasonal import Season
from sarfima.models.validation import named_values
from sarfima.series.arguments import one_of
from sarfima.series.index import continued, regular_index
from sarfima.series.values import Observed, observe

_FORMAT, _VERSION = "sarfima-fit", 1


def save(fit: Fit, path: str | os.PathLike[str]) -> None:
    solution = solution_of(fit)
    data, design = solution.data, solution.data.design
    record = {
        "format": _FORMAT,
        "version": _VERSION,
        "model": _describe(fit.model),
        "method": fit.method,
        "params": fit.params.to_dict(),
        "fixed": list(solution.fixed),
        "llf": fit.llf,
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
        "name": _label(data.observed.name),
        "index": _describe_index(data.observed.index),
        "values": _plain(data.observed.values),
        "exog": dict(zip(design.exog_names, _plain(data.exog), strict=True)),
    }
    _check_index(data.observed.index, record["index"])
    text = json.dumps(record, allow_nan=False, default=_label)
    # Written beside the target and renamed, so that a failure leaves an earlier file whole.
    target = Path(path)
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        partial.write_text(text + "\n", encoding="utf-8")
        partial.replace(target)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(target)) from None


def load(path: str | os.PathLike[str]) -> Fit:
    """Read a fit that `Fit.save` wrote. Nothing in the file is run as code."""
    try:
        record = json.loads(Path(path).read_bytes())
    except (ValueError, RecursionError) as error:
        raise FileFormatError(
            f"{path} is not a saved fit: it is not whole JSON ({error})."
        ) from None
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise FileFormatError(f"{path} is JSON, but not a fit saved by sarfima.")
    if record.get("version") != _VERSION:
        raise FileFormatError(
            f"{path} has format version {record.get('version')!r}, and this release reads "
            f"{_VERSION}. Upgrade sarfima."
        )
    try:
        return _restore(record)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise FileFormatError(f"{path} is a damaged fit: {cause}") from None


def _check_index(index: pd.Index, record: dict[str, Any]) -> None:
    """Refuse to write a file that would come back with other times."""
    try:
        rebuilt = _rebuild_index(record, index.size)
        same = rebuilt.size == index.size and all(continued(rebuilt, 9) == continued(index, 9))
    except (KeyError, TypeError, ValueError):
        same = False
    if not same:
        raise DataError(
            f"An index with the step {getattr(index, 'freq', None)} and zone "
            f"{getattr(index, 'tz', None)} cannot be saved. Fit the values on a plainer index."
        )


def _restore(record: dict[str, Any]) -> Fit:
    model, values = _rebuild(record["model"]), observe(record["values"]).values
    index = _rebuild_index(record["index"], values.size)
    if index.size != values.size:
        raise ValueError("its index and values differ in length.")
    exog = np.array(list(record["exog"].values()), float).reshape(-1, values.size)
    design = Design(
        check_trend(record["trend"]),
        tuple((float(period), int(count)) for period, count in record["seasonal_means"]),
        Coding(tuple(record["exog"])),
        model.differences,
        int(record["origin"]),
    )
    check_seasonal_means(dict(design.seasonal_means), np.iinfo(int).max)
    transform = record["transform"] and BoxCox(**record["transform"])
    names = [*model.parameter_names, *design.names]
    params = named_values("params", record["params"], names)
    solution = Solution(
        process=model.process({name: params[name] for name in model.parameter_names}),
        method=one_of("method", record["method"], METHODS),
        llf=float(record["llf"]),
        converged=bool(record["converged"]),
        data=Data(
            Observed(values, index, record["name"]), exog, design, transform, int(record["skip"])
        ),
        coefficients=np.array([params[name] for name in design.names]),
        fixed={name: params[name] for name in record["fixed"]},
        modes=np.array(record["modes"], float).reshape(-1, len(model.parameter_names) + 1),
        stored_covariance=np.array(record["covariance"], float).reshape(len(names), len(names)),
        applied=bool(record["applied"]),
    )
    return Fit(solution, tuple(map(str, record["notes"])))


def _plain(array: Floats) -> list[Any]:
    """Nested lists with null for NaN, which JSON lacks."""
    return np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist()


def _label(value: object) -> str | int | float | None:
    value = value.item() if isinstance(value, np.generic) else value
    return value if value is None or isinstance(value, str | int | float) else str(value)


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


def _describe_index(index: pd.Index) -> dict[str, Any]:
    record: dict[str, Any] = {"name": _label(index.name)}
    if isinstance(index, pd.RangeIndex):
        return record | {"kind": "range", "start": index.start, "step": index.step}
    if isinstance(index, pd.PeriodIndex):
        return record | {"kind": "periods", "ordinal": index[0].ordinal, "freq": index.freqstr}
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) and index.freq is not None:
        # Every time is kept: pandas renames frequencies, and cannot parse all its own names.
        kind = "dates" if isinstance(index, pd.DatetimeIndex) else "durations"
        zone = getattr(index, "tz", None)
        return (
            record
            | {
                "kind": kind,
                "unit": index.unit,
                "zone": zone and _zone_name(zone),
                "ticks": index.asi8.tolist(),
                "freq": index.freqstr,
            }
            | _describe_calendar(index.freq)
        )
    return record | {"kind": "labels", "labels": [_label(label) for label in index]}


def _zone_name(zone: object) -> str:
    """dateutil's zones know only the path of their file."""
    return getattr(zone, "_filename", str(zone)).rpartition("zoneinfo/")[2]


def _describe_calendar(step: pd.DateOffset) -> dict[str, Any]:
    if not isinstance(step, pd.offsets.CustomBusinessDay):
        return {}
    holidays = [str(day) for day in step.calendar.holidays]
    weekmask = step.calendar.weekmask.astype(int).tolist()
    return {"business_days": {"n": step.n, "weekmask": weekmask, "holidays": holidays}}


def _rebuild_index(record: dict[str, Any], size: int) -> pd.Index:
    name = record["name"]
    match record["kind"]:
        case "range":
            start, step = record["start"], record["step"]
            return pd.RangeIndex(start, start + size * step, step, name=name)
        case "periods":
            first = pd.Period(ordinal=record["ordinal"], freq=record["freq"])
            return pd.period_range(first, periods=size, name=name)
        case "dates" | "durations":
            code = "M" if record["kind"] == "dates" else "m"
            index = pd.Index(np.array(record["ticks"], f"{code}8[{record['unit']}]"), name=name)
            if record["zone"]:
                index = index.tz_localize("UTC").tz_convert(record["zone"])
            calendar = record.get("business_days")
            step = pd.offsets.CustomBusinessDay(**calendar) if calendar else record["freq"]
            try:
                return type(index)(index, freq=step)
            except ValueError:
                return regular_index(index)
    return pd.Index(record["labels"], name=name)
