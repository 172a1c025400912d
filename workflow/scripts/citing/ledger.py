"""Join the papers' ledger rows. A published number that no job has reached is ``no-data``."""

import pandas as pd

from scripts.citing.labels import KINDS, PAPERS
from scripts.published_applications import published_applications
from toolkit.script import run_job
from toolkit.tables import write_plotted, write_table

NAME = ["paper", "item", "quantity"]
COLUMNS = [
    *NAME,
    "published",
    "reproduced",
    "as_published",
    "tolerance",
    "status",
    "evidence",
    "as_published_tolerance",
]
STATUSES = ("agrees", "explained", "differs", "no-data")
EVIDENCE = ("printed", "searched")


def main(job):
    rows = [row for record in job.gathered for row in record["ledger"]]
    reached = {tuple(row[part] for part in NAME) for row in rows}
    rows += [
        dict(zip(NAME, name, strict=True), published=value, status="no-data", simulated=False)
        for name, value in published_applications(job).items()
        if name not in reached
    ]
    ledger = pd.DataFrame(rows, columns=[*COLUMNS, "simulated"])
    if len(repeated := ledger[ledger.duplicated(NAME)]):
        raise ValueError(f"The ledger has these rows twice:\n{repeated[NAME]}")
    # A record that was kept for want of its data may predate the evidence.
    ledger["evidence"] = (
        ledger["evidence"].fillna("searched").where(ledger["status"] == "explained")
    )
    order = dict.fromkeys([*PAPERS, *ledger["paper"]])
    papers = {name: part for name in order if len(part := ledger[ledger["paper"] == name])}
    write_plotted(job.output.ledger, pd.concat(papers.values())[COLUMNS])
    _summarise(job, papers | {"all": ledger})
    _held_out(job)
    for (paper, item), part in ledger.groupby(["paper", "item"]):
        job.cite(f"ledger/{paper}/{item}/numbers", len(part), digits=0)
        for status in STATUSES:
            job.cite(f"ledger/{paper}/{item}/{status}", (part["status"] == status).sum(), digits=0)


def _summarise(job, papers: dict[str, pd.DataFrame]) -> None:
    rows = []
    for name, part in papers.items():
        simulated = part.loc[part["simulated"], "status"]
        row = {"numbers": len(part)} | {s: int((part["status"] == s).sum()) for s in STATUSES}
        row |= {kind: int((part["evidence"] == kind).sum()) for kind in EVIDENCE}
        row["simulated"] = len(simulated)
        row["percent_accounted"] = 100 * simulated.isin(["agrees", "explained"]).mean()
        for column, value in row.items():
            row[column] = job.cite(
                f"ledger/{name}/{column}", value, digits=int("percent" in column)
            )
        rows.append({"paper": name} | row)
    summary = pd.DataFrame(rows)
    shown = summary.assign(paper=summary["paper"].replace(PAPERS | {"all": "All"}))
    shown = shown[["paper", "numbers", *KINDS, "simulated", "percent_accounted"]]
    shown.columns = [
        "Paper",
        "Numbers",
        *(("Explained", kind) if kind in EVIDENCE else kind.capitalize() for kind in KINDS),
        ("Simulated", "count"),
        ("Simulated", "% met"),
    ]
    write_table(
        job, "ledger-summary", summary, shown, digits=1, notes=["Met: agrees or is explained."]
    )


def _held_out(job) -> None:
    cited = {n["key"]: n["value"] for record in job.gathered for n in record["numbers"]}
    columns = {
        "designs": "Designs",
        "unmet": "Not agreeing",
        "explained": "Explained",
        "percent": "%",
    }
    rows = [
        [key.split("/")[0], *(cited[key.replace("/designs", f"/{part}")] for part in columns)]
        for key in cited
        if key.endswith("/held-out/designs")
    ]
    table = pd.DataFrame(rows, columns=["paper", *columns])
    shown = table.assign(paper=table["paper"].replace(PAPERS)).rename(columns=columns)
    notes = ["Where a search's designs are not known, those that flatter it most are left out."]
    shown = shown.rename(columns={"paper": "Paper"})
    write_table(job, "ledger-held-out", table, shown, digits=0, notes=notes)


if __name__ == "__main__":
    run_job(main, snakemake)
