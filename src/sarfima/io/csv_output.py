"""Results as CSV that `read_series` and spreadsheets read back."""

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(table: pd.DataFrame) -> str:
    """A table with its index first, its numbers in full, and its names safe from being run."""
    label = table.index.name or "time"
    label, *names = [_as_text(str(name)) for name in (label, *table.columns)]
    if table.index.inferred_type == "string":
        table = table.rename(index=_as_text)
    return table.to_csv(
        header=names, index_label=label, lineterminator="\n", float_format=_shortest
    )


def _as_text(name: str) -> str:
    """A spreadsheet would take some names for formulas; an apostrophe marks them as text."""
    return "'" * name.startswith(_FORMULA_STARTS) + name


def _shortest(number: float) -> str:
    return repr(float(number)).removesuffix(".0")
