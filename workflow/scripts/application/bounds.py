"""Estimates at an edge of their region: how they pass between jobs, and how tables mark them."""

from collections.abc import Iterable, Mapping

import pandas as pd

from toolkit.latex import fixed

NOTE = "† At a bound, where standard errors and intervals do not hold."
# The library warns of a bound on the memory from this near.
_NEAR = 0.005


def memory_names(params: Mapping[str, float]) -> list[str]:
    return [name for name in dict(params) if name == "d" or name.startswith("D.")]


def has_infinite_variance(params: Mapping[str, float]) -> bool:
    """Whether the memory at some pole is ½."""
    d, *seasonal = (params[name] for name in memory_names(params))
    return max(d, 0) + sum(seasonal) > 0.5 - _NEAR


def sums_of(fit) -> list[list[str]]:
    """The rows of Table 3: each memory parameter, their sum, and each other parameter."""
    memories = memory_names(fit.params)
    others = [name for name in fit.model.parameter_names if name not in memories]
    return [*([name] for name in memories), memories, *([name] for name in others)]


def is_at_bound(fit, terms: list[str]) -> bool:
    return not set(terms).isdisjoint(fit.at_bound)


def estimates_of(fit) -> pd.DataFrame:
    return pd.DataFrame(
        {"parameter": "+".join(terms), **fit.sum_of(*terms)[["estimate", "se"]]}
        | {"at_bound": is_at_bound(fit, terms)}
        for terms in sums_of(fit)
    )


def interior_mode(modes: pd.DataFrame) -> pd.DataFrame:
    """The rows of the best mode with no estimate at a bound, or else of the best of all."""
    return modes[modes["mode"] == modes.groupby("mode")["at_bound"].any().idxmin()]


def joined(names: Iterable[str]) -> str:
    """A fit's ``at_bound``, as one cell."""
    return " ".join(names) or "none"


def marked(value: float, at_bound: bool, digits: int = 4) -> str:
    return "†" * bool(at_bound) + fixed(value, digits)
