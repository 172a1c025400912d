"""The `disaggregate` command."""

import click
import pandas as pd

import sarfima as sf
from sarfima.cli import options
from sarfima.cli.console import Console
from sarfima.cli.fitting import Arguments, build_model, future_options, given_among, read_input
from sarfima.io.csv_output import to_csv
from sarfima.io.tables.series import read_columns


def disaggregate(console: Console, arguments: Arguments) -> str:
    if arguments["exog"] and not arguments["indicators"]:
        raise click.UsageError("--exog names columns of --indicators FILE, which is not given.")
    model = build_model(arguments) if given_among(options.MODEL) else None
    y, exog = read_input(console, arguments, ())[0], None
    if arguments["indicators"]:
        names = arguments["exog"]
        exog = read_columns(
            arguments["indicators"], names or [None], future_options(arguments), regressors=names
        )
    console.progress("Splitting")
    split = sf.disaggregate(
        y,
        arguments["into"],
        exog,
        model,
        arguments["how"],
        arguments["method"],
        level=arguments["level"],
        trend=arguments["trend"] or "auto",
        fixed=dict(arguments["fix"]),
        proportional=arguments["proportional"],
    )
    console.say(split.summary())
    table = split.estimates
    if arguments["paths"]:
        paths = split.simulate(arguments["paths"], arguments["seed"])
        table = pd.concat([table, paths.rename(columns=lambda k: f"path{k + 1}")], axis=1)
    return to_csv(table)
