"""The paper's Tables 1 and 2, their captions' standard errors, and the bias against m."""

from itertools import product

import pandas as pd

from scripts.chan_tsai.designs import MEMORIES_2012, asymptotic_errors, with_total
from scripts.comparisons import published_by
from toolkit.latex import fixed
from toolkit.ledger import compare, mean_of, sd_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

PAPER = "chan-tsai-2012"
DESIGN = ["table", "n", "phi", "m", "fitted"]
PARAMETERS = {"d": "d", "D": "D", "d+D": "d + D"}
SOURCES = {"reproduced": "ours", "published": "paper"}


def main(job):
    fits = with_total(read_chunks(job.input.fits))
    summary = pd.DataFrame(_summarise(job, fits))
    for number, table in summary.groupby("table"):
        own = fits[fits["table"] == number]
        failures, differenced = (~own["converged"]).sum(), (own["r"] + own["R"] > 0).sum()
        job.cite(f"{PAPER}/table-{number}/failures", failures, digits=0)
        job.cite(f"{PAPER}/table-{number}/differenced", differenced, digits=0)
        notes = [
            "Means (standard deviations). A is the limiting model, and S is SARFIMA.",
            f"Of {len(own):,} fits, {differenced} chose r or R above 0 and {failures} did not "
            "converge.",
            *(_caption(job, number, n) for n in table["n"].unique()),
        ]
        name = f"{PAPER}-table-{number}"
        write_table(job, name, table, _shown(table), stub=4, notes=notes, long=True)


def _summarise(job, fits: pd.DataFrame):
    published = published_by(job.input.published, *DESIGN, "parameter")
    for (design, run), name in product(fits.groupby(DESIGN), PARAMETERS):
        number, n, phi, m, fitted = design
        printed = published.get((*design, name), {})
        row = dict(zip(DESIGN, design, strict=True))
        row |= {"parameter": name, "true": with_total(MEMORIES_2012[number])[name]}
        ours = {"mean": mean_of(run[name], printed.get("sd")), "sd": sd_of(run[name])}
        for column, value in ours.items():
            row[f"{column}_reproduced"] = float(value)
            row[f"{column}_published"] = float(printed.get(column, "nan"))
            if printed:
                quantity = f"n={n} phi={phi} m={m} {fitted} {name} {column}"
                compare(job, PAPER, f"table {number}", quantity, printed[column], value)
        yield row


def _caption(job, number: int, n: int) -> str:
    published = published_by(job.input.captions, "table", "n", "parameter")
    errors = asymptotic_errors(MEMORIES_2012[number], n)
    for name in PARAMETERS:
        if printed := published.get((number, n, name)):
            quantity = f"n={n} {name} asymptotic se"
            compare(job, PAPER, f"table {number}", quantity, printed["asymptotic_se"], errors[name])
    listed = ", ".join(f"{symbol} {errors[name]:.4f}" for name, symbol in PARAMETERS.items())
    return f"The limiting model's asymptotic standard errors at N = {n}: {listed}."


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for row, source in product(table.to_dict("records"), SOURCES):
        labels = {"N": row["n"], "φ": str(row["phi"]), "m": row["m"]}
        labels["Fit"] = "A" if row["fitted"] == "limiting" else "S"
        spread = fixed(row[f"sd_{source}"], 2).removeprefix("0")
        cell = f"{fixed(row[f'mean_{source}'], 3)} ({spread})"
        column = PARAMETERS[row["parameter"]], SOURCES[source]
        rows.setdefault(tuple(labels.values()), labels)[column] = cell
    return pd.DataFrame(rows.values())


if __name__ == "__main__":
    run_job(main, snakemake)
