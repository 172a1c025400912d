"""Which character separates the cells of a text file."""

import csv
import re
from collections.abc import Callable
from itertools import pairwise

from sarfima.errors import FileFormatError, ModelError
from sarfima.io.tables.dates import is_clock, is_date
from sarfima.io.tables.numbers import is_missing, is_number
from sarfima.io.tables.options import option, quoted

Splitter = Callable[[str], list[str]]

_NAMES = {"tab": "\t", r"\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_QUOTED = r'"[^"]*"'
_WORD = rf"(?:{_QUOTED}|[^ \t])+"
_STAMP = r"\d+[-/.]\w+[-/.]\d+ \d\d?:[^ \t]+(?: [AaPp][Mm]\b)?"
_PHRASE = r"[^ \t]+(?: [^ \t]+)*"
_SAMPLE = 60
_LONGEST_SAMPLE_LINE = 20_000


def is_comment(line: str) -> bool:
    return line.startswith(("#", "```", "//")) and not is_missing(re.split(r"[,;\t ]", line)[0])


def is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell) or is_date(cell)


def kind_of(cell: str) -> str:
    if is_number(cell):
        return "number"
    return "clock" if is_clock(cell) else "date" if is_date(cell) else "text"


def named_delimiter(name: str) -> str:
    delimiter = _NAMES.get(name, name)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise ModelError(f"the delimiter is one character, or tab or space, not {name!r}")
    return delimiter


def find_delimiter(lines: list[str], delimiter: str | None, decimal: str | None) -> str | Splitter:
    """A delimiter for the csv module, or a function that splits a line at its spaces."""
    header, body = _sample(lines)
    if delimiter is not None:
        return _at_spaces(header, body) if delimiter == " " else delimiter
    for candidate in "\t;|":
        in_labels = candidate == "|" and "|" not in header and "," in header  # as in BZN|CH
        parted = sum(candidate in re.sub(_QUOTED, "", line) for line in body)
        if 2 * parted > len(body) and not in_labels:
            return candidate
    if _mostly(is_date, body) and not _mostly(lambda line: is_date(_cells(line, ",")[0]), body):
        return _whole_line
    has_commas = any("," in re.sub(_QUOTED, "", line) for line in body)
    if has_commas and _commas_separate(header, body, decimal):
        return ","
    return _at_spaces(header, body)


def _sample(lines: list[str]) -> tuple[str, list[str]]:
    """The line above the first few that start with a digit, and lines from all through the rest."""
    lines = [line for line in lines if line and not line.isspace()]
    starts = [bool(re.match(r'[\s"]*[-+.]?\d', line)) for line in lines[:1000]]
    first = next((i for i in range(len(starts)) if all(starts[i : i + 3])), 0)
    while first > 1 and any(starts[first - 2 : first]) and not _has_words(lines[first - 1]):
        first -= 1  # back over missing values
    step = max(1, (len(lines) - first) // _SAMPLE)
    body = [line[:_LONGEST_SAMPLE_LINE].strip(" ") for line in lines[first::step]]
    header = lines[first - 1][:_LONGEST_SAMPLE_LINE].strip("# ") if first else ""
    body = [line for line in body if not is_comment(line)]
    return header, [line for line in body if re.search(r"\d", line)] or body


def _commas_separate(header: str, body: list[str], decimal: str | None) -> bool:
    """Tell 622,1157 (a year and a value) from 0,933 and 1659 8,83 (decimal commas)."""
    widths = [len(_cells(line, ",")) for line in body]
    names = len(_cells(header, ","))
    if set(widths) == {names} and not _mostly(_has_spaced_values, body):
        return True
    plain = [line for line in body if all(map(_is_whole_cell, re.findall(_WORD, line)))]
    if 4 * len(plain) < 3 * len(body):
        return 2 * sum(width > 1 for width in widths) > len(body)
    rows = [_cells(line, ",") for line in plain]
    if decimal == "," or any(" " in line for line in plain) or max(map(len, rows)) == 1:
        return False

    counts = all(row[0].isdecimal() and len(row[0]) < 20 for row in rows) and len(rows) > 2
    steps = {int(b[0]) - int(a[0]) for a, b in pairwise(rows)} if counts else {0}
    even = len(steps) == 1 and 0 not in steps
    one_way = len(rows) > 4 and (min(steps) > 0 or max(steps) < 0)
    named, ragged = names == max(map(len, rows)), len(set(map(len, rows))) > 1
    if (named and even) or (not ragged and (named or even)):
        return True
    padded = any(re.match(r"0\d", cell) for row in rows for cell in row[1:])
    if not named and (padded or ((header or ragged) and not one_way)):
        return False
    raise FileFormatError(
        f"a line such as {quoted(plain[0])} may hold one number or several; choose with "
        f"{option('decimal', ',')} or {option('delimiter', ',')}"
    )


def _at_spaces(header: str, body: list[str]) -> Splitter:
    """Split at every run of spaces, or at fewer if that matches the header."""
    if _mostly(lambda line: is_date(line) or not re.search(r"[ \t]", line), body):
        return _whole_line
    if header and not re.search(r"\s", header) and _mostly(is_number, body):
        return _whole_line  # spaces between thousands
    splitters = [_splitter(pattern) for pattern in (_WORD, f"{_STAMP}|{_WORD}", _PHRASE)]
    for split in splitters:
        width = len(split(header))
        if width > 1 and 2 * sum(len(split(line)) == width for line in body) > len(body):
            return split
    return splitters[0]


def _splitter(pattern: str) -> Splitter:
    find = re.compile(pattern).findall
    return lambda line: [cell.strip('"') for cell in find(line)]


def _whole_line(line: str) -> list[str]:
    line = line.strip()
    if len(line) > 1 and line[0] == line[-1] == '"':
        return [line[1:-1].replace('""', '"')]
    return [line] if line else []


def _is_whole_cell(word: str) -> bool:
    word = word[1:-1] if re.fullmatch(_QUOTED, word) else word
    return is_missing(word) or (not re.search(r",$|:.*,", word) and is_value(word))


def _has_words(line: str) -> bool:
    cells = re.split(r"[,;|\s]", line[:200])
    return any(re.match(r'"?[^\W\d]', cell) and not is_missing(cell) for cell in cells)


def _has_spaced_values(line: str) -> bool:
    words = re.findall(_WORD, line)
    return len(words) > 1 and all(map(_is_whole_cell, words))


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _mostly(test: Callable[[str], bool], lines: list[str]) -> bool:
    return 4 * sum(map(test, lines)) >= 3 * len(lines)
