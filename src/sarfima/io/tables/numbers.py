"""Numbers and missing values, as people spell them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sarfima.errors import FileFormatError
from sarfima.io.tables.options import LineError, option, quoted
from sarfima.kernels.types import Floats, Integers

Cells: TypeAlias = NDArray[np.object_]

_MISSING = {
    *("", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "<na>", "nat", "null", "none", "nil"),
    *("missing", "nd", "n.d.", "k.a.", r"\n", "-", "--", "---", "–", "—", ".", "..", "...", "…"),
    *("?", "*", ":", "#n/a", "#na", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#null!"),
    *("#name?", "n/e", "--:--", "(na)", "[x]"),
    *(sign * count for sign in "*-" for count in range(2, 13)),
}
# Eurostat's colon may carry flags, as in ": z" and ": @C".
_FLAGGED_COLON = re.compile(r": ?[a-z]{0,3}(?:[@|][a-z])?")
# Estimated, provisional, revised and the like. No letter that could mean thousands or millions.
_FLAG = re.compile(
    r"(?<=[\d.])(?: ?[*#†‡]{1,3}| ?[(\[][a-z]{1,2}[)\]]| ?[epr]| (?!bn)[bcdefinprsuz]{1,3}"
    r"| [a-z]{0,3}[@|][a-z])$"
    r"|^\*(?=.)"
)
_ANY_STYLE = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]+(?:e[-+]?\d+)?", re.ASCII)
_STYLES = {
    decimal: re.compile(
        rf"[-+]?(?=\{decimal}?\d)\d*(?:\{decimal}\d*)?(?:e[-+]?\d+)?"
        rf"|[-+]?[1-9]\d{{0,2}}(?:\{group}\d\d\d?)*\{group}\d{{3}}(?:\{decimal}\d*)?",
        re.ASCII,
    )
    for decimal, group in (".,", ",.")
}
_ORNAMENTS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))|(?:^|(?<=^-))[$€£¥] ?| ?[$€£¥%]$")
_NOT_PLAIN = re.compile(r"[^-+.\deE ]", re.ASCII)
_LONGEST_NUMBER = 400


def is_missing(cell: str) -> bool:
    cell = cell.lower()
    return cell in _MISSING or (cell[0] == ":" and bool(_FLAGGED_COLON.fullmatch(cell)))


def is_number(cell: str) -> bool:
    if len(cell) > _LONGEST_NUMBER:
        return False
    cell = _plain(cell)
    return any(style.fullmatch(cell) for style in _STYLES.values())


def flagged(cells: Cells) -> np.ndarray:
    """Which cells are numbers with a flag, such as 12.5* or 12.5 p."""
    joined = "\n".join(cells) + "\n"
    if "*" not in joined and not re.search(r"[^\d\n]\n", joined):
        return np.zeros(len(cells), bool)
    codes, distinct = pd.factorize(cells)
    return np.array([bool(_FLAG.search(c.lower())) and is_number(c) for c in distinct])[codes]


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, style in _STYLES.items() if style.fullmatch(_plain(cell))]
            if len(marks) == 1:
                return marks[0]
    return None


def parse_numbers(
    cells: Cells,
    lines: Integers,
    name: str,
    *,
    decimal: str | None = None,
    likely_decimal: str | None = None,
    missing: Sequence[str] = (),
) -> Floats:
    """A column's values. `likely_decimal` serves where the column's own cells fit either mark."""
    codes, distinct = pd.factorize(cells)
    present = np.array([not is_missing(cell) for cell in distinct], bool)
    if markers := {"".join(marker.lower().split()) for marker in missing}:  # with any kind of space
        present &= np.array(["".join(c.lower().split()) not in markers for c in distinct], bool)
    texts = distinct[present].tolist()
    joined = "\t".join(texts).replace(",", "").replace(" ", "_").replace("\t", " ")
    if _NOT_PLAIN.search(joined) or "e " in joined.lower() + " ":
        texts = [_plain(text) for text in texts]

    codes = np.where(present, np.cumsum(present) - 1, -1)[codes]  # into `texts`

    def place(row: int) -> str:
        return f"line {lines[row]:,} has {quoted(cells[row])} in column {quoted(name)}"

    mark = decimal or decimal_mark(texts) or _guess_mark(texts, likely_decimal)
    if mark is None:
        position = next(i for i, text in enumerate(texts) if "." in text or "," in text)
        row = int(np.argmax(codes == position))
        raise FileFormatError(
            f"{place(row)}, where the mark may start the decimals or separate thousands; "
            f"give the decimal mark with {option('decimal', '.', ',')}"
        )
    numbers = _convert(texts, mark)

    def fault(row: int) -> str:
        text, cause = texts[codes[row]], "is not a number"
        if np.isinf(numbers[codes[row]]) or text.strip("+-") in ("inf", "infinity", "∞"):
            cause = "is infinite"
        elif _ANY_STYLE.fullmatch(text):
            cause += f" when the decimal mark is {mark!r}"
        return (
            f"{place(row)}, which {cause}; correct it or, if it stands for a missing value, "
            f"name it with {option('missing')}"
        )

    if not np.isfinite(numbers).all():
        row, *others = np.flatnonzero(~np.isfinite(np.append(numbers, 0))[codes]).tolist()
        raise LineError(fault(row), lines[row], ((lines[at], fault(at)) for at in others))
    numbers[np.isin(numbers, _convert(list(missing), "."))] = np.nan
    return np.append(numbers, np.nan)[codes]


def _plain(cell: str) -> str:
    """Drop what only adorns a number: wide digits, a currency, a flag, spaces in thousands."""
    cell = unicodedata.normalize("NFKC", cell).lower().replace("−", "-").replace("–", "-")
    return _ORNAMENTS.sub("", _FLAG.sub("", cell)).replace("d+", "e+").replace("d-", "e-")


def _guess_mark(texts: list[str], likely: str | None) -> str | None:
    """The decimal mark where every mark has three digits after it, or None if that is unclear."""
    numbers = [text for text in texts if _ANY_STYLE.fullmatch(text)]
    commas = sum("," in text for text in numbers)
    points = sum("." in text for text in numbers)
    if not commas and not points:
        return "."
    # Fixed decimals leave no bare 987 beside 1,157, and free ones would not all have three digits.
    grouped = commas + points >= 5 and any(text.isdigit() and len(text) == 3 for text in numbers)
    if commas:
        return "." if grouped and not points else "," if likely == "," and not grouped else None
    if grouped:
        return "," if likely == "," else None
    return "." if likely == "." else None


def _convert(texts: list[str], mark: str) -> Floats:
    """NaN for whatever is not a number with this decimal mark."""
    style, group = _STYLES[mark], "," if mark == "." else "."
    joined = " ".join(texts)
    plain = joined.replace(mark, ".")
    if group not in joined and plain.count(" ") == len(texts) - 1 and not _NOT_PLAIN.search(plain):
        with suppress(ValueError):
            return np.array(list(map(float, plain.split(" "))), float)
    return np.array(
        [
            float(text.replace(group, "").replace(mark, ".")) if style.fullmatch(text) else np.nan
            for text in texts
        ],
        float,
    )
