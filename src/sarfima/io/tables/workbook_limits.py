"""What a small workbook would grow to in memory, found before it is loaded."""

import re
import zipfile
from collections import Counter

from sarfima.io.tables.grid import SHORT_TEXT, check_cells, check_height, check_long_texts

_SHARED = re.compile(rb"""\bt\s*=\s*["']s["'][^>]*>(?:\s*<(?:\w+:)?v\b[^>]*>\s*(\d{1,10}))?""")
_TAG = re.compile(rb"<[^<>]*>")


def check_shared_strings(archive: zipfile.ZipFile) -> None:
    """An xlsx workbook stores a text once, and every cell that shows it gets a copy."""
    parts = [name for name in archive.namelist() if name.lower().endswith(".xml")]
    for part in (name for name in parts if "sharedstrings" in name.lower()):
        items = re.split(rb"<(?:\w+:)?si\b", archive.read(part))[1:]
        sizes = {at: len(item) for at, item in enumerate(items) if len(item) > SHORT_TEXT}
        sizes = {at: len(_TAG.sub(b"", items[at])) for at in sizes}
        longest = max(sizes.values(), default=0)
        for name in parts if longest > SHORT_TEXT else ():
            uses = Counter(_SHARED.findall(archive.read(name)))
            check_long_texts(
                (sizes.get(int(at), 0) if at else longest, count) for at, count in uses.items()
            )


def check_repeats(content: bytes) -> None:
    """An ods workbook stores a row, a cell or a space once, with the number of its copies."""
    texts, cells = [], 0
    for sheet in re.split(rb"<table:table[\s>]", content):
        line = height = width = 0
        for row in re.split(rb"<table:table-row\b", sheet)[1:]:
            head, *others = re.split(rb"<table:(?:covered-)?table-cell\b", row)
            copies, place = _count(b"number-rows-repeated", head) or 1, 0
            line += copies
            for cell in others:
                across = _count(b"number-columns-repeated", cell) or 1
                place += across
                if b"value" in cell:
                    height, width = line, max(width, place)
                    if (spaces := _count(b"text:c", cell)) or copies * across > 1:
                        texts.append((len(cell) + spaces, copies * across))
        check_height(height)
        cells += height * width
    check_cells(cells)
    check_long_texts(texts)


def _count(attribute: bytes, element: bytes) -> int:
    if attribute not in element:
        return 0
    return sum(map(int, re.findall(attribute + rb"""\s*=\s*["'](\d{1,18})""", element)))
