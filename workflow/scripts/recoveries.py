"""Scores of methods that recover hidden values, for the studies of splitting and filling."""

import numpy as np
import pandas as pd

from scripts.ratios import log_ratio_error
from toolkit.tables import write_table


def cite_scores(job, study: str, truth, found: dict[str, pd.DataFrame]) -> None:
    """The error of each method's `mean` and, if it has limits, their coverage. Ours comes first."""
    truth = np.asarray(truth)
    squares = [(estimates["mean"].to_numpy() - truth) ** 2 for estimates in found.values()]
    for (method, estimates), own in zip(found.items(), squares, strict=True):
        key = f"{study}/{job.wildcards.data_set}/{method}"
        job.cite(f"{key}/rmse", np.sqrt(own.mean()), digits=3)
        if own is not squares[0]:
            job.cite(f"{key}/log-ratio-se", log_ratio_error(own, squares[0]) / 2, digits=3)
        if "lower" in estimates:
            lower, upper = estimates[["lower", "upper"]].to_numpy().T
            job.cite(f"{key}/coverage", ((lower <= truth) & (truth <= upper)).mean(), digits=3)


def summarise(job, study: str, names: dict[str, str], table: str) -> None:
    """Each method's error over that of the first in `names`, and their geometric means."""
    cited = [
        (*number["key"].split("/")[1:], number["value"])
        for record in job.gathered
        for number in record["numbers"]
        if number["key"].endswith(("/rmse", "/log-ratio-se", "/coverage"))
    ]
    tidy = pd.DataFrame(cited, columns=["data_set", "method", "measure", "value"])
    errors, coverage = (
        tidy[tidy["measure"] == measure].pivot_table("value", "data_set", "method", sort=False)
        for measure in ("rmse", "coverage")
    )
    ours, *peers = names
    ratios = errors[peers].div(errors[ours], axis=0)
    means = np.exp(np.log(ratios).mean())
    for method, mean in means.items():
        job.cite(f"{study}/ratio/{method}", mean, digits=3)
    job.cite(f"{study}/ratio/lowest", ratios.min(axis=None), digits=3)

    columns = {("", "Series"): [*errors.index, "Geometric mean"]}
    columns["Error", names[ours]] = [*(f"{error:.4g}" for error in errors[ours]), ""]
    for method in peers:
        columns["Relative error", names[method]] = [*ratios[method], means[method]]
    for method in coverage:
        columns["Coverage", names[method]] = [*(f"{share:.0%}" for share in coverage[method]), ""]
    write_table(job, table, tidy, pd.DataFrame(columns), digits=3)
