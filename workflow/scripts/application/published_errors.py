"""A check that needs no data: Table 3's standard errors follow from its estimates and n."""

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.application.labels import symbol
from scripts.published_applications import published_applications, table_3_quantity
from toolkit.ledger import read_published, side_by_side
from toolkit.script import run_job
from toolkit.tables import write_table


def main(job):
    n = int(published_applications(job)["chan-tsai-2012", "saskatchewan", "n"])
    printed = read_published(job.input.table_3).set_index("parameter")
    model = sf.LimitingAggregate(p=2, q=2, seasons=[48, 336])
    process = model.process(
        {name: float(printed["estimate"][name]) for name in model.parameter_names}
    )
    covariance, rows = process.asymptotic_cov(n), []
    for name, row in printed.iterrows():
        terms = name.split("+")
        error = np.sqrt(covariance.loc[terms, terms].to_numpy().sum())
        quantity = table_3_quantity(name, "asymptotic_se")
        cells = side_by_side(
            job, "chan-tsai-2012", "table 3", quantity, row["asymptotic_se"], error
        )
        rows.append([name, row["estimate"], cells["reproduced"], cells["published"]])
    table = pd.DataFrame(rows, columns=["parameter", "published_estimate", "se", "published_se"])
    shown = table.assign(parameter=table["parameter"].map(symbol))
    shown.columns = [
        "Parameter",
        "Published estimate",
        ("Standard error", "Ours"),
        ("Standard error", "Published"),
    ]
    write_table(job, "chan-tsai-2012-table-3-errors", table, shown)


if __name__ == "__main__":
    run_job(main, snakemake)
