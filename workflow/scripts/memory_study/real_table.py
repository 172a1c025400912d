"""The real series side by side."""

import pandas as pd

from toolkit.script import run_job
from toolkit.tables import write_table

_HEADS = {"n": "n", "verdict": "Verdict", "d": "d", "lower": "Lower", "upper": "Upper"}
_HEADS |= {"qu": "Qu's p", "rs": "R/S", "dfa": "DFA", "gph": "GPH"}


def main(job):
    rows = {}
    for record in job.gathered:
        for number in record["numbers"]:
            *_, data_set, scale, name = number["key"].split("/")
            label = data_set + ", log" * (scale == "log")
            rows.setdefault(label, {"series": label})[name] = number["value"]
    data = pd.DataFrame(rows.values())
    shown = data.reindex(columns=["series", *_HEADS]).rename(columns={"series": "Series", **_HEADS})
    notes = ["The limits are of the 95% interval for d. The last three columns are estimates of d."]
    write_table(job, "memory-study-real", data, shown, digits=2, notes=notes)


if __name__ == "__main__":
    run_job(main, snakemake)
