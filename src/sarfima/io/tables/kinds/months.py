"""Headings that name a year or a part of one."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from sarfima.io.tables.kinds.spans import MONTHS, SEASONS, split_year

# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
_NAMES = [
    r"jan(?:uary?|uari|v|vier|eiro|ner)?|ene(?:ro)?|gen(?:naio)?",
    r"feb(?:r|ruary?|ruari|rero|braio)?|fev(?:r|rier|ereiro)?",
    r"mar(?:ch|z|s|zo|co)?|mrz|maerz|mrt|maart",
    r"apr(?:ile?)?|avr(?:il)?|abr(?:il)?",
    r"ma[yi]o?|mag(?:gio)?|mei",
    r"jun[eih]?o?|juin|giu(?:gno)?",
    r"jul[yi]?h?o?|juil(?:l|let)?|lug(?:lio)?",
    r"aug(?:ust(?:us)?)?|aout?|ago(?:sto)?",
    r"sep(?:t|tember|tembre|tiembre)?|set(?:tembre|embro)?",
    r"o[ck]t(?:ober|obre|ubre)?|ott(?:obre)?|out(?:ubro)?",
    r"nov(?:ember|embre|iembre|embro)?",
    r"de[cz](?:ember|embre|embro)?|dic(?:iembre|embre)?",
]
_QUARTER = re.compile(
    r"(?:q|qtr|quarter|quartal|t)[ _]?0?([1-4])"
    r"|([1-4])(?:st|nd|rd|th)?\.? ?(?:q|qtr|quarter|quartal)"
)
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_RUNS = [
    *([f"{prefix}{month}" for month in range(1, 13)] for prefix in ("", "m")),
    *([f"{prefix}{month:02}" for month in range(1, 13)] for prefix in ("", "m")),
    [month[0] for month in MONTHS],
    _ROMAN,
]
_YEAR = re.compile(r"(\d{3,4})(?:\.0*)?(?: ?(?:[*#†]+|\(?[eprEPR]\)?))?")


def is_year(cell: str) -> bool:
    match = _YEAR.fullmatch(cell)
    return 100 <= int(match[1]) < 2400 if match else split_year(cell) is not None


def year_of(cell: str) -> int:
    """Of a cell that `is_year`."""
    return int(re.split(r"\D", cell)[0])


@lru_cache(maxsize=1024)
def month_of(name: str) -> int | None:
    """The month that a name such as March, MAR or Mär stands for."""
    name = _bare(name)
    return next((at for at, names in enumerate(_NAMES, 1) if re.fullmatch(names, name)), None)


def quarter_of(name: str) -> int | None:
    """A quarter's first month."""
    if match := _QUARTER.fullmatch(name := _bare(name)):
        return 3 * int(match[1] or match[2]) - 2
    spans = [rf"{MONTHS[first]}\w* ?[-–] ?{MONTHS[first + 2]}\w*" for first in (0, 3, 6, 9)]
    return next((3 * at + 1 for at, span in enumerate(spans) if re.fullmatch(span, name)), None)


def season_of(name: str) -> int | None:
    """The middle month of a season such as DJF."""
    return SEASONS.get(_bare(name))


def months_across(names: Sequence[str]) -> dict[int, int]:
    """The positions and months of headings that cover a year, in the order of time."""
    if len(names) > 60 or not any(re.search(r"[^\W\d]|^0?1$", name) for name in names):
        return {}
    bare = [_bare(name) for name in names]
    for sequence in _RUNS:
        for at in range(len(names) - 11):
            counted = bare[at + 12 : at + 13] == ["13"] or bare[max(at - 1, 0) : at] == ["0"]
            if bare[at : at + 12] == sequence and not counted:
                return {at + month: month + 1 for month in range(12)}
    for read, sizes in ((month_of, [12]), (season_of, [12, 4]), (quarter_of, [4])):
        found = {at: month for at, name in enumerate(names) if (month := read(name))}
        months = list(found.values())
        step = 12 // max(len(months), 1)
        in_turn = {(b - a) % 12 for a, b in pairwise(months)} in ({step}, {12 - step})
        if len(months) in sizes and in_turn and "q5" not in bare:
            backward = (months[1] - months[0]) % 12 != step
            return dict(sorted(found.items(), reverse=backward))
    for at in range(len(names) - 3):
        if bare[at : at + 4] == _ROMAN[:4] and "v" not in bare:
            return {at + quarter: 3 * quarter + 1 for quarter in range(4)}
    return {}


def _bare(name: str) -> str:
    return (
        unicodedata.normalize("NFKD", name[:40])
        .encode("ascii", "ignore")
        .decode()
        .lower()
        .strip(". ")
    )
