"""The options that several commands share."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from sarfima.estimation.methods import METHODS
from sarfima.io.tables.options import CHOICES

INPUT = click.Path(exists=True, dir_okay=False, allow_dash=True)


class Option(click.Option):
    """An option that `--help` lists under a heading."""

    def __init__(self, *names: str, heading: str = "Options", **settings: Any) -> None:
        super().__init__(names, **settings)
        self.heading = heading


class Command(click.Command):
    """A command whose help has its options under headings, and its examples as typed."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "heading", "Options"), []).append(row)
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows, col_max=26)


class Parsed(click.ParamType):
    """A value that a function parses, or refuses with a ValueError."""

    name = "text"

    def __init__(self, parse: Callable[[str], Any], examples: str) -> None:
        self.parse, self.examples = parse, examples

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value) if isinstance(value, str) else value
        except ValueError:
            self.fail(f"{value!r} is not like {self.examples}.", param, ctx)


def _orders(text: str) -> int | range:
    low, dash, high = text.partition("-")
    return range(int(low), int(high) + 1) if dash else int(low)


def _season(text: str) -> dict[str, Any]:
    period, *terms = text.split(",")
    season: dict[str, Any] = {"period": float(period) if "." in period else int(period)}
    for term in terms:
        if not (match := re.fullmatch(r" *([PQR])=(.+)", term)):
            raise ValueError
        season[match[1]] = _orders(match[2]) if match[1] == "R" else int(match[2])
    return season


def _profile(text: str) -> tuple[float, int | None]:
    period, colon, harmonics = text.partition(":")
    return float(period), int(harmonics) if colon else None


def _assignment(text: str) -> tuple[str, float]:
    name, value = text.rsplit("=", 1)
    return name.strip(), float(value)


def _transform(text: str) -> str | float:
    return text if text in ("none", "log", "log1p", "boxcox") else float(text)


ASSIGNMENT = Parsed(_assignment, "d=0.3")


def _under(heading: str, options: Sequence[Option]) -> list[Option]:
    for option in options:
        option.heading = heading
    return list(options)


def output(what: str) -> Option:
    return Option(
        "-o", "--output",
        type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
        help=f"Write the {what} here, not to standard output.",
    )  # fmt: skip


