"""The methods' names, and their scores side by side."""

import pandas as pd

METHODS = {
    "auto": "auto",
    "combine": "combine",
    "naive": "Naive",
    "mstl": "MSTL",
    "ets": "AutoETS",
    "arima": "AutoARIMA",
}
CASE = ["data_set", "horizon", "steps"]


def by_method(scores: pd.DataFrame, measure: str) -> pd.DataFrame:
    table = scores.pivot_table(measure, CASE, "method", sort=False)
    return table[[method for method in METHODS if method in table]]
