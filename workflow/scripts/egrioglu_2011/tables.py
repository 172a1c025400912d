"""Tables 1 and 2."""

from itertools import product

import pandas as pd

from scripts.comparisons import published_by
from scripts.egrioglu_2011.designs import PARAMETERS, Design, summaries
from scripts.egrioglu_2011.labels import SYMBOLS
from toolkit.ledger import SOURCES, average_of, cite_held_out, side_by_side
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

PAPER = "egrioglu-2011"
RUN = [*Design._fields, "method"]
COLUMNS = {"mean": "mean", "sd": "s.d.", "rmse": "RMSE"}
# The variants were found on 11 designs, of which no list was kept, and the table of readings scores
# them on the eight with this D and n.
SEARCHED_DESIGNS, SCORED = 11, (0.3, 240)


def main(job):
    fits = read_chunks(job.input.fits)
    summary = pd.DataFrame(_summarise(job, fits, read_chunks(job.input.imitated)))
    summary = summary.sort_values(["table", "D", "n"], kind="stable")
    for number, table in summary.groupby("table"):
        failures = (~fits.loc[fits["table"] == number, "converged"]).sum()
        job.cite(f"{PAPER}/table-{number}/failures", failures, digits=0)
        notes = [
            "TSM is the two-stage method. Exact is the joint likelihood, which the paper lacks."
        ]
        notes += [f"{failures} fits did not converge, and are included."] if failures else []
        name, shown = f"{PAPER}-table-{number}", _shown(table, SYMBOLS[number])
        write_table(
            job,
            name,
            table,
            shown,
            digits=2,
            stub=5,
            notes=notes,
            long=True,
            replicates=len(fits) // fits.groupby(RUN).ngroups,
        )


def _summarise(job, fits: pd.DataFrame, imitated: pd.DataFrame):
    published = published_by(job.input.published, *RUN, "parameter")
    variants, statuses, errors = dict(iter(imitated.groupby(RUN))), {}, {}
    for (key, run), parameter in product(fits.groupby(RUN, sort=False), PARAMETERS):
        design, method = Design(*key[:-1]), key[-1]
        printed = published.get((*key, parameter), {})
        variant = summaries(variants[key], parameter, printed) if key in variants else {}
        row = design._asdict() | {"method": method, "parameter": parameter}
        ours = summaries(run, parameter, printed)
        for column, value in ours.items():
            names = PAPER, f"table {design.table}", f"{design} {method} {parameter} {column}"
            cells = side_by_side(job, *names, printed.get(column), value, variant.get(column), 2)
            row |= {f"{column}_{source}": cell for source, cell in cells.items()}
            if printed and (design.D, design.n) != SCORED:
                statuses.setdefault(design, []).append(cells["published"].status)
        errors.setdefault(f"{method} {parameter}", []).append(ours["rmse"])
        yield row
    for name, values in errors.items():
        job.cite(f"{PAPER}/mean-rmse/{name}", average_of(values), 3)
    cite_held_out(job, PAPER, statuses, unknown=SEARCHED_DESIGNS)


def _shown(table: pd.DataFrame, symbol: str) -> pd.DataFrame:
    shown = {"D": table["D"].map(str), "n": table["n"], symbol: table["coefficient"].map(str)}
    shown["Method"] = table["method"].map({"css": "CSS", "two-stage": "TSM", "exact": "Exact"})
    shown["Of"] = table["parameter"].replace("coefficient", symbol)
    for (source, head), (column, label) in product(SOURCES.items(), COLUMNS.items()):
        shown[head, label] = table[f"{column}_{source}"]
    return pd.DataFrame(shown)


if __name__ == "__main__":
    run_job(main, snakemake)
