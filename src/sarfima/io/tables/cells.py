"""From text to rows of cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sarfima.errors import FileFormatError
from sarfima.io.tables.delimiters import find_delimiter, is_comment, named_delimiter
from sarfima.io.tables.grid import Grid, check_cells, collect, trim
from sarfima.io.tables.options import ReadOptions
from sarfima.io.tables.sources import LOG_STAMP
from sarfima.series.limits import MAX_FILE_CELLS, MAX_LENGTH

_OTHER_FORMATS = re.compile(r'\s*(?:(?P<JSON>[\[\s]*\{\s*")|(?P<HTML>(?i:<!doctype|<html|<\?xml)))')
_HEADING = re.compile(r"""(?:(?![ \t"]*[-+.]?\d).+\n\n?){0,50}""")
_CHUNK = 1 << 22


def read_text(text: str, options: ReadOptions) -> Grid:
    if other := _OTHER_FORMATS.match(text[:200]):
        raise FileFormatError(f"this looks like {other.lastgroup}, not a table; save it as CSV")
    if len(re.findall(LOG_STAMP + ' "', text[:5000])) > 1 and not options.delimiter:
        raise FileFormatError(
            "this is a web log; `sarfima aggregate` (count_events in Python) counts its requests"
        )
    _check_size(text)
    lines = text.split("\n")
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    given = options.delimiter
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        given, lines[0] = given or declared[1], ""
    split = find_delimiter(
        lines, None if given is None else named_delimiter(given), options.decimal
    )
    if not isinstance(split, str):
        return replace(collect(enumerate(map(split, lines), 1), " "), text=lines)
    check_cells(text.count(split))
    if '"' in text:
        return collect(_delimited(lines, split), split)
    widths = [line.count(split) + 1 for line in lines]
    return trim(split.join(lines).split(split), widths, range(1, len(lines) + 1), split)


def _delimited(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # A quotation mark in a comment must not open a cell.
    bare = (line.replace('"', "") if is_comment(line) else line for line in lines)
    ended = ("\n" if line.isspace() else line + "\n" for line in bare)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num - line > 5 or (row and row[-1].endswith("\n\n")):
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise FileFormatError(
            f"line {line:,} has a quotation mark that is not closed, or a cell of more than "
            f"{csv.field_size_limit():,} characters"
        ) from None


def _check_size(text: str) -> None:
    """Titles and names above the values do not count."""
    heading = _HEADING.match(text[:100_000])
    lines = text.count("\n", heading.end() if heading else 0) + (not text.endswith("\n"))
    if lines > MAX_LENGTH:
        raise FileFormatError(
            f"the file has more lines than the limit of {MAX_LENGTH:,}; split it, or sum it first"
        )
    if len(text) > 2 * MAX_FILE_CELLS:  # long enough to pass that limit, which splitting shows late
        middle = text[len(text) // 2 : len(text) // 2 + 10_000]
        counts = [text.count(mark) for mark in ",;\t|" if mark in middle]
        check_cells(max(counts) if counts else _count_words(text))


def _count_words(text: str) -> int:
    count = 0
    for start in range(0, len(text), _CHUNK):
        chunk = text[start : start + _CHUNK + 1].encode("ascii", "replace")
        blank = np.frombuffer(chunk, np.uint8) <= ord(" ")
        count += int(np.count_nonzero(blank[1:] > blank[:-1]))
    return count
