"""What a run of Snakemake sets up around its jobs."""

import fcntl
import os
import sys
from pathlib import Path

from toolkit.files import PROJECT, ROOT, digest

# The variable that names a file in which `make` wants to be told the outputs' folder.
FOLDER_NOTE = "SARFIMA_FOLDER_NOTE"


def set_environment() -> None:
    """Jobs run this checkout's library, and this Python even where it has not been activated."""
    os.environ.update(
        PYTHONPATH=os.pathsep.join(map(str, [ROOT / "src", ROOT / "workflow"])),
        PATH=os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
    )
    # Or glibc hands each large array's memory back, and the next array has to fault it in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
    if mirror := os.environ.get("SARFIMA_DATA_MIRROR"):
        # With --directory, Snakemake has already left the folder that the user meant.
        places = [
            Path(folder, mirror) for folder in (os.environ.get("PWD", ""), Path.cwd(), PROJECT)
        ]
        os.environ["SARFIMA_DATA_MIRROR"] = str(next(filter(Path.is_dir, places), places[0]))


def output_folder(directory: str) -> str:
    """A cluster's job reads the Snakefile again from inside this folder, and must stay there."""
    start = os.environ.setdefault(
        f"SARFIMA_START_{digest([str(ROOT), directory])}", str(Path.cwd())
    )
    return str(Path(start, directory))


def note_the_folder() -> bool:
    """Return whether `make` has asked, and so will write the conclusion itself."""
    if note := os.environ.pop(FOLDER_NOTE, None):
        Path(note).write_text(str(Path.cwd()))
    return bool(note)


def chunks(replicates: int, size: int) -> list[str]:
    """Values of a ``{chunk}`` wildcard that cover the replicates: 0-1000, 1000-2000 and so on."""
    return [f"{start}-{min(start + size, replicates)}" for start in range(0, replicates, size)]


def hold_the_lock() -> None:
    """Keep a second run out. Unlike Snakemake's lock, this one ends with a killed run."""
    lock = os.open(".snakemake/running", os.O_CREAT | os.O_WRONLY, 0o666)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        message = "Another run is at work in this folder. Wait, or use --directory."
        raise RuntimeError(message) from None


def say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)
