"""The contests side by side."""

import pandas as pd

from scripts.contests.cited import cited_numbers, title
from toolkit.script import run_job
from toolkit.tables import write_table

_FORECASTERS = {
    "combine": "combine",
    "combine-without-memory": "combine, without memory",
    "auto": "auto",
    "naive": "Seasonal naive",
}
_HEADS = {"smape": "sMAPE", "mase": "MASE", "coverage": "95% intervals cover, %"}


def main(job):
    numbers = cited_numbers(job.gathered)
    contests = list(numbers.index.unique("contest"))
    rows = [
        {"contest": contest, "forecaster": forecaster, **numbers[contest][forecaster]}
        for contest in contests
        for forecaster in _FORECASTERS
    ]
    table = pd.DataFrame(rows).astype({"series": int})[["contest", "forecaster", "series", *_HEADS]]
    shown = table.assign(
        contest=[
            f"{title(c)} ({n:,})" for c, n in zip(table["contest"], table["series"], strict=True)
        ],
        forecaster=table["forecaster"].map(_FORECASTERS),
    ).drop(columns="series")
    shown.columns = ["Contest (series)", "Forecaster", *_HEADS.values()]
    digits = dict(zip(_HEADS.values(), (2, 3, 1), strict=True))
    write_table(job, "contests-scores", table, shown, digits=digits, stub=2)


if __name__ == "__main__":
    run_job(main, snakemake)
