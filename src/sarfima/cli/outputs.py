"""Where results go: standard output, or a file that is replaced whole or not at all."""

import errno
import itertools
import os
import select
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from sarfima.io.writing import write_file


def check_targets(targets: Iterable[Path | None], inputs: Iterable[str | None]) -> None:
    """Refuse, before the work is done, a target that cannot be written or that holds an input."""
    taken = [Path(name) for name in inputs if name and name != "-"]
    for target in (target for target in targets if target and str(target) != "-"):
        if any(_same(target, other) for other in taken):
            raise click.UsageError(f"{target} is already in use by this command; choose another.")
        # A new file is made where a link leads, not where the link is.
        place = _followed(target) if target.is_symlink() and not target.exists() else target
        if not place.parent.is_dir():
            raise click.UsageError(f"There is no folder {place.parent} to write {place.name} in.")
        if not os.access(place if os.path.lexists(place) else place.parent, os.W_OK):
            raise click.UsageError(f"{target} cannot be written.")
        taken.append(target)


def _same(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.is_file() and one.samefile(other)
    return _followed(one) == _followed(other)


def _followed(path: Path) -> Path:
    return Path(os.path.realpath(path))  # `resolve` raises for a loop of links.


def write(text: str, target: Path | None) -> None:
    """Write UTF-8, whatever the locale."""
    data = text.encode(errors="replace")
    if target is None or str(target) == "-":
        _print(data)
    else:
        write_file(target, data)


def _print(data: bytes) -> None:
    """All of it, or an error. One write may take only a part, and says so only by its count."""
    try:
        if sys.stdout is None:
            raise OSError(errno.EBADF, "It is closed")
        sys.stdout.flush()
        if not hasattr(sys.stdout, "buffer"):  # a caller's own stream of text
            sys.stdout.write(data.decode())
            return
        # Past any buffer, which would keep what failed and fail with it again at exit.
        stream, left = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer), memoryview(data)
        while left:
            if (count := stream.write(left)) is None:  # a full pipe that does not block
                select.select([], [stream], [])
            left = left[count:]
        stream.flush()
    except OSError as error:
        raise OSError(error.errno, error.strerror, "standard output") from None


def page_target(file: str, output: Path | None) -> Path | None:
    """HTML is of no use on a terminal, so there it goes to a new file named after the input."""
    if output is not None or not sys.stdout.isatty():
        return output
    stem = "series" if file == "-" else Path(file).name.partition(".")[0] or "series"
    numbered = (f"{stem}-report-{number}.html" for number in itertools.count(2))
    names = itertools.chain([f"{stem}-report.html"], numbered)
    return next(Path(name) for name in names if not Path(name).exists())
