"""Tables 1 and 2, and the figure that compares the three methods."""

from itertools import product

import pandas as pd

from scripts.comparisons import published_by
from scripts.egrioglu_2011.designs import PARAMETERS, Design, summaries
from toolkit.figures import COLOURS, MARKERS, figure
from toolkit.ledger import cite_held_out, compare
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.tables import write_table

PAPER = "egrioglu-2011"
RUN = [*Design._fields, "method"]
METHODS = {"css": "CSS", "two-stage": "Two-stage", "exact": "Exact likelihood"}
COLUMNS = {"mean": "mean", "sd": "s.d.", "rmse": "RMSE"}
SYMBOLS = {1: "Φ", 2: "Θ"}
SOURCES = {"reproduced": "Ours", "as_published": "Ours, likely slips", "published": "Published"}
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
        write_table(job, name, table, shown, digits=2, stub=5, notes=notes, long=True)
    for (method, parameter), runs in summary.groupby(["method", "parameter"]):
        job.cite(f"{PAPER}/mean-rmse/{method} {parameter}", runs["rmse_reproduced"].mean(), 3)
    _draw(job, summary)


def _summarise(job, fits: pd.DataFrame, imitated: pd.DataFrame):
    published = published_by(job.input.published, *RUN, "parameter")
    variants, statuses = dict(iter(imitated.groupby(RUN))), {}
    for (key, run), parameter in product(fits.groupby(RUN, sort=False), PARAMETERS):
        design, method = Design(*key[:-1]), key[-1]
        printed = published.get((*key, parameter), {})
        variant = summaries(variants[key], parameter, printed) if key in variants else {}
        row = design._asdict() | {"method": method, "parameter": parameter}
        for column, value in summaries(run, parameter, printed).items():
            row[f"{column}_reproduced"] = float(value)
            row[f"{column}_as_published"] = float(variant.get(column, "nan"))
            row[f"{column}_published"] = float(printed.get(column, "nan"))
            if printed:
                names = f"table {design.table}", f"{design} {method} {parameter} {column}"
                status = compare(job, PAPER, *names, printed[column], value, variant[column])
                if (design.D, design.n) != SCORED:
                    statuses.setdefault(design, []).append(status)
        yield row
    cite_held_out(job, PAPER, statuses, unknown=SEARCHED_DESIGNS)


def _shown(table: pd.DataFrame, symbol: str) -> pd.DataFrame:
    shown = {"D": table["D"].map(str), "n": table["n"], symbol: table["coefficient"].map(str)}
    shown["Method"] = table["method"].map({"css": "CSS", "two-stage": "TSM", "exact": "Exact"})
    shown["Of"] = table["parameter"].replace("coefficient", symbol)
    for (source, head), (column, label) in product(SOURCES.items(), COLUMNS.items()):
        shown[head, label] = table[f"{column}_{source}"]
    return pd.DataFrame(shown)


def _draw(job, summary: pd.DataFrame) -> None:
    """A panel for each table, parameter and n. Lines are means over D, and bars their ranges."""
    lines, sizes = list(product(SYMBOLS, PARAMETERS)), summary["n"].unique()
    with figure(job, f"{PAPER}-methods", height=6.2) as canvas:
        axes = canvas.subplots(len(lines), len(sizes), sharex=True, sharey="row", squeeze=False)
        for panels, (number, parameter) in zip(axes, lines, strict=True):
            part = summary[(summary["table"] == number) & (summary["parameter"] == parameter)]
            for panel, (_, column) in zip(panels, part.groupby("n"), strict=True):
                for k, (method, label) in enumerate(METHODS.items()):
                    runs = column[column["method"] == method].groupby("coefficient")
                    errors = runs["rmse_reproduced"].agg(["min", "mean", "max"])
                    x, style = errors.index + 0.04 * (k - 1), {"color": COLOURS[k]}
                    panel.plot(x, errors["mean"], marker=MARKERS[k], label=label, **style)
                    panel.vlines(x, errors["min"], errors["max"], lw=0.7, **style)
                panel.set_xticks(errors.index)
            orders = "(1, D, 0)" if number == 1 else "(0, D, 1)"
            symbol = "$D$" if parameter == "D" else SYMBOLS[number]
            panels[0].set_ylabel(f"SARFIMA${orders}$\nRMSE of {symbol}")
            panels[0].set_ylim(bottom=0)
        for panel, n in zip(axes[0], sizes, strict=True):
            panel.set_title(f"$n = {n}$", loc="center")
        canvas.supxlabel("True Φ or Θ. Points average over the true $D$, and bars span its values")
        key = axes[0, 0].get_legend_handles_labels()
        canvas.legend(*key, loc="outside upper center", ncols=len(METHODS))


if __name__ == "__main__":
    run_job(main, snakemake)
