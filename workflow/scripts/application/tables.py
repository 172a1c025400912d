"""One data set's tables and named numbers. Only the paper's own data meets its numbers."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.application.bounds import (
    NOTE,
    estimates_of,
    interior_mode,
    is_at_bound,
    marked,
    memory_names,
    sums_of,
)
from scripts.application.labels import MODELS, lags_shown, symbol
from scripts.published_applications import published_applications, table_3_quantity
from toolkit.job import Number
from toolkit.latex import fixed
from toolkit.ledger import compare, quantile_of, share_of
from toolkit.replicates import read_chunks
from toolkit.script import run_job
from toolkit.series import load_series
from toolkit.tables import write_plotted, write_table

# The papers' window of the raw log, and the whole log, whose length the papers give as 9,074.
PAPERS_DATA, WHOLE_LOG = "saskatchewan", "saskatchewan-whole"
TABLE_3 = "chan-tsai-2012", "table 3"
TEXT = "chan-tsai-2012", "saskatchewan"
# Efficiencies this near to 100% are ties.
TIE = 0.05


class Reporter:
    """Cites each number under the data set's name, and compares it where the paper has it."""

    def __init__(self, job):
        self.job, self.name = job, job.wildcards.data_set
        self.published = published_applications(job)

    def cite(self, key: str, value, digits: int = 4) -> Number:
        return self.job.cite(f"application/{self.name}/{key}", value, digits)

    def printed(self, item: tuple[str, str], quantity: str) -> str | None:
        return self.published.get((*item, quantity)) if self.name == PAPERS_DATA else None

    def compare(self, item: tuple[str, str], quantity: str, *ours) -> Number:
        """Return the published value with its status, or NaN."""
        if printed := self.printed(item, quantity):
            return Number(float(printed), status=compare(self.job, *item, quantity, printed, *ours))
        return Number(math.nan)

    def write(self, name: str, data, shown, **options) -> None:
        title = self.job.params.title
        data = data.assign(data_set=self.name)[["data_set", *data]]
        write_table(
            self.job, f"application-{self.name}-{name}", data, shown, title=title, **options
        )


def main(job):
    report, fit = Reporter(job), sf.load(job.input.fit)
    _describe_series(report, fit)
    _orders(report, fit)
    _table_3(report, fit)
    _exact(report, fit)
    _one_season(report, fit)
    _forecasts(report)
    _modes(report)
    _plotted(job)


def _plotted(job) -> None:
    write_plotted(job.output.plotted_forecasts, pd.read_csv(job.input.forecasts))
    residuals = pd.read_csv(job.input.residuals)["standardised"]
    lags = lags_shown(job.params.periods, len(residuals))
    columns = {"lag": np.arange(1, lags + 1), "correlation": sf.acf(residuals, lags)[1:]}
    write_plotted(job.output.plotted_residuals, pd.DataFrame(columns).assign(n=len(residuals)))


def _describe_series(report: Reporter, fit) -> None:
    job, n = report.job, len(fit.y)
    report.cite("n", n, 0)
    report.cite("empty-intervals", (load_series(job.input.series) == 0).sum(), 0)
    if report.name == WHOLE_LOG:
        compare(job, *TEXT, "n", report.published[*TEXT, "n"], n)
    ordinates = sf.periodogram(fit.y).to_numpy()
    index = np.arange(1, len(ordinates) + 1)
    for rhythm, period in zip(("daily", "weekly"), job.params.periods, strict=False):
        near = np.abs(index - n / period) <= max(n / period / 4, 1)
        peak = index[near][ordinates[near].argmax()]
        report.cite(f"peak-index/{period}", peak, 0)
        report.compare(TEXT, f"{rhythm} peak index", peak)


def _orders(report: Reporter, fit) -> None:
    table = pd.read_csv(report.job.input.orders)
    table["excess"] = table["aic"] - table["aic"].min()
    best = table.loc[table["aic"].idxmin()]
    for order in "pq":
        report.cite(order, getattr(fit.model, order), 0)
        report.cite(f"selected-{order}", best[order], 0)
        report.compare(TEXT, f"selected {order}", best[order])
    shown = table[["p", "q", "llf", "aic", "excess"]].assign(bound=table["at_bound"].map(symbol))
    shown.columns = ["P", "Q", "Log-likelihood", "AIC", "Above the least", "At a bound"]
    notes = [
        f"({p}, {q}) did not converge."
        for p, q in table.loc[~table["converged"], ["p", "q"]].to_numpy()
    ]
    report.write("orders", table, shown, notes=notes, digits=2, stub=2)


