"""The five papers from nothing on two cores, against the first release."""

import compileall
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "5b8c5eb"


def against_first_release(folder, cores):
    """This checkout runs before and after it, which evens out a drift in the machine's speed."""
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode or len(cores) < 2:
        yield "The five papers", "", "missing: it needs the git history and two cores", ""
        return
    (release := folder / "release").mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=release, check=True)
    before, theirs, after = (
        _rebuild(tree, folder / f"papers-{k}", sorted(cores)[:2])
        for k, tree in enumerate([ROOT, release, ROOT])
    )
    ratio = 2 * theirs / (before + after)
    yield "The five papers", f"{before:.0f} and {after:.0f}", f"{theirs:.0f}", f"{ratio:.2f}"


def _rebuild(tree, outputs, cores):
    """Seconds, with no kernel compiled. The downloads are shared, so that no network is timed."""
    shutil.copytree(tree / "paper_tables/records", outputs / "paper_tables/records")
    (ROOT / "downloads").mkdir(exist_ok=True)
    (outputs / "downloads").symlink_to(ROOT / "downloads")
    for part in ("src", "workflow"):
        compileall.compile_dir(tree / part, quiet=2)
    settings = {"NUMBA_CACHE_DIR": str(outputs / "kernels"), "PYTHONPATH": str(tree / "src")}
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", outputs],
        cwd=tree,
        env=os.environ | settings,
        preexec_fn=lambda: os.sched_setaffinity(0, cores),
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - started
