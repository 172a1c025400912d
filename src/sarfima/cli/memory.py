"""The `memory` command."""

import json

import click
import pandas as pd

import sarfima as sf
from sarfima.cli.console import Console
from sarfima.cli.fitting import Arguments, read_input
from sarfima.estimation.transforms import check_transform


def verdict_on(y: pd.Series, arguments: Arguments) -> sf.Memory:
    if transform := check_transform(arguments["transform"]):
        y = transform.forward(y)
    return sf.memory(y, [] if arguments["no_seasons"] else arguments["period"] or None)


def check_seasons(arguments: Arguments) -> None:
    if arguments["no_seasons"] and arguments["period"]:
        raise click.UsageError("--period and --no-seasons contradict each other.")


def answer(console: Console, arguments: Arguments) -> str:
    check_seasons(arguments)
    y = read_input(console, arguments, ())[0]
    console.progress("Comparing models of the series")
    found = verdict_on(y, arguments)
    if arguments["as_json"]:
        return json.dumps(found.to_dict(), indent=2, allow_nan=False) + "\n"
    return f"{found.summary()}\n"
