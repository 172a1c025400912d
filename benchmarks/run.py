"""Measure, and rewrite results.json and the figure of docs/speed.md.

Name sections to run only those: python benchmarks/run.py forecasts first peers
"""

import json
import os
import sys
import tempfile
import warnings
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RESULTS, FIGURE = ROOT / "benchmarks/results.json", ROOT / "docs/images/speed.png"

# Everything runs on one core, peers included. This must come before NumPy loads.
os.environ.update(
    OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", PYTHONPATH=str(ROOT / "benchmarks")
)
ALL_CORES = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
if ALL_CORES:
    os.sched_setaffinity(0, {max(ALL_CORES)})
sys.path += [str(ROOT / "tests"), str(ROOT / "workflow")]

import comparisons  # noqa: E402
import front_door  # noqa: E402
import hot_kernels  # noqa: E402
import papers  # noqa: E402
import scaling  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402

import sarfima as sf  # noqa: E402


def peers(folder):
    ratios = {}
    for work, peer, tolerance, run in comparisons.COMPARISONS:
        try:
            (ours, our_answer), (theirs, their_answer) = run(folder)
        except comparisons.MissingPeerError as error:
            yield work, peer, "", f"missing: {error}", "", ""
            continue
        if not (gap := abs(our_answer - their_answer)) <= tolerance:
            sys.exit(f"{work}: our answer is {our_answer}, and that of {peer} is {their_answer}.")
        ratios[f"{work}\n{peer}"] = theirs / ours
        times = f"{ours * 1e3:,.2f}", f"{theirs * 1e3:,.1f}"
        yield work, peer, *times, f"{theirs / ours:,.1f}", f"{gap:.0e}"
    draw(ratios)


def draw(ratios):
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    reached = list(ratios.values())
    axes.barh(list(ratios), [ratio - 1 for ratio in reached], 0.55, left=1, color="#0072B2")
    for row, ratio in enumerate(reached):
        place = max(ratio, 1), row
        axes.annotate(f"{ratio:,.1f}×", place, (5, 0), textcoords="offset points", va="center")
    axes.set(
        xscale="log", xlim=(0.5, 3 * max(reached)), xlabel="The peer's time over ours, on one core"
    )
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.tick_params(axis="y", labelsize=8.5)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    FIGURE.parent.mkdir(exist_ok=True)
    figure.savefig(FIGURE, dpi=110, metadata={"Software": None})


def main(wanted):
    warnings.simplefilter("ignore", sf.BoundaryWarning)
    with tempfile.TemporaryDirectory() as name:
        sections = {
            "forecasts": (
                "Work|Peer|Ours, ms a series|Peer's|Ratio|Our MASE|Peer's",
                front_door.forecasts(Path(name)),
            ),
            "first": ("Work|Seconds|The imports'|Ratio", front_door.first_report(Path(name))),
            "peers": (
                "Work|Peer|Ours, ms|Peer's, ms|Ratio|Answers differ by",
                peers(Path(name)),
            ),
            "growth": ("Work|n|Seconds|At 10 n|Ratio|MB|At 10 n", scaling.growth()),
            "kernels": ("Kernel|Element|ns|Operations|Limit, ns|Vectorised", hot_kernels.measure()),
            "targets": ("Work|Measured", scaling.targets(Path(name), ALL_CORES)),
            "papers": (
                "Work|Ours, seconds|The first release's|Ratio",
                papers.against_first_release(Path(name), ALL_CORES),
            ),
        }
        if unknown := set(wanted) - set(sections):
            sys.exit(f"Unknown section {unknown.pop()!r}. Choose from: {', '.join(sections)}.")
        for section in [section for section in sections if section in wanted or not wanted]:
            heads, rows = sections[section]
            table = [heads.split("|")]
            for row in rows:
                table.append(list(map(str, row)))
                print(*row, sep=" | ", flush=True)
            results = json.loads(RESULTS.read_bytes()) | {section: table}
            RESULTS.write_text(json.dumps(results, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
