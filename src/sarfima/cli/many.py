"""`--all`: a forecast or a verdict for every series of a file."""

import json
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import click
import pandas as pd

import sarfima as sf
from sarfima.cli import options
from sarfima.cli.console import Console
from sarfima.cli.fitting import (
    Arguments,
    choices_of,
    future_options,
    read_options,
    refuse,
    regressors_named,
    say_notes,
)
from sarfima.cli.memory import check_seasons, verdict_on
from sarfima.errors import DataError
from sarfima.forecasting.many_runs import run_each
from sarfima.io.csv_output import to_csv
from sarfima.io.tables.many import read_future, read_long
from sarfima.series.panels import ID, TARGET, Panel

_MOST_WARNINGS = 10
_FOR_EVERY_MODEL = ("period", "no_memory")


def answer(name: str, console: Console, arguments: Arguments) -> str:
    return (_forecasts if name == "forecast" else _verdicts)(console, arguments)


def _forecasts(console: Console, arguments: Arguments) -> str:
    single = [*options.SAVING, *options.TOTALS, *options.MODEL, *options.ESTIMATION]
    single += [option for option in options.CHOICE if option.name == "auto"]
    refuse([o for o in single if o.name not in _FOR_EVERY_MODEL], "--all, which combines models")
    if any(len(season) > 1 for season in arguments["period"]):
        raise click.UsageError("--all chooses P, Q and R itself; give only the periods.")
    choices = choices_of(arguments)
    regressors = regressors_named(arguments)
    frame, _ = _read(console, arguments, regressors)
    future = None
    if arguments["future"]:
        if not regressors:
            raise click.UsageError("--future is for regressors; name them with --exog.")
        future = read_future(
            arguments["future"], list(frame.columns[3:]), future_options(arguments)
        )
    many = sf.forecast_many(
        frame,
        arguments["steps"] or _default_steps(frame, future, choices["seasons"] or []),
        level=arguments["level"],
        future=future,
        workers=arguments["workers"],
        executor=arguments["scheduler"],
        progress=console.progress,
        **choices,
    )
    _report(console, many.failures, many.warnings, frame[ID].nunique())
    return to_csv(many.forecasts.set_index(ID))


def _verdicts(console: Console, arguments: Arguments) -> str:
    check_seasons(arguments)
    frame, unread = _read(console, arguments, ())
    panel = Panel(frame)
    outcomes = run_each(
        partial(
            _verdict, {name: arguments[name] for name in ("transform", "no_seasons", "period")}
        ),
        panel,
        {name: len(rows) for name, rows in panel.rows.items()},
        arguments["workers"],
        arguments["scheduler"],
        console.progress,
    )
    failures = {outcome.name: outcome.failure for outcome in outcomes if outcome.failure}
    _report(console, failures, {o.name: o.warnings for o in outcomes if o.warnings}, len(outcomes))
    found = {outcome.name: outcome.result for outcome in outcomes if outcome.result}
    if arguments["as_json"]:
        record = {"series": found, "failures": unread | failures}
        return json.dumps(record, indent=2, allow_nan=False) + "\n"
    table = pd.DataFrame.from_dict(found, orient="index").rename_axis(ID)
    table[["lower", "upper"]] = table["conf_int"].tolist()
    return to_csv(table[["verdict", "d", "se", "lower", "upper", "hurst", "nobs"]])


def _verdict(arguments: Arguments, table: pd.DataFrame) -> dict[str, Any]:
    return verdict_on(table[TARGET], arguments).to_dict()


def _read(
    console: Console, arguments: Arguments, regressors: Sequence[str]
) -> tuple[pd.DataFrame, dict[Hashable, str]]:
    """The long table, and the series that could not be read, of which the reader has warned."""
    console.progress("Reading")
    frame = read_long(
        arguments["file"],
        arguments["column"],
        read_options(arguments),
        arguments["id"],
        regressors,
        arguments.get("categorical", ()),
    )
    unread = frame.attrs.get("failures", {})
    say_notes(console, frame)
    return frame, unread


def _default_steps(frame: pd.DataFrame, future: pd.DataFrame | None, periods: list[int]) -> int:
    """As far as the regressors are known; else the longest period, or a tenth of a usual series."""
    if future is not None:
        return int(future[ID].value_counts().min()) if ID in future else len(future)
    if frame.shape[1] > 3:
        ended = frame[TARGET].groupby(frame[ID]).bfill().isna().groupby(frame[ID]).sum()
        return max(1, int(ended.median()))
    return max(1, *map(round, periods), min(int(frame[ID].value_counts().median()) // 10, 50))


def _report(
    console: Console,
    failures: Mapping[Hashable, str],
    warnings: Mapping[Hashable, Sequence[str]],
    count: int,
) -> None:
    for name, said in list(warnings.items())[:_MOST_WARNINGS]:
        console.say(f"Warning: {name!r}: {' '.join(said)}")
    if len(warnings) > _MOST_WARNINGS:
        console.say(f"Warning: {len(warnings) - _MOST_WARNINGS:,} more series gave warnings.")
    for name, reason in failures.items():
        console.say(f"Left out {name!r}: {reason}")
    if len(failures) == count:
        raise DataError(f"none of the {count:,} series could be used")
