"""Checks of the parameter values that a user gives."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from sarfima.errors import ModelError
from sarfima.models.base import Model
from sarfima.models.parts import MemoryRange
from sarfima.series.arguments import finite_number


def named_values(argument: str, given: Any, known: Collection[str]) -> dict[str, float]:
    """A mapping or Series of finite numbers, by known names."""
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise ModelError(f"{argument} must map parameter names to values, as in {{'d': 0.3}}.")
    if unknown := [repr(name) for name, _ in given.items() if name not in known]:
        shown = ", ".join(list(known)[:30])
        raise ModelError(f"{argument} names {', '.join(unknown)}, but the parameters are: {shown}.")
    return {name: finite_number(name, value) for name, value in given.items()}


def check_values(model: Model, given: Mapping[str, float]) -> None:
    """Refuse values outside the stationary and invertible region, as far as they settle it."""
    model.difference_orders()
    if not 1e-150 < given.get("sigma", 1.0) < 1e150:
        raise ModelError(f"sigma must be positive (from 1e-150 to 1e150), not {given['sigma']:g}.")
    for bound in model.memory_ranges():
        if all(name in given for name in bound.names):
            total = sum(given[name] for name in bound.names)
            if not bound.low < total < bound.high:
                raise ModelError(_out_of_range(model, bound, total, given))
    for part in model.parts():
        if all(name in given for name in part.names) and (
            fault := part.fault(np.array([given[name] for name in part.names], float))
        ):
            raise ModelError(fault)


def _out_of_range(
    model: Model, bound: MemoryRange, total: float, given: Mapping[str, float]
) -> str:
    if bound.high == np.inf:
        return f"{bound.label} = {total:g} must be above {bound.low:g}."
    message = (
        f"{bound.label} = {total:g} is outside the range ({bound.low:g}, {bound.high:g}) of a "
        "stationary and invertible process."
    )
    # The pole is that of the regular difference if it has its memory, or else of the last season's.
    differences = dict(zip(model.names_of("memory"), model.difference_orders(), strict=False))
    name = bound.names[0 if bound.names[0] in model.names_of("memory", 1) else -1]
    key, whole = differences.get(name, ""), round(total)
    if (
        abs(total - whole) < 0.5
        and (order := model.difference_orders().get(key, -whole - 1) + whole) >= 0
    ):
        message += f" The same memory is {key[0]} = {order} with {name} = {given[name] - whole:g}."
    return message


def check_names(names: tuple[str, ...], known: Collection[str]) -> list[str]:
    if not names or any(not isinstance(name, str) or name not in known for name in names):
        raise ModelError(f"Name some of the parameters {', '.join(list(known)[:30])}, not {names}.")
    return list(names)
