"""Tables 1-3: the estimates over all replicates, and by the estimate of r."""

import pandas as pd

from scripts.tsai_2006.notation import asymptotic_errors
from scripts.tsai_2006.stated import cite_as_stated
from toolkit.ledger import (
    PAPER_REPLICATES,
    SOURCES,
    mean_of,
    read_published,
    sd_of,
    share_of,
    side_by_side,
)
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

# The last is the tail term as printed, with the M = N that the paper states.
READINGS = ("reproduced", "as_published", "as_stated")
PARAMETERS = {"eta": "η", "sigma": "σ"}
PAPER_SIGMA = 2
NOTE = "The variant has the tail term of eq. 7 as printed, with M = 100. The paper states M = N."


def main(job):
    fits = read_chunks(job.input.fits)
    for number, n in enumerate(job.params.sizes, start=1):
        name, of_size = f"tsai-2006-table-{number}", fits[fits["n"] == n]
        failures = (~of_size["converged"]).sum()
        job.cite(f"tsai-2006/table-{number}/failures", failures, digits=0)
        title = f"N = {n}" + (f"; {failures} fits did not converge" if failures else "")
        overall, by_r = [], []
        for eta, design in of_size.groupby("true_eta"):
            runs = {source: design[design["source"] == source] for source in READINGS}
            overall += _overall(job, number, n, eta, runs)
            by_r += _by_r(job, number, n, eta, runs)
        _write_overall(job, name, pd.DataFrame(overall), title, len(runs["reproduced"]))
        _write_by_r(job, f"{name}-by-r", pd.DataFrame(by_r), title, len(runs["reproduced"]))


def _printed(job, path, n: int, eta: float, key: str) -> dict[str, dict]:
    """The paper's rows for a design, if it has that design."""
    table = read_published(path)
    same = (table["n"] == str(n)) & (table["eta"].astype(float) == eta)
    return table[same & (job.params.sigma == PAPER_SIGMA)].set_index(key).to_dict("index")


def _enter(job, number: int, printed: dict, column: str, quantity: str, ours: list) -> dict:
    """Put one number in the ledger, and return its cells."""
    item, published = f"table {printed.get('table', number)}", printed.get(column)
    cells = side_by_side(job, "tsai-2006", item, quantity, published, *ours[:2])
    if cells["published"].status == "explained":
        cite_as_stated(job, f"tsai-2006/{item}/{quantity}", published, ours[2])
    return {
        f"{column}_{source}": cell
        for source, cell in cells.items()
        if len(ours) > 1 or source != "as_published"
    }


def _overall(job, number: int, n: int, eta: float, runs: dict[str, pd.DataFrame]) -> list[dict]:
    published = _printed(job, job.input.overall, n, eta, "parameter")
    asymptotic = asymptotic_errors(eta, job.params.sigma, n)
    rows = []
    for parameter in PARAMETERS:
        printed, row = published.get(parameter, {}), {"n": n, "eta": eta, "parameter": parameter}
        values = [run[parameter] for run in runs.values()]
        for column, ours in {
            "mean": [mean_of(x, printed.get("sd")) for x in values],
            "sd": [sd_of(x) for x in values],
            "asymptotic_sd": [asymptotic[parameter]],
        }.items():
            quantity = f"eta={eta} {parameter} {column.replace('_', ' ')}"
            row |= _enter(job, number, printed, column, quantity, ours)
        rows.append(row)
    return rows


def _by_r(job, number: int, n: int, eta: float, runs: dict[str, pd.DataFrame]) -> list[dict]:
    published = _printed(job, job.input.by_r, n, eta, "r_hat")
    rows = []
    for r in sorted({*map(int, published), *runs["reproduced"]["r"], *runs["as_published"]["r"]}):
        printed = published.get(str(r), {})
        paper_n = float(printed.get("percent", 100)) / 100 * PAPER_REPLICATES
        summaries = {"percent": [share_of(run["r"] == r, out_of=100) for run in runs.values()]}
        for parameter in PARAMETERS:
            values = [run.loc[run["r"] == r, parameter] for run in runs.values()]
            paper_sd = printed.get(f"{parameter}_sd")
            summaries[f"{parameter}_mean"] = [mean_of(x, paper_sd, paper_n) for x in values]
            summaries[f"{parameter}_sd"] = [sd_of(x, paper_n) for x in values]
        row = {"n": n, "eta": eta, "r_hat": r}
        for column, ours in summaries.items():
            row |= _enter(
                job, number, printed, column, f"eta={eta} r={r} {column.replace('_', ' ')}", ours
            )
        rows.append(row)
    return rows


def _write_overall(job, name: str, table: pd.DataFrame, title: str, replicates: int) -> None:
    shown = {"η": table["eta"].map(str), "Estimate": table["parameter"].map(PARAMETERS)}
    for source, label in SOURCES.items():
        shown[label, "mean"] = table[f"mean_{source}"]
        shown[label, "s.d."] = table[f"sd_{source}"]
        if source != "as_published":
            shown[label, "asymptotic"] = table[f"asymptotic_sd_{source}"]
    write_table(
        job,
        name,
        table,
        pd.DataFrame(shown),
        stub=2,
        title=title,
        notes=[NOTE],
        replicates=replicates,
    )


def _write_by_r(job, name: str, table: pd.DataFrame, title: str, replicates: int) -> None:
    shown = [
        {"η": str(row["eta"]), "Estimated r": row["r_hat"], "Source": label}
        | {"%": row[f"percent_{source}"]}
        | {
            (f"Estimate of {symbol}", heading): row[f"{parameter}_{column}_{source}"]
            for parameter, symbol in PARAMETERS.items()
            for column, heading in (("mean", "mean"), ("sd", "s.d."))
        }
        for row in table.to_dict("records")
        for source, label in SOURCES.items()
    ]
    write_table(
        job,
        name,
        table,
        pd.DataFrame(shown),
        stub=3,
        digits={"%": 1},
        title=title,
        notes=[NOTE],
        replicates=replicates,
        long=True,
    )


if __name__ == "__main__":
    run_job(main, snakemake)
