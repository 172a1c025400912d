"""The options of `disaggregate`."""

import click

from sarfima.cli import options
from sarfima.cli.options import Option

_SHARED = {option.name: option for option in options.ESTIMATION}

ALL = [
    Option(
        "--into",
        required=True,
        metavar="PARTS",
        help="The number of parts of each value, or the finer step: 30min, 1day, 1month.",
    ),
    Option(
        "--how",
        type=click.Choice(["sum", "mean", "first", "last"]),
        default="sum",
        help="What each value of FILE is of its interval; the sum by default.",
    ),
    Option(
        "--indicators",
        type=click.Path(exists=True, dir_okay=False),
        help="A table of related series at the finer step.",
    ),
    Option(
        "--exog",
        multiple=True,
        metavar="NAME",
        help="A column of --indicators to use, if it has several; repeat it for more.",
    ),
    Option(
        "--proportional/--additive",
        default=None,
        help="Whether errors grow with the first indicator. The automatic choice tries both.",
    ),
    options.LEVEL,
    Option(
        "--paths",
        type=click.IntRange(1),
        metavar="N",
        help="Add this many draws of the finer series, a column each.",
    ),
    Option(
        "--seed", type=click.IntRange(0), metavar="N", help="The same seed gives the same paths."
    ),
    *options.MODEL,
    Option(
        "--method",
        type=click.Choice(["auto", "exact", "exact-reml"]),
        default="auto",
        heading="The model",
        help="The likelihood of the sums; exact-reml by default.",
    ),
    Option(
        "--trend",
        type=click.Choice(["n", "c", "ct"]),
        heading="The model",
        help="None, a constant, or a slope too. The default is c, or with differences n.",
    ),
    _SHARED["fix"],
    *options.READING,
]
