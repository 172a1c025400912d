"""The names of a plain table's columns."""

import re

from sarfima.io.tables.delimiters import is_comment, is_value
from sarfima.io.tables.grid import Grid
from sarfima.io.tables.kinds.comment_names import lined_up, names_in_comments

_TITLES = ("title", "series name", "series id", "cdid", "description")
_STAMP = re.compile(r"\d+[-./]\d+[-./]\d+[ T]\d+:\d\d")
_A_TIME = re.compile(r"date|time|year|month|period|quarter|day|ds|timestamp", re.IGNORECASE)


def find_headers(grid: Grid, first: int, kinds: list[str]) -> tuple[list[list[str]], int]:
    """The rows of names just above the data, the likeliest first, and where the data start."""
    if described := _described_above(grid, first, len(kinds)) or names_in_comments(grid, first):
        return described, first
    above = {row: grid.row(row) for row in range(max(0, first - 3), first)}
    above = {row: cells for row, cells in above.items() if not cells[0].startswith("```")}
    for cells in above.values():
        numbered = len(cells) == len(kinds) and grid.row(first)[0] in ("0", "1")
        if cells[0] == "#" and grid.delimiter == " " and len(cells) > 1 and not numbered:
            del cells[0]
        cells[0] = cells[0].removeprefix("# ")
    if above and _lacks_row_names_header(grid, first, len(above[max(above)])):
        above[max(above)].insert(0, "")

    def merit(row: int) -> tuple[int, int]:
        names = {cell for cell in above[row] if re.match(r"[^\W\d]", cell)}
        return min(len(names), len(kinds)), row

    def touches_data(row: int) -> bool:
        return grid.lines[row] + 1 == grid.lines[first] and not is_comment(grid.row(row)[0])

    def fits(row: int) -> bool:
        """Too few names are kept if they touch the data, whose extra cells are then refused."""
        width = len(above[row])
        if 1 < width < len(kinds) and set(kinds[width:]) == {"text"} and touches_data(row):
            return True  # the rows end in remarks
        if grid.delimiter == " " or width == len(kinds):
            return width == len(kinds)
        return width > len(kinds) or (width > 1 and touches_data(row))

    fitting = sorted(filter(fits, above), key=merit, reverse=True)
    # A first row with a faulty cell is data, which is refused later, and not one more header.
    faulty = first - 1 in fitting and _is_faulty_data(above[first - 1], grid.row(first), kinds)
    if faulty and (len(kinds) > 1 or (len(fitting) > 1 and touches_data(first - 1))):
        return find_headers(grid, first - 1, kinds)
    if not fitting and first - 1 in above and not any(map(is_value, above[first - 1][:1])):
        return lined_up(grid, range(first - 1, first), first), first
    return [above[row] for row in fitting], first


def _is_faulty_data(row: list[str], below: list[str], kinds: list[str]) -> bool:
    # Under the same label as the next row, numbers show a row of data whatever its date is.
    labelled = any(a and a == b and k == "text" for a, b, k in zip(row, below, kinds, strict=False))
    with_digits = [bool(re.fullmatch(r"(?:\S+ |\W*)\d[\d\W]*(?: ?\S+)?", cell)) for cell in row]
    filled = [
        has
        for has, cell, kind in zip(with_digits, row, kinds, strict=False)
        if cell and kind != "text" and (kind == "number" or not labelled)
    ]
    return len(row) == len(kinds) and row != ["", "0"] and bool(filled) and all(filled)


def _lacks_row_names_header(grid: Grid, first: int, names: int) -> bool:
    """R's write.table numbers the rows, and gives those numbers no name."""
    starts = grid.cells[grid.starts[first : first + 3]]
    return grid.widths[first] == names + 1 > 2 and list(starts) == ["1", "2", "3"]


def _described_above(grid: Grid, first: int, width: int) -> list[list[str]]:
    """Rows such as Title, Unit and Release date in the place of a header."""
    if first < 2 or width < 2 or grid.delimiter == " ":
        return []
    if any(_A_TIME.fullmatch(grid.row(row)[0]) for row in (first - 2, first - 1)):
        return []
    rows = [grid.row(row) for row in range(max(0, first - 15), first)]
    # The rows of metadata end with the time of the last update, and those of names have no label.
    named = [["time", *row[1:]] for row in rows if not row[0] and len(row) >= width]
    if named and len(rows) > 3 and any(map(_STAMP.match, rows[-1][1:2])):
        return named
    described = {row[0].casefold(): row for row in rows if len(row) == width}
    if len(described) < 4:
        return []
    return [["time", *described[title][1:]] for title in _TITLES if title in described]