def _with_marks(table: pd.DataFrame) -> pd.DataFrame:
    """Symbols for the parameters, and a dagger in place of the column ``at_bound``."""
    estimates = [
        ("†" * bound, x) for x, bound in zip(table["estimate"], table["at_bound"], strict=True)
    ]
    shown = table.assign(parameter=table["parameter"].map(symbol), estimate=estimates)
    return shown.drop(columns="at_bound")


def _table_3(report: Reporter, fit) -> None:
    draws = read_chunks(report.job.input.draws)
    failures = draws["failures"].sum()
    rows = []
    for terms in sums_of(fit):
        name, total, drawn = "+".join(terms), fit.sum_of(*terms), draws[terms].sum(axis=1)
        ours = {
            "estimate": total["estimate"],
            "bootstrap_lower": quantile_of(drawn, 0.025),
            "bootstrap_upper": quantile_of(drawn, 0.975),
            "asymptotic_se": total["se"],
            "asymptotic_lower": total["lower"],
            "asymptotic_upper": total["upper"],
        }
        cited, printed = {}, {}
        for column, value in ours.items():
            cited[column] = report.cite(f"{name}/{column}".removesuffix("/estimate"), value)
            quantity = table_3_quantity(name, column)
            if column == "asymptotic_se":  # published_errors.py has those rows of the ledger.
                printed[column] = Number(float(report.printed(TABLE_3, quantity) or "nan"))
            else:
                printed[column] = report.compare(TABLE_3, quantity, value)
        bound = is_at_bound(fit, terms)
        rows.append({"parameter": name, "source": "ours"} | cited | {"at_bound": bound})
        if printed["estimate"].status:
            rows.append({"parameter": name, "source": "published"} | printed | {"at_bound": False})
    table = pd.DataFrame(rows)
    shown = _with_marks(table)
    shown.columns = [
        *("Parameter", "Source", "Estimate"),
        *(("Bootstrap 95%", end) for end in ("lower", "upper")),
        *(("Asymptotic 95%", end) for end in ("s.e.", "lower", "upper")),
    ]
    compared = table["source"].nunique() > 1
    pvalue = share_of(draws["statistic"] > draws["observed"])
    report.cite("goodness-of-fit-p", pvalue, 3)
    report.cite("bootstrap-failures", failures, 0)
    printed_p = report.compare(("chan-tsai-2008", "saskatchewan"), "goodness-of-fit p", pvalue)
    notes = [
        f"Goodness of fit: p = {fixed(float(pvalue), 3)}"
        + (f" (published: {printed_p.value})" if compared else "")
        + f", from {len(draws):,} draws, of which {failures} did not converge.",
        *([NOTE] if fit.at_bound else []),
    ]
    report.cite("at-bound", "yes" if fit.at_bound else "no")
    shown = shown if compared else shown.drop(columns=["Source"])
    report.write("table-3", table, shown, notes=notes, stub=1 + compared)


def _exact(report: Reporter, fit) -> None:
    exact, whittle = pd.read_csv(report.job.input.exact), estimates_of(fit)
    best = exact[exact["mode"] == 1]
    for row in best.itertuples():
        report.cite(f"exact/{row.parameter}", row.estimate)
        report.cite(f"exact/{row.parameter}/se", row.se)
    interior = interior_mode(exact)
    if not interior["at_bound"].any():
        for row in interior.itertuples():
            report.cite(f"exact/interior/{row.parameter}", row.estimate)
        report.cite("exact/interior/llf-below", exact["llf"].max() - interior["llf"].iloc[0], 1)
    report.cite("exact/at-bound", "yes" if best["at_bound"].any() else "no")
    parts = {"Whittle": whittle} | {f"Exact, mode {k}": part for k, part in exact.groupby("mode")}
    shown = {"Parameter": [*whittle["parameter"].map(symbol), "Log-lik."]}
    for head, part in parts.items():
        height = part["llf"].iloc[0] - exact["llf"].max() if "llf" in part else None
        cells = [*map(marked, part["estimate"], part["at_bound"]), fixed(height, 1)]
        shown[head, "estimate"], shown[head, "s.e."] = cells, [*part["se"], ""]
    outages = exact["outages"].iloc[0]
    table = pd.concat([whittle.assign(method="whittle", mode=1), exact.assign(method="exact")])
    notes = [f"The {outages} empty intervals are floored for Whittle, and missing for exact."]
    notes = notes * bool(outages) + ["Log-likelihoods are from the highest."]
    notes += [NOTE] * bool(table["at_bound"].any())
    notes += ["The exact search did not converge."] * (not exact["converged"].all())
    table = table[["method", "mode", "parameter", "estimate", "se", "at_bound", "llf"]]
    report.write("exact", table, pd.DataFrame(shown), notes=notes)


