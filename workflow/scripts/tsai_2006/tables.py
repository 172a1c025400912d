"""Tables 1-3: the estimates over all replicates, and by the estimate of r."""

import pandas as pd

from scripts.tsai_2006.notation import asymptotic_errors
from toolkit.latex import fixed
from toolkit.ledger import PAPER_REPLICATES, compare, mean_of, read_published, sd_of, share_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

SOURCES = {
    "reproduced": "Ours",
    "as_published": "Ours, variant",
    "published": "Published",
}
PARAMETERS = {"eta": "η", "sigma": "σ"}
PAPER_SIGMA = 2
NOTE = "The variant has the tail term under the paper's eq. 7 as printed, with M = 100."


def main(job):
    fits = read_chunks(job.input.fits)
    for number, n in enumerate(job.params.sizes, start=1):
        name, of_size = f"tsai-2006-table-{number}", fits[fits["n"] == n]
        failures = (~of_size["converged"]).sum()
        job.cite(f"tsai-2006/table-{number}/failures", failures, digits=0)
        title = f"N = {n}" + (f"; {failures} fits did not converge" if failures else "")
        overall, by_r = [], []
        for eta, design in of_size.groupby("true_eta"):
            runs = {source: design[design["source"] == source] for source in list(SOURCES)[:2]}
            overall += _overall(job, n, eta, runs)
            by_r += _by_r(job, n, eta, runs)
        _write_overall(job, name, pd.DataFrame(overall), title)
        _write_by_r(job, f"{name}-by-r", pd.DataFrame(by_r), title)


def _printed(job, path, n: int, eta: float, key: str) -> dict[str, dict]:
    """The paper's rows for a design, if it has that design."""
    table = read_published(path)
    same = (table["n"] == str(n)) & (table["eta"].astype(float) == eta)
    return table[same & (job.params.sigma == PAPER_SIGMA)].set_index(key).to_dict("index")


def _enter(job, printed: dict, column: str, quantity: str, ours: list) -> dict[str, float]:
    """Put one number in the ledger, and return its cells."""
    if printed:
        compare(
            job,
            "tsai-2006",
            f"table {printed['table']}",
            quantity,
            printed[column],
            *ours,
            evidence="printed",
        )
    cells = {
        f"{column}_{source}": float(value) for source, value in zip(SOURCES, ours, strict=False)
    }
    return cells | {f"{column}_published": float(printed.get(column, "nan"))}


def _overall(job, n: int, eta: float, runs: dict[str, pd.DataFrame]) -> list[dict]:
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
            row |= _enter(job, printed, column, quantity, ours)
        rows.append(row)
    return rows


def _by_r(job, n: int, eta: float, runs: dict[str, pd.DataFrame]) -> list[dict]:
    published = _printed(job, job.input.by_r, n, eta, "r_hat")
    rows = []
    for r in sorted({*map(int, published), *pd.concat(runs.values())["r"]}):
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
            row |= _enter(job, printed, column, f"eta={eta} r={r} {column.replace('_', ' ')}", ours)
        rows.append(row)
    return rows


def _write_overall(job, name: str, table: pd.DataFrame, title: str) -> None:
    shown = {"η": table["eta"].map(str), "Estimate": table["parameter"].map(PARAMETERS)}
    for source, label in SOURCES.items():
        shown[label, "mean"] = table[f"mean_{source}"]
        shown[label, "s.d."] = table[f"sd_{source}"]
        if source != "as_published":
            shown[label, "asymptotic"] = table[f"asymptotic_sd_{source}"]
    write_table(job, name, table, pd.DataFrame(shown), stub=2, title=title, notes=[NOTE])


def _write_by_r(job, name: str, table: pd.DataFrame, title: str) -> None:
    shown = [
        {"η": str(row["eta"]), "Estimated r": row["r_hat"], "Source": label}
        | {"%": fixed(row[f"percent_{source}"], 1)}
        | {
            (f"Estimate of {symbol}", heading): row[f"{parameter}_{column}_{source}"]
            for parameter, symbol in PARAMETERS.items()
            for column, heading in (("mean", "mean"), ("sd", "s.d."))
        }
        for row in table.to_dict("records")
        for source, label in SOURCES.items()
    ]
    write_table(job, name, table, pd.DataFrame(shown), stub=3, title=title, notes=[NOTE], long=True)


if __name__ == "__main__":
    run_job(main, snakemake)
