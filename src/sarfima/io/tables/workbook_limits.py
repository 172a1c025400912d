"""What a small workbook would grow to in memory, found before it is loaded."""

import re
import struct
import zipfile
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, dropwhile

from sarfima.io.tables.grid import SHORT_TEXT, check_cells, check_height, check_long_texts

_SHARED = re.compile(rb"""\bt\s*=\s*["']s["'][^>]*>(?:\s*<(?:\w+:)?v\b[^>]*>\s*(\d{1,10}))?""")
_XLSB_HEAD = re.compile(rb"([\x80-\xff]?.)([\x80-\xff]{0,3}.)", re.DOTALL)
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


def check_xlsb_strings(archive: zipfile.ZipFile) -> None:
    """The same in binary records (MS-XLSB: BrtSSTItem is 19, and BrtCellIsst 7)."""
    parts = [name for name in archive.namelist() if name.lower().endswith(".bin")]
    for part in (name for name in parts if "sharedstrings" in name.lower()):
        sizes = [len(item) // 2 for kind, item in _xlsb_records(archive.read(part)) if kind == 19]
        for name in (name for name in parts if "sheet" in name.lower()):
            records = _xlsb_records(archive.read(name))
            _check_uses(sizes, (cell[8:12] for kind, cell in records if kind == 7))


def check_xls_strings(data: bytes) -> None:
    """The same in the old format (MS-XLS: SST is 0xFC, Continue 0x3C, and LabelSst 0xFD)."""
    records = _xls_records(_workbook_stream(data))
    parts: list[bytes] = []
    for kind, record in dropwhile(lambda found: found[0] != 0xFC, records):
        if parts and kind != 0x3C:
            break
        parts.append(record)
    _check_uses(_xls_sizes(parts), (cell[6:10] for kind, cell in records if kind == 0xFD))


def _check_uses(sizes: list[int], cells: Iterable[bytes]) -> None:
    if max(sizes, default=0) > SHORT_TEXT:
        uses = Counter(int.from_bytes(cell, "little") for cell in cells)
        check_long_texts((sizes[at], count) for at, count in uses.items() if at < len(sizes))


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while head := _XLSB_HEAD.match(data, at):
        kind, size = (sum((b & 127) << 7 * k for k, b in enumerate(n)) for n in head.groups())
        at = head.end() + size
        yield kind, data[head.end() : at]


def _xls_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 4 <= len(data):
        kind, size = struct.unpack_from("<HH", data, at)
        at += 4 + size
        yield kind, data[at - size : at]


def _xls_sizes(parts: list[bytes]) -> list[int]:
    """A text that runs on into the next record states there again how wide its letters are."""
    data, ends = b"".join(parts), list(accumulate(map(len, parts)))
    sizes, at = [], 8
    while at + 3 <= len(data):
        left, flags = struct.unpack_from("<HB", data, at)
        sizes.append(left)
        styles = at + 3 + 2 * bool(flags & 8)
        start = styles + 4 * bool(flags & 4)
        after = 4 * int.from_bytes(data[at + 3 : styles], "little")
        after += int.from_bytes(data[styles:start], "little")
        for end in ends[bisect_left(ends, start) : -1]:
            if (room := (end - start) >> (flags & 1)) >= left:
                break
            left, flags, start = left - room, data[end], end + 1
        at = start + (left << (flags & 1)) + after
    return sizes


def _workbook_stream(data: bytes) -> bytes:
    """Out of the sectors of a compound file (MS-CFB). One under 4,096 bytes does no harm."""
    if len(data) < 4096:
        return b""
    size = 4096 if data[30:31] == b"\x0c" else 512

    def joined(numbers: Iterable[int]) -> bytes:
        distinct = dict.fromkeys(numbers)  # A damaged file may name a sector again and again.
        return b"".join(data[(number + 1) * size : (number + 2) * size] for number in distinct)

    def chain(number: int, following: Callable[[int], bytes]) -> Iterator[int]:
        for _ in range(len(data) // size):
            if number >= len(data) // size:
                return
            yield number
            number = int.from_bytes(following(number), "little")

    directory, more = struct.unpack_from("<I16xI", data, 48)
    lists = dict.fromkeys(chain(more, lambda number: joined([number])[-4:]))
    places = data[76:512] + b"".join(joined([number])[:-4] for number in lists)
    table = joined(number for (number,) in struct.iter_unpack("<I", places))

    def stream(first: int) -> bytes:
        return joined(chain(first, lambda number: table[4 * number : 4 * number + 4]))

    entries = stream(directory)
    for at in range(0, len(entries) - 127, 128):
        first, length = struct.unpack_from("<II", entries, at + 116)
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name in ("Workbook", "Book") and length >= 4096:
            return stream(first)[:length]
    return b""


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