def _one_season(report: Reporter, fit) -> None:
    job, item = report.job, ("chan-tsai-2012", "saskatchewan palma-chan")
    table = pd.read_csv(job.input.estimates)
    # The papers quote θ without its convention. A positive θ fits only as 1 − θB.
    quoted = {"ar.L1": ("phi", 1), "ma.L1": ("theta", -1)}
    estimates, published = [], []
    for row in table.itertuples():
        quantity, sign = quoted.get(row.parameter, (row.parameter, 1))
        estimates.append(report.cite(f"one-season/{row.parameter}", row.estimate))
        theirs = report.compare(item, quantity, sign * row.estimate)
        published.append(replace(theirs, value=sign * theirs.value))
    table = table.assign(estimate=estimates)
    if any(cell.status for cell in published):
        table["published"] = published
    residuals, period = pd.read_csv(job.input.residuals), job.params.periods[0]
    explained = 1 - residuals["error"].var() / fit.y.var()
    test = sf.ljung_box(residuals["standardised"], max(2 * period, 10), fitted=4)
    report.cite("one-season/explained", explained, 2)
    report.cite("one-season/ljung-box", test.statistic, 1)
    shown = _with_marks(table).rename(
        columns=lambda c: "Standard error" if c == "se" else c.capitalize()
    )
    notes = [
        f"One-step forecasts explain {explained:.0%} of the variance.",
        f"Ljung–Box: {test.statistic:.1f} on {test.df} degrees of freedom.",
    ]
    if table["at_bound"].any():
        notes.append(NOTE)
    report.write("one-season", table, shown, notes=notes)


def _forecasts(report: Reporter) -> None:
    curves = pd.read_csv(report.job.input.forecasts)
    last = curves.iloc[-1]
    # The paper finds the limiting model better at every horizon past one day.
    gains = curves.loc[curves["horizon"] > report.job.params.periods[0], "efficiency"] - 100
    report.cite("forecast/horizons", last["horizon"], 0)
    report.cite("forecast/percent-ahead", 100 * (gains > TIE).mean(), 1)
    report.cite("forecast/percent-behind", 100 * (gains < -TIE).mean(), 1)
    for column in ("efficiency", "efficiency_same_mode"):
        report.cite(f"forecast/{column}", last[column], 1)
    for model in MODELS:
        reached = 100 * last[f"variance_{model}"] / last[f"limit_{model}"]
        report.cite(f"forecast/percent-of-limit/{model}", reached, 1)


def _modes(report: Reporter) -> None:
    table = pd.read_csv(report.job.input.modes)
    memories = memory_names(table)
    spread = table.groupby("model")["mae"].agg(lambda mae: mae.max() / mae.min())
    report.cite("forecast/mode-spread", 100 * (spread.max() - 1), 1)
    sarfima = table.query("model == 'sarfima' and start == 'best'").iloc[0]["d":].to_dict()
    sarfima["+".join(memories)] = sum(sarfima[name] for name in memories)
    # A variant: σ of a density written as the limiting model's is, with sin for 2 sin and no 2π.
    rescaling = math.sqrt(2 * math.pi) * 2 ** sarfima["+".join(memories)]
    printed = {}
    for name, value in sarfima.items():
        variant = value / rescaling if name == "sigma" else None
        item = "chan-tsai-2012", "saskatchewan sarfima first 5074"
        printed[name] = report.compare(item, name, value, variant)
    if report.name == PAPERS_DATA:
        row = pd.DataFrame(
            [
                {"model": "sarfima", "start": "published"}
                | {name: cell.value for name, cell in printed.items()}
            ]
        )
        table = pd.concat([table, row.reindex(columns=table.columns)], ignore_index=True)
    shown = pd.DataFrame(
        {"Model": table["model"].map(MODELS).str.split().str[0], "Start": table["start"]}
    )
    shown["Log L"] = (table["llf"] - table["llf"].max()).map(lambda gap: fixed(gap, 1))
    shown["MAE"] = table["mae"].map(lambda mae: fixed(mae, 4))
    for name in table.loc[:, "d":].columns.drop("sigma"):
        bound = table["at_bound"].fillna("").map(lambda names, name=name: name in names.split())
        cells = [marked(*cell, 3) for cell in zip(table[name], bound, strict=True)]
        shown[symbol(name)] = [*cells[:-1], printed[name]] if report.name == PAPERS_DATA else cells
    note = "Log-likelihoods are from the highest. MAE is the forecasts' mean absolute error."
    notes = [note] + ["† At a bound."] * bool((table["at_bound"].dropna() != "none").any())
    report.write("modes", table, shown, notes=notes, digits=3, stub=2)


if __name__ == "__main__":
    run_job(main, snakemake)
