"""The numbers by which the papers' claims are judged, and those that docs/ledger.md quotes."""

import pandas as pd


def _bias(table: pd.DataFrame, true: str) -> pd.Series:
    return (table["mean_reproduced"] - table[true]).abs()


def _tsai(job, table: pd.DataFrame, by_r: pd.DataFrame) -> None:
    overall = table[table["parameter"] == "eta"].set_index("eta", drop=False)
    right = by_r[by_r["r_hat"] == by_r["eta"] // 1].set_index("eta")
    asymptotic = overall["asymptotic_sd_reproduced"]
    key = "tsai-2006/table-3"
    job.cite(f"{key}/largest-bias", _bias(overall, "eta").max())
    job.cite(f"{key}/least-percent-right", right["percent_reproduced"].min(), 1)
    job.cite(f"{key}/largest-sd-ratio", (overall["sd_reproduced"] / asymptotic).max(), 2)
    job.cite(f"{key}/largest-sd-ratio/right", (right["eta_sd_reproduced"] / asymptotic).max(), 2)


def _chan_tsai_2008(job, *tables: pd.DataFrame) -> None:
    for number, table in enumerate(tables, start=1):
        memory = table[table["parameter"].isin(["d", "D"])]
        for n, rows in memory.groupby("n"):
            key = f"chan-tsai-2008/table-{number}/n={n}"
            job.cite(f"{key}/largest-bias", _bias(rows, "true").max(), 3)
            job.cite(f"{key}/mean-sd", rows["sd_reproduced"].mean(), 3)


def _truncation(job, table: pd.DataFrame) -> None:
    for cut, change in table.groupby("M")["largest_change_d"].max().iloc[:-1].items():
        job.cite(f"chan-tsai-2008/truncation/M={cut:.0f}/largest-change", change, 6)


def _chan_tsai_2012(job, *tables: pd.DataFrame) -> None:
    d = pd.concat(tables).query("parameter == 'd'")
    biases = d.assign(bias=_bias(d, "true")).pivot_table(
        "bias", ["table", "n", "phi", "m"], "fitted"
    )
    job.cite("chan-tsai-2012/designs", len(biases), 0)
    job.cite(
        "chan-tsai-2012/limiting-less-biased", (biases["limiting"] < biases["sarfima"]).sum(), 0
    )
    for (m, fitted), bias in biases.groupby("m").mean().stack().items():
        job.cite(f"chan-tsai-2012/mean-absolute-bias/{fitted} m={m}", bias, 3)


def _egrioglu(job, table: pd.DataFrame) -> None:
    coefficients = table[table["parameter"] == "coefficient"]
    means = coefficients.groupby(["method", "coefficient"])["mean_reproduced"].mean()
    for (method, true), mean in means.items():
        job.cite(f"egrioglu-2011/table-1/mean-estimate/{method} coefficient={true}", mean, 2)


def _shin_lee(job, table: pd.DataFrame) -> None:
    means = table.dropna().groupby("fitted")[["reproduced", "published"]].mean()
    for (fitted, source), count in means.stack().items():
        job.cite(f"shin-lee-1994/table-3/mean-count/{fitted}/{source}", count, 0)


def _shin_lee_roots(job, table: pd.DataFrame) -> None:
    roots = table[["nu1", "nu2"]].abs().max(axis=1).groupby(table["m"]).mean()
    for m, root in roots.items():
        job.cite(f"shin-lee-1994/table-1/mean-largest-ar-root/m={m}", root, 2)


SUMMARIES = {
    ("tsai-2006-table-3", "tsai-2006-table-3-by-r"): _tsai,
    ("chan-tsai-2008-table-1", "chan-tsai-2008-table-2"): _chan_tsai_2008,
    ("chan-tsai-2008-truncation",): _truncation,
    ("chan-tsai-2012-table-1", "chan-tsai-2012-table-2"): _chan_tsai_2012,
    ("egrioglu-2011-table-1",): _egrioglu,
    ("shin-lee-1994-table-1",): _shin_lee_roots,
    ("shin-lee-1994-table-3",): _shin_lee,
}
