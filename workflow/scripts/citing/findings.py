"""Summaries of the committed tables, for the documents that quote them."""

from pathlib import Path

import pandas as pd

from scripts.citing import paper_findings, study_findings
from toolkit.script import run_job


def main(job):
    tables = {Path(file).stem for record in job.gathered for file in record["files"]}
    cited = {n["key"]: n["value"] for record in job.gathered for n in record["numbers"]}
    for names, summarise in (paper_findings.SUMMARIES | study_findings.SUMMARIES).items():
        if tables.issuperset(names):
            summarise(job, *(pd.read_csv(f"paper_tables/{name}.csv") for name in names))
    if stated := [value for key, value in cited.items() if key.endswith("/met-as-stated")]:
        job.cite("tsai-2006/tail-term/explained", len(stated), 0)
        job.cite("tsai-2006/tail-term/explained-as-stated", stated.count("yes"), 0)


if __name__ == "__main__":
    run_job(main, snakemake)
