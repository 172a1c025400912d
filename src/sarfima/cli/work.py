"""What each command does."""

import json
import math
import warnings

import numpy as np
import pandas as pd
from numba.core import event

import sarfima as sf
from sarfima.cli import filling, memory, options, splitting
from sarfima.cli.console import Console
from sarfima.cli.fitting import (
    Arguments,
    Obtained,
    build_model,
    horizon,
    obtain,
    read_options,
    refuse,
    say_notes,
)
from sarfima.cli.outputs import check_targets, page_target, write
from sarfima.errors import DataError
from sarfima.io.csv_output import to_csv
from sarfima.io.tables.sources import source_name
from sarfima.io.totals import read_totals
from sarfima.kernels.jit import few_searches
from sarfima.selection.preparing import Omission
from sarfima.series.stretches import whole_steps


class _CompilationNotice(event.Listener):
    """Numba announces a compilation only when its cache has missed."""

    def __init__(self, console: Console) -> None:
        self._console, self._said = console, False

    def on_start(self, _: event.Event) -> None:
        if not self._said:
            self._said = True
            self._console.say("Compiling for this computer. Later runs reuse the result.")

    def on_end(self, _: event.Event) -> None:
        pass


def run(name: str, console: Console, arguments: Arguments) -> None:
    target = arguments.get("output")
    if name == "report":
        target = page_target(arguments["file"], target)
    inputs = [arguments.get(key) for key in ("file", "using", "future", "indicators")]
    check_targets([target, arguments.get("save")], inputs)
    with event.install_listener("numba:compile", _CompilationNotice(console)):
        if arguments.get("all"):
            from sarfima.cli import many  # worker processes, which one series does not need

            text = many.answer(name, console, arguments)
        else:
            refuse(options.MANY, "a single series; add --all")
            with few_searches():
                text = _COMMANDS[name](console, arguments)
    console.finish()
    write(text, target)
    if target != arguments.get("output"):
        console.say(f"Wrote {target}")


def _aggregate(console: Console, arguments: Arguments) -> str:
    console.progress("Reading")
    choices = {name: arguments[name] for name in ("count", "partial")}
    file, every, column = (arguments[name] for name in ("file", "every", "column"))
    totals = read_totals(file, every, column, read_options(arguments), **choices)
    say_notes(console, totals)
    return to_csv(totals.to_frame())


def _fitted(console: Console, arguments: Arguments) -> Obtained:
    obtained = obtain(console, arguments)
    console.progress("Computing standard errors and residuals")
    if arguments["save"]:
        obtained.forecaster.save(arguments["save"])
    return obtained


def _fit(console: Console, arguments: Arguments) -> str:
    fit = _fitted(console, arguments).forecaster
    if not arguments["as_json"]:
        return f"{fit.summary()}\n"
    if isinstance(fit, sf.Fit):
        record = _record(fit)
    else:
        members = [_record(member) for member in fit.fits]
        record = {"members": members, "weights": fit.weights.tolist(), "notes": fit.notes}
    return json.dumps(record, indent=2, allow_nan=False) + "\n"


def _record(fit: sf.Fit) -> dict[str, object]:
    return {
        "model": str(fit.model),
        "method": fit.method,
        "params": fit.params.to_dict(),
        "bse": {name: _finite(error) for name, error in fit.bse.items()},
        "differences": fit.model.differences,
        "transform": fit.transform and str(fit.transform),
        "nobs": fit.nobs,
        "missing": int(fit.y.isna().sum()),
        **{name: _finite(getattr(fit, name)) for name in ("llf", "aic", "bic")},
        "converged": bool(fit.converged),
        "notes": fit.notes,
    }


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _forecast(console: Console, arguments: Arguments) -> str:
    fit, future, _ = _fitted(console, arguments)
    for note in fit.notes:
        if isinstance(note, Omission):  # The table of forecasts has no place for notes.
            console.say(f"Warning: {note}")
    steps, future = horizon(fit, future, arguments)
    if fit.regressors and future is None:
        raise DataError(
            f"the forecast needs future values of {', '.join(fit.regressors)}; add rows with "
            "them to the end of the file, leaving the series empty, or give --future FILE"
        )
    console.progress("Forecasting")
    every, seed = arguments["every"], arguments["seed"]
    if every is not None and not arguments["steps"] and future is None:
        steps = whole_steps(fit.y.index, steps, every)
    return to_csv(fit.forecast(steps, future, arguments["level"], every=every, rng=seed))


def _simulate(console: Console, arguments: Arguments) -> str:
    process = build_model(arguments).process({"sigma": 1.0, **dict(arguments["param"])})
    console.progress("Simulating")
    size = arguments["size"]
    rows = np.atleast_2d(process.simulate(arguments["length"], size, arguments["seed"]))
    names = ["value"] if size is None else [f"value{number + 1}" for number in range(size)]
    return to_csv(pd.DataFrame(rows.T, columns=names))


def _report(console: Console, arguments: Arguments) -> str:
    forecaster, future, single = _fitted(console, arguments)
    steps, future = horizon(forecaster, future, arguments)
    with warnings.catch_warnings():
        if isinstance(forecaster, sf.Combination):
            warnings.simplefilter("ignore", sf.DataWarning)  # It has given the same ones.
        fit = single()
    console.progress("Drawing")
    from sarfima.report.page import render  # Matplotlib, which no other command needs

    source = source_name(arguments["file"])
    return render(fit, forecaster, source, arguments["typed"], steps, future, arguments["level"])


_COMMANDS = {
    "aggregate": _aggregate,
    "memory": memory.answer,
    "fit": _fit,
    "forecast": _forecast,
    "fill": filling.fill,
    "disaggregate": splitting.disaggregate,
    "simulate": _simulate,
    "report": _report,
}
