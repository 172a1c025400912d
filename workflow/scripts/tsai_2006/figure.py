"""One of Figures 1 to 4, which show the examples' series."""

import numpy as np

from toolkit.correlations import draw_acf
from toolkit.figures import TEXT_WIDTH, figure, title_panels
from toolkit.script import run_job
from toolkit.series import load_series

# Each series' first time, the names of its axes, and the lags to draw.
AXES = {
    "tree-rings": (1027, "Year", "Relative ring width", 60),
    "fertility": (1750, "Year", "Fertility rate", 20),
    "internet-users": (1, "Minute", "Users", 20),
}


def main(job):
    y, number = load_series(job.input.series).to_numpy(), job.params.number
    first, time, unit, lags = AXES[job.input.series.stem]
    name, times = f"tsai-2006-figure-{number}", first + np.arange(len(y))
    if number == 4:
        with figure(job, name, height=2.4, width=TEXT_WIDTH / 2) as canvas:
            draw_acf(canvas.subplots(), np.diff(y), lags)
        return
    with figure(job, name, height=2.4) as canvas:
        left, right = canvas.subplots(1, 2, width_ratios=[1, 1] if number == 3 else [3, 2])
        left.plot(times, y, linewidth=0.5 if len(y) > 500 else 1)
        left.set(xlabel=time, ylabel=unit)
        if number == 3:
            right.plot(times[1:], np.diff(y))
            right.set(xlabel=time, ylabel=f"Change in {unit.lower()}")
            title_panels([left, right], ["The series", "First differences"])
        else:
            draw_acf(right, y, lags)
            title_panels([left, right], ["The series", "Sample autocorrelations"])


if __name__ == "__main__":
    run_job(main, snakemake)
