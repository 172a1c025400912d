"""The contests' cited numbers and titles, for the table and the figure."""

from collections.abc import Iterable

import pandas as pd


def cited_numbers(records: Iterable[dict]) -> pd.Series:
    cited = {
        tuple(number["key"].split("/")[1:]): number["value"]
        for record in records
        for number in record["numbers"]
    }
    return pd.Series(cited).rename_axis(["contest", "forecaster", "measure"])


def title(contest: str) -> str:
    return contest.replace("m", "M", 1).replace("-", " ")
