"""The commands, as `--help` shows them. `work` does what they say."""

import atexit
import gc
import shlex
from typing import Any

import click

import sarfima
from sarfima.cli import options, splitting_options
from sarfima.cli.console import open_console
from sarfima.cli.options import Command, Option

_TYPED = "sarfima.command"
_FILE = click.Argument(["file"], type=options.INPUT)


class _Group(click.Group):
    command_class = Command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[_TYPED] = shlex.join(["sarfima", *args])
        return super().parse_args(ctx, args)


def _run(name: str, arguments: dict[str, Any]) -> None:
    # Loading the libraries makes many objects and no garbage. Searching them for some, then and
    # again at exit, would take a fifth of a small fit's time.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    with open_console() as console:
        from sarfima.cli.work import run

        run(name, console, arguments)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(sarfima.__version__, prog_name="sarfima")
def main() -> None:
    """Fit and forecast series with long memory and seasons.

    FILE is a table in text, a workbook or Parquet, plain or compressed, or - for standard input.

    \b
    Examples:
      sarfima memory flows.csv
      sarfima report flows.csv -o flows.html
      sarfima forecast traffic.csv --column requests --steps 168
      sarfima aggregate access.log.gz --every 1h | sarfima fit -
    """


@main.command(
    params=[
        _FILE,
        Option(
            "-e",
            "--every",
            default="30min",
            metavar="INTERVAL",
            help="Such as 10s, 30min (the default), 1h, 1day, 1week, 1month; or a number of rows.",
        ),
        options.COLUMN,
        Option("--count", is_flag=True, help="Count the rows, whatever numbers they hold."),
        Option(
            "--partial", is_flag=True, help="Also sum intervals that lack some of a series' values."
        ),
        options.output("CSV"),
        *options.READING,
    ]
)
def aggregate(**arguments: Any) -> None:
    """Turn a log, time stamps or a series into sums.

    FILE is a web log, a log whose lines start with the time, a table with a row for each event, or
    a finer series. The result is CSV, with each interval labelled by its start.

    \b
    Examples:
      sarfima aggregate access.log.gz --every 30min -o requests.csv
      sarfima aggregate orders.csv --every 1day --count
      sarfima aggregate rain.csv --column mm --every 1month
    """
    _run("aggregate", arguments)


@main.command(
    params=[
        _FILE,
        options.COLUMN,
        Option(
            "--period",
            multiple=True,
            type=float,
            metavar="N",
            help="A season's length, such as 12 or 365.25; repeat it for several. By default the "
            "seasons are found.",
        ),
        Option("--no-seasons", is_flag=True, help="Do not look for seasons."),
        Option(
            "--transform", type=click.Choice(["log", "log1p"]), help="Judge the series' logarithm."
        ),
        Option("--json", "as_json", is_flag=True, help="Print one JSON object, not the summary."),
        *options.MANY,
        *options.READING,
    ]
)
def memory(**arguments: Any) -> None:
    """Say whether a series has long memory.

    The verdict is long, short, shifts, nonstationary, antipersistent or unclear. It comes with d,
    the Hurst exponent H and the evidence, and allows for seasons, missing values and outliers.

    \b
    Examples:
      sarfima memory nile.csv
      sarfima memory flows.csv --transform log --period 365.25 --json
      sarfima memory cores.rwl --all
    """
    _run("memory", arguments)


@main.command(
    params=[
        _FILE,
        Option("--json", "as_json", is_flag=True, help="Print one JSON object, not the summary."),
        *options.FITTING,
    ]
)
def fit(**arguments: Any) -> None:
    """Fit a model and print its summary.

    With none of the options under "The model", the periods, transform, seasonal means, differences
    and orders are chosen automatically. FILE may also be a saved fit.

    \b
    Examples:
      sarfima fit nile.csv
      sarfima fit taxi.csv --period 48 --period 336 --json
      sarfima fit bikes.csv -c cnt --exog temp --save bikes.json
      sarfima fit sales.csv --transform log -p 1 --period 12,Q=1,R=1
    """
    _run("fit", arguments)


