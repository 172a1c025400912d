"""Every data set's headline numbers, side by side, and whether the paper's conclusions hold."""

import pandas as pd

from toolkit.script import run_job
from toolkit.tables import write_table


def main(job):
    fits, forecasts = [], []
    for record in job.gathered:
        name = record["wildcards"]["data_set"]
        numbers = {entry["key"].split("/", 2)[2]: entry["value"] for entry in record["numbers"]}
        fits.append([name, *_fit(numbers)])
        forecasts.append([name, *_forecast(numbers)])
    _write(job, "application-fits", fits, _FIT_COLUMNS, digits=3, notes=_FIT_NOTES)
    _write(job, "application-forecasts", forecasts, _FORECAST_COLUMNS, digits=1, notes=_NOTES)


_FIT_COLUMNS = {
    "n": "N",
    "empty_intervals": "Empty",
    "selected_orders": ("P, Q", "AIC"),
    "fitted_orders": ("P, Q", "used"),
    "d": ("Whittle", "d"),
    "total_memory": ("Whittle", "d + ΣD"),
    "at_bound": ("Whittle", "bound"),
    "goodness_of_fit_p": ("Whittle", "p"),
    "exact_total_memory": ("Exact", "d + ΣD"),
    "exact_at_bound": ("Exact", "bound"),
}
_FIT_NOTES = [
    "Bound: whether any estimate is at one. p: of the test of fit.",
    "The exact fit takes empty intervals as missing.",
]
_FORECAST_COLUMNS = {
    "efficiency": ("Efficiency, %", "best"),
    "efficiency_same_mode": ("Efficiency, %", "one mode"),
    "mode_spread": ("Spread, %", "modes"),
    "percent_ahead": ("Horizons, %", "ahead"),
    "percent_behind": ("Horizons, %", "behind"),
    "more_accurate": ("As in the paper", "accuracy"),
    "slower_variance": ("As in the paper", "variance"),
}


_NOTES = [
    "Efficiency: SARFIMA's absolute error over the limiting model's, at their best modes or one.",
    "Spread: the widest gap in absolute error between two modes of one model.",
    "Horizons: those past the first period at which the limiting model is ahead, or behind.",
]


def _fit(numbers: dict) -> list:
    total = next(key for key in numbers if key.startswith("d+") and "/" not in key)
    orders = [f"{numbers[f'{kind}p']}, {numbers[f'{kind}q']}" for kind in ("selected-", "")]
    return [
        numbers["n"],
        numbers["empty-intervals"],
        *orders,
        numbers["d"],
        numbers[total],
        numbers["at-bound"],
        numbers["goodness-of-fit-p"],
        numbers[f"exact/{total}"],
        numbers["exact/at-bound"],
    ]


def _forecast(numbers: dict) -> list:
    found = {key.removeprefix("forecast/"): value for key, value in numbers.items()}
    ahead, behind = found["percent-ahead"], found["percent-behind"]
    accuracy = "yes" if ahead == 100 else "in part" if ahead else "no" if behind else "tie"
    limiting, sarfima = found["percent-of-limit/limiting"], found["percent-of-limit/sarfima"]
    slower = "yes" if limiting < sarfima else "no" if limiting else "no limit"
    measures = [found[key] for key in ("efficiency", "efficiency-same-mode", "mode-spread")]
    return [*measures, ahead, behind, accuracy, slower]


def _write(job, name: str, rows: list[list], columns: dict, **options) -> None:
    table = pd.DataFrame(rows, columns=["data_set", *columns])
    shown = table.copy()
    shown.columns = ["Data set", *columns.values()]
    write_table(job, name, table, shown, **options)


if __name__ == "__main__":
    run_job(main, snakemake)