COLUMN = Option(
    "-c", "--column", metavar="NAME", help="The column of values: its name, or its position from 1."
)
READING = _under(
    "Part of the file",
    [
        Option("--start", metavar="TIME", help="Begin here, as in 1995-06-01T12:00."),
        Option("--end", metavar="TIME", help="Stop before this time."),
        Option(
            "--series",
            multiple=True,
            metavar="LABEL",
            help="One of many series. Repeat it if one label does not settle which.",
        ),
        Option(
            "--table",
            metavar="WHICH",
            help="One of several tables: a number, words of its title, or a frequency.",
        ),
    ],
) + _under(
    "Reading the file (needed only when a message asks)",
    [
        Option(
            "--time",
            multiple=True,
            metavar="NAME",
            help="The column of times. Repeat it for date and hour, or year, month and day.",
        ),
        Option("--no-time", is_flag=True, help="Take the rows as evenly spaced, in order."),
        Option(
            "--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="How to read 01/02/03."
        ),
        Option(
            "--time-unit",
            type=click.Choice(CHOICES["time_unit"]),
            help="The times are decimal years, Julian Days or Modified Julian Days.",
        ),
        Option("--timezone", metavar="ZONE", help="The zone of the clock, such as Europe/Paris."),
        Option(
            "--repeated",
            type=click.Choice(["sum", "mean", "first", "last"]),
            help="How to merge rows with the same time.",
        ),
        Option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
        Option(
            "--missing",
            multiple=True,
            metavar="TEXT",
            help="One more mark of a missing value, such as -999.",
        ),
        Option(
            "--delimiter", metavar="CHAR", help="What separates cells: a character, tab or space."
        ),
        Option("--encoding", metavar="NAME", help="The text's encoding, such as cp1251."),
        Option("--sheet", metavar="NAME", help="The workbook's sheet."),
        Option(
            "--skip",
            type=click.IntRange(0),
            default=0,
            metavar="N",
            help="Lines to ignore at the top.",
        ),
        Option("--wrapped", is_flag=True, help="The rows hold one series, left to right."),
        Option(
            "--layout",
            type=click.Choice(CHOICES["layout"]),
            metavar="NAME",
            help=f"How the values are arranged: {', '.join(CHOICES['layout'])}.",
        ),
    ],
)
MODEL = _under(
    "The model",
    [
        Option(
            "--model",
            metavar="NAME",
            help="Any of the library's models, such as sarfima (the default) or artfima. "
            "limiting and finite are for sums of a finer series.",
        ),
        Option(
            "--period",
            multiple=True,
            type=Parsed(_season, "12 or 12,P=1,Q=1,R=0-1"),
            metavar="N",
            help="A season with its own memory; repeat it for several. 12,P=1,Q=1,R=1 adds "
            "seasonal AR and MA terms and a seasonal difference.",
        ),
        Option("-p", "--ar", "p", type=int, metavar="N", help="The order of the AR polynomial."),
        Option("-q", "--ma", "q", type=int, metavar="N", help="The order of the MA polynomial."),
        Option(
            "-r",
            "--differences",
            "r",
            type=Parsed(_orders, "1 or 0-2"),
            metavar="N",
            help="Whole differences. A fit searches a range such as 0-2.",
        ),
        Option(
            "--sums-of",
            "m",
            type=int,
            metavar="M",
            help="For the finite model: how many finer values each one sums.",
        ),
        Option(
            "--no-memory", is_flag=True, help="Leave out d and D, from a stated or a chosen model."
        ),
    ],
)
ESTIMATION = _under(
    "The model",
    [
        Option("--long-memory", is_flag=True, help="Keep the memory from being negative."),
        Option(
            "--method",
            type=click.Choice(["auto", *METHODS]),
            metavar="NAME",
            help=f"auto (the default), {', '.join(METHODS)}.",
        ),
        Option(
            "--trend",
            type=click.Choice(["n", "c", "ct"]),
            help="None, a constant (the default), or a constant and a slope.",
        ),
        Option(
            "--seasonal-means",
            multiple=True,
            type=Parsed(_profile, "168 or 365.25:4"),
            metavar="N[:K]",
            help="A fixed profile of period N, smoothed to K harmonics; repeat it for several.",
        ),
        Option(
            "--fix",
            multiple=True,
            type=ASSIGNMENT,
            metavar="NAME=X",
            help="Hold a parameter at a value.",
        ),
    ],
)
CHOICE = _under(
    "The automatic choice, or any model",
    [
        Option(
            "--auto",
            is_flag=True,
            help="Choose the model automatically, with the periods that --period gives.",
        ),
        Option("--no-outliers", is_flag=True, help="Do not look for outliers and level shifts."),
        Option(
            "--exog",
            multiple=True,
            metavar="NAME",
            help="A column to use as a regressor; repeat it for several.",
        ),
        Option(
            "--categorical",
            multiple=True,
            metavar="NAME",
            help="A regressor whose numbers are categories, each with an effect of its own.",
        ),
        Option(
            "--transform",
            type=Parsed(_transform, "none, log, log1p, boxcox or 0.5"),
            metavar="NAME",
            help="none, log, log1p, boxcox, or a Box-Cox power.",
        ),
    ],
)
SAVING = [
    Option(
        "--save",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="FIT.json",
        help="Save the fit, with its data.",
    ),
    Option(
        "--using",
        type=click.Path(exists=True, dir_okay=False),
        metavar="FIT.json",
        help="Run a saved fit over FILE, without estimating again.",
    ),
]
FITTING = [COLUMN, *SAVING, *CHOICE, *MODEL, *ESTIMATION, *READING]
LEVEL = Option(
    "--level",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    multiple=True,
    callback=lambda context, option, levels: levels if len(levels) > 1 else (*levels, 0.95)[0],
    metavar="P",
    help="The coverage of the intervals, 0.95 by default; repeat it for several.",
)
FORECASTING = [
    Option(
        "-n",
        "--steps",
        type=click.IntRange(1),
        metavar="N",
        help="How far ahead. The default is one cycle, or a tenth of the series up to 50.",
    ),
    LEVEL,
    Option(
        "--combine",
        is_flag=True,
        help="Average several models, with the periods that --period gives. This is the default "
        "unless a model is stated or saved, or --auto is given.",
    ),
    Option(
        "--future",
        type=click.Path(exists=True, dir_okay=False),
        help="The regressors' future values, if FILE does not end with them.",
    ),
]
TOTALS = [
    Option(
        "-e",
        "--every",
        metavar="INTERVAL",
        help="Give totals: by the calendar, such as 1day or 1month, or of a number of steps.",
    ),
    Option(
        "--seed",
        type=click.IntRange(0),
        default=0,
        metavar="N",
        help="Seeds the paths from which the limits of some totals come.",
    ),
]
MANY = _under(
    "Many series",
    [
        Option("--all", is_flag=True, help="Take every series in FILE: long, wide or a row each."),
        Option(
            "--id",
            multiple=True,
            metavar="NAME",
            help="The column that tells a long table's series apart, if it is not found.",
        ),
        Option(
            "--workers",
            type=click.IntRange(1),
            metavar="N",
            help="Processes to use. The default is one a core.",
        ),
        Option("--scheduler", metavar="ADDRESS", help="Use the Dask cluster at this address."),
    ],
)
