"""The values of ``method=``. The command's help reads the names, so each estimator loads late."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sarfima.estimation.estimator import Estimator

METHODS = ("exact", "exact-reml", "whittle", "debiased-whittle", "css", "two-stage", "banded-reml")


@cache
def estimator_of(method: str) -> Estimator:
    """Only the estimator in use is imported, so that editing another reruns no job of this one."""
    match method:
        case "exact" | "exact-reml":
            from sarfima.estimation.exact import EXACT, RESTRICTED

            return EXACT if method == "exact" else RESTRICTED
        case "banded-reml":
            from sarfima.estimation.exact import BANDED

            return BANDED
        case "whittle":
            from sarfima.estimation.whittle import WHITTLE

            return WHITTLE
        case "debiased-whittle":
            from sarfima.estimation.debiased_whittle import DEBIASED_WHITTLE

            return DEBIASED_WHITTLE
        case "css":
            from sarfima.estimation.css import CSS

            return CSS
        case "two-stage":
            from sarfima.estimation.two_stage import TWO_STAGE

            return TWO_STAGE
    raise KeyError(method)
