"""Names of columns that stand only in comments: listed, or lined up above the numbers."""

import re

import numpy as np

from sarfima.io.tables.grid import Grid

_PHRASE = r"\S+(?: \S+)*"
_NUMBERED = re.compile(r"(?:col(?:umn)?\.? ?(\d+) *[:=).-]?|\(?(\d+) *[:=).]) +([^\W\d].*)", re.I)
_LISTED = re.compile(
    r"(?:columns?|fields?|variables?|header|format)(?: names| are)? *[:=] *(.+)", re.I
)
_MOST_LINES = 3


def names_in_comments(grid: Grid, first: int) -> list[list[str]]:
    """Rows of names, the fullest first, if only comments stand just above the data's first row."""
    top = first
    while top and grid.comments[top - 1] and first - top < 200:
        top -= 1
    width = int(grid.widths[first : first + 10].max())
    if top == first or width < 2:
        return []
    texts = [grid.sentence(row).strip().lstrip("#/ ") for row in range(top, first)]
    if listed := _listed(texts, width):
        return [listed]
    last = first - 1
    while last > top and not re.search(r"\w", texts[last - top]):  # a rule, or an empty comment
        last -= 1
    words, names = texts[last - top].split(), re.split(r" *[,;\t] *| {2,}", texts[last - top])
    if len(names) == width and (len(words) == width or grid.delimiter != " "):
        return [] if last == first - 1 else [names]  # an ordinary header, behind a comment's mark
    if grid.delimiter != " ":
        return []
    if (found := lined_up(grid, range(top, last + 1), first)) or len(names) == width:
        return found or [names]
    # Words of several phrases that happen to be as many as the columns are not their names.
    by_word = _over_columns(grid.sentence(last), np.array(grid.spans(first)), r"\S+")
    return [[""] * width] if 1 < len(names) < len(words) and not by_word else []


def _listed(texts: list[str], width: int) -> list[str]:
    """From "Columns: year, month, flow", or from a line a column such as "Column 3: flow"."""
    numbered = {}
    for text in texts:
        if match := _NUMBERED.fullmatch(text):
            numbered[int(match[1] or match[2])] = match[3].strip()
        elif match := _LISTED.fullmatch(text):
            for separator in (r" *[,;|\t] *", r" {2,}", r" +"):
                if len(names := re.split(separator, match[1].strip())) == width:
                    return names
    whole = sorted(numbered) == list(range(1, width + 1))
    return [numbered[position] for position in sorted(numbered)] if whole else []


def lined_up(grid: Grid, rows: range, first: int) -> list[list[str]]:
    """Each phrase names the column under it, and phrases above one another make one name."""
    if not grid.text:
        return []
    columns = np.array(grid.spans(first))
    lines: list[list[str]] = []
    for row in reversed(rows[-_MOST_LINES:]):
        if not (names := _over_columns(grid.sentence(row), columns)):
            break
        lines.insert(0, names)
    joined = [" ".join(filter(None, words)) for words in zip(*lines, strict=True)]
    return [joined, *lines] if lines and len(joined) == grid.widths[first] else []


def _over_columns(line: str, columns: np.ndarray, pattern: str = _PHRASE) -> list[str]:
    """Empty unless each of several phrases lies over a column of its own."""
    line = re.sub(r"^\s*(?:#+|//)", lambda mark: " " * len(mark[0]), line)
    names = [""] * len(columns)
    phrases = list(re.finditer(pattern, line))
    for phrase in phrases:
        overlap = np.minimum(columns[:, 1], phrase.end()) - np.maximum(
            columns[:, 0], phrase.start()
        )
        best = int(np.argmax(overlap))
        if names[best] or overlap[best] < 0 or np.count_nonzero(overlap > 1) > 1:
            return []
        names[best] = phrase[0]
    return names if len(phrases) > 1 else []
