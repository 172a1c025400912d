"""Our own ratios and times: growth with size, two cores, and starting up."""

import os
import subprocess
import sys
import time
import tracemalloc

import numpy as np
from timing import best_time

import sarfima as sf

SEASONAL = sf.LimitingAggregate(seasons=[48])
PROCESS = SEASONAL.process({"d": 0.1, "D.48": 0.2, "sigma": 1})


def seconds(call, budget=1.0):
    return best_time(call, budget)[0]


def growth():
    """Each job at a usual size and at ten times that: seconds, and NumPy's peak memory."""
    fit = SEASONAL.fit(PROCESS.simulate(500, rng=1))
    jobs = {
        "Exact log-likelihood": (10**5, lambda y: lambda: PROCESS.loglike(y)),
        "Autocovariances": (10**5, lambda y: lambda: PROCESS.acvf(y.size)),
        "Simulation": (10**5, lambda y: lambda: PROCESS.simulate(y.size, rng=1)),
        "Whittle fit": (10**5, lambda y: lambda: SEASONAL.fit(y, method="whittle")),
        "Default fit": (20_000, lambda y: lambda: SEASONAL.fit(y)),
        "Forecast of 4,000 steps": (
            5074,
            lambda y: (lambda applied: lambda: applied.forecast(4000))(fit.apply(y)),
        ),
    }
    for name, (size, prepare) in jobs.items():
        times, peaks = [], []
        for n in (size, 10 * size):
            call = prepare(PROCESS.simulate(n, rng=1))
            times.append(seconds(call))
            tracemalloc.start()
            call()
            peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
            tracemalloc.stop()
        yield (
            name,
            f"{size:,}",
            f"{times[0]:.3f}",
            f"{times[1]:.2f}",
            f"{times[1] / times[0]:.1f}",
            f"{peaks[0]:.0f}",
            f"{peaks[1]:.0f}",
        )


def targets(folder, all_cores):
    y = PROCESS.simulate(4800, rng=1)
    exact = seconds(lambda: SEASONAL.fit(y, method="exact"))
    yield "Exact fit, period 48, n = 4,800", f"{exact:.3f} s"
    yield (
        "The same, in likelihoods' times",
        f"{exact / seconds(lambda: PROCESS.loglike(y)):.1f}",
    )
    sums = sf.FiniteAggregate(1800, seasons=[48])
    sums.fit(y, method="whittle")  # It compiles for so long that it would pass for a slow call.
    finite = seconds(lambda: sums.fit(y, method="whittle"))
    limiting = seconds(lambda: sf.LimitingAggregate(seasons=[48]).fit(y, method="whittle"))
    yield "Whittle fit at m = 1,800, over the limiting model's", f"{finite / limiting:.1f}"

    weekly = sf.Sarfima(seasons=[48, 336]).process(
        {"d": 0.1, "D.48": 0.15, "D.336": 0.1, "sigma": 1}
    )
    week = np.random.default_rng(1).standard_normal(336) + 3 * np.sin(np.arange(336) * np.pi / 24)
    long = weekly.simulate(10_000, rng=1) + np.resize(week, 10_000)
    yield (
        "`auto`, n = 10,000, two periods and a weekly profile",
        f"{seconds(lambda: sf.auto(long)):.1f} s",
    )

    np.savetxt(path := folder / "series.txt", y[:600])
    command = [sys.executable, "-m", "sarfima"]

    def run(*arguments, **environment):
        subprocess.run(
            [*command, *arguments], env=os.environ | environment, capture_output=True, check=True
        )

    start = time.perf_counter()
    run("fit", path, NUMBA_CACHE_DIR=str(folder / "kernels"))
    yield "The first `sarfima fit`, compiling", f"{time.perf_counter() - start:.0f} s"
    yield "`sarfima fit`, n = 600, compiled", f"{seconds(lambda: run('fit', path)):.2f} s"
    yield "`sarfima --help`", f"{seconds(lambda: run('--help')):.2f} s"

    if len(all_cores) > 1:
        os.sched_setaffinity(0, all_cores)
        fit = sf.LimitingAggregate(p=2, q=2, seasons=[48, 336]).fit(long, method="whittle")
        rows, searched = (
            PROCESS.simulate(1024, size=4000, rng=1),
            sf.LimitingAggregate(r=range(3), seasons=[sf.Season(48, R=range(3))]),
        )
        for name, call in {
            "bootstrap": lambda workers: fit.bootstrap(1000, rng=1, workers=workers),
            "fit_many": lambda workers: searched.fit_many(rows, workers=workers),
        }.items():
            one, two = (
                seconds(lambda call=call, workers=workers: call(workers), 5) for workers in (1, 2)
            )
            yield f"Two cores over one, `{name}`", f"{one / two:.2f}"
