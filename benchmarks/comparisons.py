"""Us and each peer, on the same generated data, with a check that the answers agree."""

import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from timing import best_time

import sarfima as sf
from generated_log import write_log

HERE = Path(__file__).parent
NOISE = sf.Sarfima().process({"d": 0.3, "sigma": 1})
# The plain formulas take minutes for a whole design, so their time is scaled up from a part.
DESIGN_SERIES, PLAIN_SERIES = 1000, 50


class MissingPeerError(Exception):
    pass


class Comparison(NamedTuple):
    work: str
    peer: str
    tolerance: float  # between the two answers
    run: Callable[[Path], tuple[tuple[float, float], tuple[float, float]]]  # ours, then theirs


def run_peer(name, y, folder):
    y.tofile(path := folder / "series.bin")
    if name in ("fracdiff", "diffseries"):
        probe = ["Rscript", "-e", "library(fracdiff)"]
        if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
            raise MissingPeerError("install r-base-core and r-cran-fracdiff")
        command = ["Rscript", HERE / "peers/r_peers.R"]
    else:
        command = [environment_of(name.partition("_")[0]), HERE / "peers/python_peers.py"]
    output = subprocess.run([*command, name, path], stdout=subprocess.PIPE, text=True, check=True)
    seconds, answer = map(float, output.stdout.split())
    return seconds, answer


def environment_of(name):
    """The Python of the peer's own environment, if envs/ pins one, and otherwise ours."""
    pins, folder = HERE.parent / f"envs/{name}.txt", HERE.parent / f".venv-{name}"
    if not pins.exists():
        return sys.executable
    python = folder / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    if subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", pins]).returncode:
        raise MissingPeerError(f"pip could not install envs/{name}.txt")
    return python


def against(peer, ours, n, process=NOISE, answer=None):
    def run(folder):
        y = process.simulate(n, rng=1)
        y -= y.mean()
        rounds = []
        # Quick work takes turns, so that both sides meet the machine at its fastest.
        while not rounds or (len(rounds) < 3 and rounds[0][0][0] < 0.01):
            rounds.append((run_peer(peer, y, folder), best_time(lambda: ours(y))))
        theirs, (seconds, result) = (
            min(side, key=itemgetter(0)) for side in zip(*rounds, strict=True)
        )
        return (seconds, answer(y, result) if answer else result), theirs

    return run


def whittle(family=sf.Sarfima, **orders):
    return lambda y: family(**orders).fit(y, method="whittle").params["d"]


def quadratic_form(y, loglike):
    return 2 * (NOISE.loglike(0 * y) - loglike)


def design(folder):
    process = sf.LimitingAggregate(seasons=[10]).process({"d": 0.1, "D.10": 0.3, "sigma": 2})
    rows = process.simulate(512 + 22, size=DESIGN_SERIES, rng=1)
    seasons = [sf.Season(10, R=range(3))]
    model = sf.LimitingAggregate(r=range(3), seasons=seasons, long_memory=True, truncation=100)
    seconds, fits = best_time(lambda: model.fit_many(rows, workers=1))
    their_seconds, their_answer = run_peer("plain_formulas", rows[:PLAIN_SERIES], folder)
    answer = (fits["d"] + fits["D.10"])[:PLAIN_SERIES].mean()
    return (seconds, answer), (their_seconds * DESIGN_SERIES / PLAIN_SERIES, their_answer)


def log(folder):
    write_log(path := folder / "access_log.gz")
    if not shutil.which("gzip"):
        raise MissingPeerError("install gzip")
    unpack = ["gzip", "-dc", path]
    theirs = best_time(lambda: subprocess.run(unpack, stdout=subprocess.DEVNULL, check=True))[0]
    lines = len(subprocess.run(unpack, capture_output=True, check=True).stdout.splitlines())
    with warnings.catch_warnings(action="ignore", category=sf.DataWarning):
        seconds, counts = best_time(lambda: sf.count_events(path))
    return (seconds, counts.sum() + counts.attrs["unreadable_lines"]), (theirs, lines)


ARMA = sf.Sarfima(p=1, q=1).process({"d": 0.3, "ar.L1": 0.5, "ma.L1": 0.3, "sigma": 1})
# whittlehurst leaves out the Σ log f term, and R's fracdiff approximates the exact likelihood, so
# their estimates agree with ours only to a standard error or so.
COMPARISONS = [
    *(
        Comparison(
            f"Whittle fit of d, {name}, n = {n:,}",
            "whittlehurst",
            tolerance,
            against(peer, whittle(family), n),
        )
        for name, peer, family in (
            ("ARFIMA", "whittlehurst", sf.Sarfima),
            ("fGn", "whittlehurst_fgn", sf.LimitingAggregate),
        )
        for n, tolerance in ((2048, 0.01), (10**5, 0.002))
    ),
    Comparison(
        "(1,d,1) Whittle fit, n = 100,000",
        "R fracdiff",
        0.01,
        against("fracdiff", whittle(p=1, q=1), 10**5, ARMA),
    ),
    Comparison(
        "Exact log-likelihood, n = 2,000",
        "statsmodels",
        1e-6,
        against("statsmodels", NOISE.loglike, 2000),
    ),
    *(
        Comparison(
            f"Exact log-likelihood, n = {n:,}",
            "solve_toeplitz",
            1e-6,
            against("solve_toeplitz", NOISE.loglike, n, answer=quadratic_form),
        )
        for n in (9074, 10**5)
    ),
    Comparison(
        "Fractional difference, n = 1,000,000",
        "R diffseries",
        1e-8,
        against("diffseries", lambda y: sf.fracdiff(y, 0.3)[-1], 10**6),
    ),
    Comparison(
        "Exact local Whittle, n = 100,000",
        "pyelw",
        1e-4,
        against("pyelw", lambda y: sf.exact_local_whittle(y, int(y.size**0.65)).d, 10**5),
    ),
    Comparison("One design of 1,000 series", "plain NumPy, SciPy", 1e-4, design),
    Comparison("Counting a gzip log of 2.4 million lines", "gzip -dc", 0, log),
]
