"""Figures 1 and 2 of Chan and Tsai (2012) for a data set, and the one-season residuals."""

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.application.labels import MODELS, lags_shown
from scripts.application.transform import transformed
from toolkit.correlations import draw_acf, draw_correlations
from toolkit.figures import GREEN, GREY, PURPLE, VERMILION, figure, title_panels
from toolkit.script import run_job
from toolkit.series import load_series


def main(job):
    stem, periods = f"application-{job.wildcards.data_set}", job.params.periods
    for name, height, draw in [
        ("figure-1", 4.4, _series),
        ("figure-2", 3.2, _forecasts),
        ("residuals", 2.4, _residuals),
    ]:
        with figure(job, f"{stem}-{name}", height=height) as canvas:
            draw(job, canvas, periods)


def _series(job, canvas, periods: list[int]) -> None:
    y = transformed(load_series(job.input.series), job.params.transform)
    panels = canvas.subplot_mosaic("aa;bc")
    panels["a"].plot(y.index, y, linewidth=0.3)
    panels["a"].margins(x=0)
    panels["a"].set(
        xlabel="Date" if isinstance(y.index, pd.DatetimeIndex) else "Interval",
        ylabel="Logarithm" if job.params.transform == "log" else "Value",
    )
    draw_acf(panels["b"], y, lags_shown(periods, len(y)))
    ordinates = sf.periodogram(y)
    panels["c"].loglog(ordinates.index, ordinates, linewidth=0.3)
    panels["c"].set(xlabel="Frequency (radians)", ylabel="Ordinate")
    for period in periods:
        frequency = 2 * np.pi / period
        panels["c"].axvline(frequency, color=VERMILION, linewidth=0.6, linestyle=":", zorder=0)
        place = (frequency, 0.02), ("data", "axes fraction")
        panels["c"].annotate(
            f"period {period} ", place[0], xycoords=place[1], ha="right", color=VERMILION, size=8
        )
    title_panels(panels.values(), ["The series", "Sample autocorrelations", "Periodogram"])


def _forecasts(job, canvas, periods: list[int]) -> None:
    curves = pd.read_csv(job.input.committed[0], index_col="horizon")
    left, right = canvas.subplots(1, 2, sharex=True)
    left.axhline(100, color=GREY, linewidth=0.6)
    left.update_datalim([(1, 99), (1, 101)])  # A tie must look like one.
    left.plot(curves["efficiency"], color="black", label="SARFIMA at its highest mode")
    for column, line, colour, label in [
        ("efficiency_same_mode", "--", GREEN, "SARFIMA started at the limiting model's fit"),
        ("efficiency_lesser_mode", "-.", PURPLE, "SARFIMA at its second mode"),
    ]:
        if curves[column].notna().any():
            left.plot(curves[column], line, color=colour, label=label)
    left.set(xscale="log", ylabel="SARFIMA's error,\n% of the limiting model's")
    for (name, label), line in zip(MODELS.items(), ["-", "--"], strict=True):
        variance, limit = curves[f"variance_{name}"], curves[f"limit_{name}"].iloc[0]
        reached = f"ends at {variance.iloc[-1] / limit:.0%} of its limit"
        right.plot(variance, line, label=f"{label} ({reached if limit < np.inf else 'unbounded'})")
    right.set(ylabel="Variance", ylim=(0, None))
    for panel in (left, right):
        panel.axvline(periods[0], color=GREY, linewidth=0.6, linestyle=":")
        panel.set_xlabel("Steps ahead")
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22))
    title_panels([left, right], ["Efficiency of the limiting model", "Prediction variance"])


def _residuals(job, canvas, periods: list[int]) -> None:
    residuals = pd.read_csv(job.input.committed[1])
    panel = canvas.subplots()
    draw_correlations(panel, residuals["correlation"].to_numpy(), residuals["n"][0])


if __name__ == "__main__":
    run_job(main, snakemake)
