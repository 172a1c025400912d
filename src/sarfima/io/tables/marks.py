"""Numbers that stand for a missing value: those that a file declares, and those that look it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sarfima.kernels.types import Floats

_MISSING = (
    r"(?:missing|no[ _-]?data|_?fill[ _]?value|not available|unavailable|no (?:value|observation)s?"
    r"|null value|na[ _]value|fehl(?:wert|end|kennung)\w*|manquant\w*)"
)
_NUMBER = r"[-−+]?\d+(?:\.\d+|,9+)?(?:e[-+]?\d+)?(?![\w%/-]|[.:]\d)"
_MARK = rf"""(?:["'][^"'\s]{{1,12}}["']|{_NUMBER}|(?-i:[A-Z]{{1,3}})(?=[.,;]?\s*$| (?:=|or )))"""
_MARKS = rf"(?P<marks>{_MARK}(?:(?:,? or |,? and |, ){_MARK})*)"
_FILLER = (
    r"(?:values?|data|obs\w*|entries|days?|months?|years?|hours?|records?|measurements?|flags?"
    r"|codes?|marks?|markers?|indicators?|is|are|ha(?:s|ve)|been|a|an|the|of|or|bad|invalid)"
)
_VERB = (
    r"(?:indicated|marked|denoted|coded|encoded|represented|flagged|shown|given|set|written"
    r"|recorded|reported|stored|assigned|filled|replaced|identified|designated|appears?)"
)
_STATEMENTS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_MISSING}[^.;]{{0,60}}?\b(?P<verb>{_VERB})"
        rf"(?: (?:by|as|with|to|{_FILLER}))* *:? *{_MARKS}",
        rf"{_MISSING}(?:[ _]{_FILLER}\b)*[ :=,;\t(]+{_MARKS}",
        rf"\b(?:value|code|flag) for {_MISSING}[^.:]*: *{_MARKS}",
        rf"(?<![\w.-]){_MARKS} *(?:=|:|(?P<verb>denotes?|indicates?|means?|marks?|represents?"
        rf"|signif\w+|stands? for)|is|are|for)(?: {_FILLER}\b| used| for)* *{_MISSING}",
    )
]
_A_COUNT = re.compile(
    rf"(?:number|no\.|count|percent\w*|share|total|#|\bn)(?: of)?[ _]{_MISSING}", re.I
)
# -99.9 and 9999, -7777, -9998, the ends of short integers, and the huge fill values of NetCDF.
_USUAL = re.compile(
    r"-(?:9+(?:\.9+)?|0\.99+|[78]{3,}(?:\.[78]+)?|99+8|3276[78])|999+(?:\.9+)?|99\.9+|32767"
)
_HUGE = 1e19
# These are often real values, so they are doubted only where they lie very far out.
_SOMETIMES = re.compile(r"99|9\.9+|[78]{3,}(?:\.[78]+)?|9+8|99+[09]0*|255|6553[45]")


@dataclass(frozen=True)
class Declaration:
    """A mark, and the words that declare it."""

    mark: str
    sentence: str

    def concerns(self, column: int, names: Sequence[str]) -> bool:
        """A sentence that names columns speaks of those alone."""
        named = [
            position
            for position, name in enumerate(names)
            if not re.fullmatch(rf"{_FILLER}|[\d\W]*|.|time|date", name, re.IGNORECASE)
            and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", self.sentence, re.IGNORECASE)
        ]
        return not named or column in named


def declarations(lines: Iterable[str]) -> list[Declaration]:
    """What titles, comments and footnotes say of missing values."""
    found = {}
    for line in lines:
        if not re.search(_MISSING, line := line[:500].lstrip("#/ "), re.IGNORECASE):
            continue
        for sentence in re.split(r"\. (?=[A-Z])|; (?=\S+ \S)", line):
            for statement in () if _A_COUNT.search(sentence) else _STATEMENTS:
                for match in statement.finditer(sentence):
                    for text in re.split(r",? or |,? and |, ", match["marks"]):
                        mark = text.strip("\"'").replace("−", "-").replace(",", ".")
                        # "Missing: 12" is a count, where "missing values are coded as 0" is not.
                        if match.groupdict().get("verb") or not mark[0].isdigit() or is_usual(mark):
                            found[mark, sentence] = Declaration(mark, sentence)
    return list(found.values())


def is_usual(cell: str) -> bool:
    """Whether a cell holds a number that often stands for a missing value."""
    try:
        number = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return False
    return abs(number) > _HUGE or bool(_USUAL.fullmatch(f"{number:.10g}"))


def suspects(values: Floats) -> list[tuple[float, int, str]]:
    """The values that look like undeclared marks, each with its count and the reason."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    ends = {*range(min(3, len(distinct))), *range(max(len(distinct) - 3, 0), len(distinct))}
    marked = np.zeros(len(distinct), bool)
    for at in ends:
        marked[at] = distinct[at] == -1 or is_usual(repr(float(distinct[at])))
    if len(distinct) == 1 and counts[0] > 2 and distinct[0] > 0:
        like = marked[0] or _SOMETIMES.fullmatch(f"{distinct[0]:.10g}")
        return [(float(distinct[0]), int(counts[0]), "and nothing else")] * bool(like)
    if np.count_nonzero(distinct < 0) == 1 and len(distinct) > 10 and distinct[0] % 1 == 0:
        marked[0] |= counts[0] > 2 * counts[1]
    others = distinct[~marked]
    if not len(others):  # nothing else to compare with, unless one mark is all that is not negative
        marked &= distinct < 0
        others = distinct[~marked] if not marked.all() else np.zeros(1)
    found = []
    for at in np.flatnonzero(marked):
        value = float(distinct[at])
        gap = max(others[0] - value, value - others[-1])
        if value < 0 <= others[0]:
            found.append((value, int(counts[at]), "among values that are otherwise never negative"))
        elif value != -1 and gap > 0 and len(others) > 1:
            neighbour = counts[~marked][0 if value < others[0] else -1] if not marked.all() else 0
            piled = counts[at] >= 3 * neighbour and abs(value) > 90
            if gap > others[-1] / 2 - others[0] / 2 or piled:
                found.append((value, int(counts[at]), "far from its other values"))
    if len(others) > 2 and _SOMETIMES.fullmatch(f"{others[-1]:.10g}"):
        count, gap, span = int(counts[~marked][-1]), others[-1] - others[-2], others[-2] - others[0]
        if gap > span / 2 if count > 2 else gap > 2 * span and len(others) > 10:
            found.append((float(others[-1]), count, "far from its other values"))
    return found
