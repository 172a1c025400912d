"""From a path, standard input or an open file to bytes and text."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

from sarfima.errors import FileFormatError
from sarfima.series.limits import MAX_FILE_BYTES, MAX_LINE_BYTES

Source: TypeAlias = str | os.PathLike[str] | IO[Any]

LOG_STAMP = r"(?<!\S)\[\d\d/\w{3}/\d{4}(?::\d\d){3} [-+]\d{4}\]"

_BLOCK = 1 << 20
_UNPACKERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def source_name(source: Source) -> str:
    """What messages call a source."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "the file"))


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the source's name before the message of any FileFormatError."""
    try:
        yield
    except FileFormatError as error:
        raise FileFormatError(f"{source_name(source)}: {error}") from None


def blocks(source: Source) -> Iterator[bytes]:
    """A source's bytes, a megabyte at a time, unpacked if they are gzip, bzip2 or xz."""
    with ExitStack() as stack:
        stream: IO[Any]
        if source == "-":
            stream = sys.stdin.buffer
        elif isinstance(source, str | os.PathLike):
            stream = stack.enter_context(Path(source).expanduser().open("rb"))
        elif hasattr(source, "read"):
            stream = source
        else:
            raise FileFormatError(f"expected a path or an open file, not a {type(source).__name__}")
        stream = stack.enter_context(io.BufferedReader(_AsBytes(stream), _BLOCK))
        head = stream.peek(8)
        for magic, unpack in _UNPACKERS.items():
            if head.startswith(magic):
                stream = stack.enter_context(unpack(stream))
        try:
            while block := stream.read(_BLOCK):
                yield block
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            raise FileFormatError(f"the file is damaged or cut off ({error})") from None


class _AsBytes(io.RawIOBase):
    """Any open file, text or binary, as a raw stream that leaves it open afterwards."""

    def __init__(self, stream: IO[Any]) -> None:
        self._stream, self._rest = stream, b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._rest or self._stream.read(len(buffer))
        if isinstance(data, str):
            data = data.encode(errors="replace")
        data, self._rest = data[: len(buffer)], data[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)


def gather(parts: Iterator[bytes]) -> bytes:
    """All of a source's bytes, refused as soon as they pass a limit."""
    kept, size, line = [], 0, 0
    for block in parts:
        size += len(block)
        if size > MAX_FILE_BYTES:
            raise FileFormatError(
                f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MB, unpacked; "
                "keep only the columns that you need"
            )
        last_end = max(block.rfind(b"\n"), block.rfind(b"\r"))
        line = line + len(block) if last_end < 0 else len(block) - last_end - 1
        check_line_length(line)
        kept.append(block)
    return b"".join(kept)


def check_line_length(length: int) -> None:
    if length > MAX_LINE_BYTES:
        raise FileFormatError(
            f"a line is longer than the limit of {MAX_LINE_BYTES >> 20} MB; "
            "is this a text file with one record a line?"
        )


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file's mark or its zero bytes say so."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    if 2 * odd.count(0) > len(odd) > 8 * even.count(0):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) > 8 * odd.count(0):
        return "utf-16-be"
    return None


def decode(data: bytes, encoding: str | None) -> str:
    """Text with plain line ends. What is neither marked nor UTF-8 is taken as Windows-1252.

    Code pages agree on digits and separators, so a wrong guess can only garble a column's name.
    """
    encoding = encoding or wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise FileFormatError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if encoding:
            raise FileFormatError(f"the file is not valid {encoding} ({error})") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x1b[" in text:  # a terminal's colours
        text = re.sub(r"\x1b\[[\d;]*m", "", text)
    if "\x00" in text:
        raise FileFormatError("this is not text, a workbook or Parquet; save it as CSV")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
