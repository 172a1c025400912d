"""The paper's Tables 1 and 2, their captions' standard errors, and the bias against m."""

from itertools import product

import pandas as pd

from scripts.chan_tsai.designs import MEMORIES_2012, asymptotic_errors, with_total
from scripts.comparisons import published_by
from toolkit.latex import fixed
from toolkit.ledger import compare, mean_of, sd_of, side_by_side
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

PAPER = "chan-tsai-2012"
DESIGN = ["table", "n", "phi", "m", "fitted"]
PARAMETERS = {"d": "d", "D": "D", "d+D": "d + D"}
SOURCES = {"reproduced": "Ours", "published": "Published"}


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
        write_table(
            job,
            name,
            table,
            _shown(table),
            stub=4,
            notes=notes,
            long=True,
            replicates=len(own) // own.groupby(DESIGN).ngroups,
        )


def _summarise(job, fits: pd.DataFrame):
    published = published_by(job.input.published, *DESIGN, "parameter")
    for (design, run), name in product(fits.groupby(DESIGN), PARAMETERS):
        number, n, phi, m, fitted = design
        printed = published.get((*design, name), {})
        row = dict(zip(DESIGN, design, strict=True))
        row |= {"parameter": name, "true": with_total(MEMORIES_2012[number])[name]}
        ours = {"mean": mean_of(run[name], printed.get("sd")), "sd": sd_of(run[name])}
        for column, value in ours.items():
            names = PAPER, f"table {number}", f"n={n} phi={phi} m={m} {fitted} {name} {column}"
            cells = side_by_side(job, *names, printed.get(column), value)
            row |= {f"{column}_{source}": cells[source] for source in SOURCES}
        row["mean_mc_se"] = ours["mean"].mc_se
        yield row


def _caption(job, number: int, n: int) -> str:
    published = published_by(job.input.captions, "table", "n", "parameter")
    errors = asymptotic_errors(MEMORIES_2012[number], n)
    listed = []
    for name, symbol in PARAMETERS.items():
        listed.append(f"{symbol} {errors[name]:.4f}")
        if printed := published.get((number, n, name)):
            quantity = f"n={n} {name} asymptotic se"
            compare(job, PAPER, f"table {number}", quantity, printed["asymptotic_se"], errors[name])
            listed[-1] += f" ({printed['asymptotic_se']})"
    return f"Asymptotic s.e. at N = {n}, ours (published): {', '.join(listed)}."


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for row, source in product(table.to_dict("records"), SOURCES):
        labels = {"N": row["n"], "φ": str(row["phi"]), "m": row["m"]}
        labels["Fit"] = "A" if row["fitted"] == "limiting" else "S"
        mean, sd = row[f"mean_{source}"], row[f"sd_{source}"]
        spread = sd.shown_as(fixed(sd.value, 2).removeprefix("0"))
        cell = mean.shown_as(fixed(mean.value, 3)), " (", spread, ")"
        column = PARAMETERS[row["parameter"]], SOURCES[source]
        rows.setdefault(tuple(labels.values()), labels)[column] = cell
    return pd.DataFrame(rows.values())


if __name__ == "__main__":
    run_job(main, snakemake)
