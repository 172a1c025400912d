"""The saved fit that the application's jobs share, and its memory parameters."""

from collections.abc import Mapping
from pathlib import Path

import sarfima as sf

# The library warns of a bound from this near.
_AT_BOUND = 0.005


def load_fit(path: Path):
    return sf.load(path)


def memory_names(params: Mapping[str, float]) -> list[str]:
    return [name for name in dict(params) if name == "d" or name.startswith("D.")]


def at_bound(params: Mapping[str, float]) -> bool:
    """Whether the memory at some pole is ½, where the variance is infinite."""
    d, *seasonal = (params[name] for name in memory_names(params))
    return max(d, 0) + sum(seasonal) > 0.5 - _AT_BOUND
