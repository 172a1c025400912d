"""The RDB format of the US Geological Survey: a row of field widths, and codes for values."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sarfima.io.tables.grid import Grid
from sarfima.io.tables.options import listed

_FIELD_WIDTH = re.compile(r"\d+[sdn]", re.IGNORECASE)
# Why a gauge gave no value: ice, out of season, equipment, backwater, maintenance and so on.
_CODES = "Ice Ssn Eqp Bkw Mnt Rat Fld Dis Pr Pmp Tst Nd Dry ZFl Zfl"


def without_rdb_codes(grid: Grid) -> tuple[Grid, list[str]]:
    """Drop the rows such as 5s 15s 20d 14n, and read the codes as missing, with a note."""
    after_comments = np.flatnonzero(grid.comments[:-2]) + 2
    rows = [
        row
        for row in {*after_comments, *range(1, min(len(grid), 50))}
        if _are_field_widths(grid.row(row))
    ]
    if not rows:
        return grid, []
    coded = pd.Index(grid.cells, object).isin(_CODES.split())
    note = f"the status codes {listed(list(pd.unique(grid.cells[coded])))} are read as missing"
    grid = replace(grid, cells=np.where(coded, "NA", grid.cells))
    return grid.only(np.delete(np.arange(len(grid)), rows)), [note] * bool(coded.any())


def _are_field_widths(cells: list[str]) -> bool:
    count = sum(map(bool, map(_FIELD_WIDTH.fullmatch, cells)))
    return count == len(cells) > 1 or count == len(cells) - 1 > 2
