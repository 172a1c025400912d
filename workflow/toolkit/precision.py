"""The digits that are committed. Full precision goes to the same path under results/precise/."""

import math
from pathlib import Path
from typing import Any

from toolkit.text import formatted

PRECISE = Path("results/precise")
# Two searches for one optimum agree to about five digits.
_SIGNIFICANT = 6


def significant(value: float) -> str:
    """Six digits, but at least two decimals, since log-likelihoods are read by differences."""
    whole = len(f"{abs(value):.0f}") if math.isfinite(value) else 0
    return f"{value:.{max(_SIGNIFICANT, whole + 2) if whole < 10 else _SIGNIFICANT}g}"


def rounded(row: dict[str, Any], digits: int) -> dict[str, Any]:
    """A cited number or a ledger row. A value stays whole if rounding would change its print."""

    def shorter(name: str, value: float) -> float:
        short = float(f"{value:.3g}" if name.endswith("mc_se") else significant(value))
        before, after = (formatted(x, digits, row.get("format")) for x in (value, short))
        return short if before == after or name.endswith("mc_se") else value

    return {k: shorter(k, v) if isinstance(v, float) else v for k, v in row.items()}
