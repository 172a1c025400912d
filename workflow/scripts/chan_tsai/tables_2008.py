"""The report's Tables 1 and 2."""

import pandas as pd

from scripts.chan_tsai.designs import CASES_2008, asymptotic_errors, with_total
from scripts.comparisons import published_by
from toolkit.ledger import mean_of, sd_of, side_by_side
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

SYMBOLS = {"d": "d", "D": "D", "d+D": "d + D", "Phi": "Φ", "Theta": "Θ", "sigma": "σ"}
SYMBOLS |= {"r": "r", "R": "R"}
COLUMNS = {"mean": "mean", "sd": "s.d.", "asymptotic_sd": "asymptotic"}


def main(job):
    published = published_by(job.input.published, "table", "case", "n", "parameter")
    for number, fits in with_total(read_chunks(job.input.fits)).groupby("table"):
        rows = []
        for (case, n), design in fits.groupby(["case", "n"]):
            true = with_total(CASES_2008[number, case])
            errors = asymptotic_errors(CASES_2008[number, case], n)
            for name in filter(true.__contains__, SYMBOLS):
                printed = published.get((number, case, n, name), {})
                row = {"case": case, "n": n, "parameter": name, "true": true[name]}
                ours = mean_of(design[name], printed.get("sd")), sd_of(design[name]), errors[name]
                for column, value in zip(COLUMNS, ours, strict=True):
                    quantity = f"case={case} n={n} {name} {column.replace('_', ' ')}"
                    names = "chan-tsai-2008", f"table {number}", quantity
                    cells = side_by_side(job, *names, printed.get(column), value)
                    row |= {f"{column}_{s}": cells[s] for s in ("reproduced", "published")}
                rows.append(row)
        _write(job, number, pd.DataFrame(rows), (~fits["converged"]).sum(), len(design))


def _write(job, number: int, table: pd.DataFrame, failures: int, replicates: int) -> None:
    job.cite(f"chan-tsai-2008/table-{number}/failures", failures, digits=0)
    shown = {
        "Case": table["case"],
        "N": table["n"],
        "Estimate": table["parameter"].map(SYMBOLS),
        "True": table["true"],
    }
    for source, label in (("reproduced", "Ours"), ("published", "Published")):
        shown |= {(label, head): table[f"{column}_{source}"] for column, head in COLUMNS.items()}
    notes = [f"{failures} fits did not converge, and are included."] if failures else []
    name = f"chan-tsai-2008-table-{number}"
    write_table(
        job,
        name,
        table,
        pd.DataFrame(shown),
        digits={"True": 2},
        stub=3,
        notes=notes,
        replicates=replicates,
    )


if __name__ == "__main__":
    run_job(main, snakemake)
