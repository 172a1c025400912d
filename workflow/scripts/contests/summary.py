"""The contests side by side."""

import pandas as pd

from toolkit.figures import BLUE, GREY, figure, title_panels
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
    cited = {
        tuple(number["key"].split("/")[1:]): number["value"]
        for record in job.gathered
        for number in record["numbers"]
    }
    numbers = pd.Series(cited).rename_axis(["contest", "forecaster", "measure"])
    contests = list(numbers.index.unique("contest"))
    rows = [
        {"contest": contest, "forecaster": forecaster, **numbers[contest][forecaster]}
        for contest in contests
        for forecaster in _FORECASTERS
    ]
    table = pd.DataFrame(rows).astype({"series": int})[["contest", "forecaster", "series", *_HEADS]]
    shown = table.assign(
        contest=[
            f"{_title(c)} ({n:,})" for c, n in zip(table["contest"], table["series"], strict=True)
        ],
        forecaster=table["forecaster"].map(_FORECASTERS),
    ).drop(columns="series")
    shown.columns = ["Contest (series)", "Forecaster", *_HEADS.values()]
    digits = dict(zip(_HEADS.values(), (2, 3, 1), strict=True))
    write_table(job, "contests-scores", table, shown, digits=digits, stub=2)

    with figure(job, "contests-memory", height=2.2) as canvas:
        panels = canvas.subplots(1, len(contests), sharey=True, squeeze=False)[0]
        for panel, contest in zip(panels, contests, strict=True):
            gain, error = (
                numbers[contest][name].drop("all").rename(int).sort_index()
                for name in ("memory-gain", "memory-gain-se")
            )
            panel.axhline(0, color=GREY, linewidth=0.6)
            panel.errorbar(gain.index, gain, 1.96 * error, fmt="o-", color=BLUE, elinewidth=0.6)
            panel.set_xticks(gain.index)
        title_panels(panels, map(_title, contests))
        panels[0].set_ylabel("Fall in MASE, %")
        canvas.supxlabel(
            "Steps ahead, each point for the steps since the one before (with 95% intervals)"
        )


def _title(contest: str) -> str:
    return contest.replace("m", "M", 1).replace("-", " ")


if __name__ == "__main__":
    run_job(main, snakemake)
