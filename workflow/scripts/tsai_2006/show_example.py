"""One example's table and ledger rows."""

import pandas as pd

from scripts.tsai_2006.stated import cite_as_stated
from toolkit.latex import fixed
from toolkit.ledger import SOURCES, decimals, read_published, side_by_side
from toolkit.script import run_job
from toolkit.tables import write_table

COMPETITORS = {"ar2": "AR(2)", "arima310": "ARIMA(3,1,0)"}
QUANTITIES = {
    "eta": "η",
    "sigma": "σ",
    "se eta": "Standard error of η",
    "se sigma": "Standard error of σ",
    "one-step mse": "One-step mean square error",
    "ljung-box 10": "Ljung–Box, 10 lags",
    "ljung-box 20": "Ljung–Box, 20 lags",
    "aic": "AIC",
    "variance": "Innovation variance",
    "ar.L1": "φ₁",
    "ar.L2": "φ₂",
    "ar.L3": "φ₃",
}


def main(job):
    item = job.params.example.replace("-", " ")
    published = read_published(job.input.published).query("item == @item")
    table = published[["quantity", "value"]].rename(columns={"value": "published"})
    results = pd.read_csv(job.input.results)
    table = table.merge(results, on="quantity", validate="1:1", how="left")
    unpublished = results[results["quantity"].str.contains("any-d")]
    table, shown = pd.concat([table, unpublished]), []
    for row in table.itertuples():
        printed = row.published if isinstance(row.published, str) else None
        digits, ours = decimals(printed or "0.00"), (row.reproduced, row.as_published)
        cells = side_by_side(job, "tsai-2006", item, row.quantity, printed, *ours, digits)
        if cells["published"].status == "explained" and pd.notna(getattr(row, "as_stated", None)):
            cite_as_stated(job, f"tsai-2006/{item}/{row.quantity}", printed, row.as_stated)
        first, *others = (cell.shown_as(fixed(cell.value, digits)) for cell in cells.values())
        shown.append([*_labels(row.quantity), ("†" * row.at_bound, first), *others])
    heads = ["Model", "Quantity", *SOURCES.values()]
    name, shown = f"tsai-2006-{job.params.example}", pd.DataFrame(shown, columns=heads)
    notes = ["† From a fit with an estimate at a bound."] * bool(table["at_bound"].any())
    table = table.drop(columns="as_stated", errors="ignore")
    write_table(job, name, table, shown, stub=2, title=job.params.title, notes=notes)


def _labels(quantity: str) -> tuple[str, str]:
    match quantity.split(" ", 1):
        case ["aic", rest]:
            model, p = rest.split()
            return "CARFIMA, any d" if "any-d" in model else "CARFIMA, d ≥ 0", f"AIC, p = {p}"
        case [model, rest] if model in COMPETITORS:
            return COMPETITORS[model], QUANTITIES[rest]
    return "Limiting aggregate", QUANTITIES[quantity]


if __name__ == "__main__":
    run_job(main, snakemake)