@main.command(
    params=[
        _FILE,
        *options.FORECASTING,
        *options.TOTALS,
        options.output("CSV"),
        *options.MANY,
        *options.FITTING,
    ]
)
def forecast(**arguments: Any) -> None:
    """Write a forecast and its intervals as CSV.

    FILE is fitted as by `sarfima fit`, or is a saved fit. Regressors need future values: in rows
    at the end of FILE where the series is empty, or in --future.

    \b
    Examples:
      sarfima forecast taxi.csv --steps 336 -o next-week.csv
      sarfima forecast bikes.json --future weather.csv
      sarfima forecast latest.csv --using taxi.json --level 0.8
      sarfima forecast daily.csv --steps 120 --every 1month
      sarfima forecast shops.csv --all --steps 28 -o next-month.csv
    """
    _run("forecast", arguments)


@main.command(params=[_FILE, options.LEVEL, options.output("CSV"), *options.FITTING])
def fill(**arguments: Any) -> None:
    """Write a series with its missing values filled, as CSV.

    FILE is fitted as by `sarfima fit`, or is a saved fit. The column `mean` is the completed
    series, `filled` marks what was missing, and `lower` and `upper` give those values' intervals.

    \b
    Examples:
      sarfima fill flows.csv -o completed.csv
      sarfima fill bikes.csv --column cnt --transform log1p --level 0.8
    """
    _run("fill", arguments)


@main.command(params=[_FILE, options.COLUMN, options.output("CSV"), *splitting_options.ALL])
def disaggregate(**arguments: Any) -> None:
    """Split sums into a finer series, with intervals, as CSV.

    The estimates add up to FILE's values exactly. With none of the options under "The model", the
    finer series' model is chosen among a few. Its summary goes to standard error.

    \b
    Examples:
      sarfima disaggregate monthly.csv --into 1day -o daily.csv
      sarfima disaggregate stocks.csv --into 3 --how last --paths 100
      sarfima disaggregate sales.csv --into 4 --indicators exports.csv
    """
    _run("disaggregate", arguments)


@main.command(
    params=[
        Option(
            "-n",
            "--length",
            type=int,
            default=1000,
            metavar="N",
            help="Values in a series, 1000 by default.",
        ),
        Option(
            "--param",
            multiple=True,
            type=options.ASSIGNMENT,
            metavar="NAME=X",
            help="A parameter's value; repeat it for each. sigma is 1 by default.",
        ),
        Option("--size", type=int, metavar="N", help="How many series, a column each."),
        Option(
            "--seed",
            type=click.IntRange(0),
            metavar="N",
            help="The same seed gives the same values.",
        ),
        options.output("CSV"),
        *options.MODEL,
    ]
)
def simulate(**arguments: Any) -> None:
    """Draw series from a model, exactly, as CSV.

    \b
    Examples:
      sarfima simulate -n 2000 --param d=0.3 --seed 1
      sarfima simulate -p 1 --param d=0.2 --param ar.L1=0.5 --size 10
      sarfima simulate --period 12 --param d=0.1 --param D.12=0.3
    """
    _run("simulate", arguments)


@main.command(params=[_FILE, *options.FORECASTING, options.output("page"), *options.FITTING])
@click.pass_context
def report(context: click.Context, /, **arguments: Any) -> None:
    """Write one HTML page: data, model, checks and forecast.

    The page needs no other file and no network. FILE is fitted as by `sarfima fit`, or is a saved
    fit. On a terminal and without -o, the page goes to a new file in this folder.

    \b
    Examples:
      sarfima report nile.csv -o nile.html
      sarfima report bikes.csv --column cnt --steps 168 > bikes.html
    """
    _run("report", {**arguments, "typed": context.meta[_TYPED]})
