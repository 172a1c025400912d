"""From the command's options to a model, a fit and its regressors' future."""

import dataclasses
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import click
import pandas as pd

import sarfima as sf
from sarfima.cli import options
from sarfima.cli.console import Console
from sarfima.errors import DataError
from sarfima.io.tables.options import ReadOptions
from sarfima.io.tables.series import read_columns
from sarfima.models.base import registered_models
from sarfima.results.fit import main_cycle, solution_of
from sarfima.series.index import continued

Arguments = dict[str, Any]


def read_options(arguments: Arguments) -> ReadOptions:
    if arguments["no_time"] and arguments["time"]:
        raise click.UsageError("--time and --no-time contradict each other.")
    names = [field.name for field in dataclasses.fields(ReadOptions) if field.name != "borrowed"]
    given = {name: arguments[name] for name in names}
    given["time"] = False if arguments["no_time"] else given["time"] or None
    return ReadOptions(**given)


def say_notes(console: Console, read: pd.DataFrame | pd.Series) -> None:
    """Pass on what the reader noted, and clear it."""
    if absent := read.attrs.get("absent_rows"):
        console.say(f"Note: times without a row count as missing values ({absent:,} of them).")
    for note in read.attrs.get("notes", ()):
        console.say(f"Note: {note}.")
    read.attrs.clear()


def regressors_named(arguments: Arguments) -> tuple[str, ...]:
    """A column that --categorical names is a regressor, with --exog or without."""
    more = [name for name in arguments["categorical"] if name not in arguments["exog"]]
    return (*arguments["exog"], *more)


def future_options(arguments: Arguments) -> ReadOptions:
    """The file's own layout may differ; these say how its author writes dates and numbers."""
    habits = ("date_order", "time_unit", "timezone", "decimal", "missing", "encoding", "series")
    return ReadOptions(**{name: arguments[name] for name in habits}, borrowed=True)


def build_model(arguments: Arguments) -> sf.Model:
    name = arguments["model"] or ("finite" if arguments["m"] is not None else "sarfima")
    kind = _model_named(name)
    known = {field.name for field in dataclasses.fields(kind)}
    if "m" in known and arguments["m"] is None:
        raise click.UsageError(f"The {name} model needs --sums-of.")
    settings = {}
    for option in given_among([*options.MODEL[1:], options.ESTIMATION[0]]):
        key, value = option.name, arguments[str(option.name)]
        if key == "period":
            key, value = "seasons", [sf.Season(**season) for season in value]
        if key == "no_memory":
            key, value = "memory", False
        if key not in known:
            raise click.UsageError(f"The {name} model takes no {option.opts[-1]}.")
        settings[key] = value
    return kind(**settings)


def _model_named(name: str) -> type[sf.Model]:
    """The public model whose name, in small letters, is this or starts with it."""
    kinds = {own.lower(): kind for own, kind in registered_models(name).items() if own in dir(sf)}
    found = [own for own in kinds if own == name] or [own for own in kinds if own.startswith(name)]
    if len(found) != 1:
        names = ", ".join(sorted(own.lower() for own in registered_models() if own in dir(sf)))
        raise click.UsageError(f"--model {name!r} is not one of {names}.")
    return kinds[found[0]]


class Obtained(NamedTuple):
    """What the options ask for.

    Attributes:
        forecaster: A fit or a combination.
        future: The regressors in the rows past the series' end.
        single: One model of the series, which a combination's caller may have to wait for.
    """

    forecaster: sf.Fit | sf.Combination
    future: pd.DataFrame | None
    single: Callable[[], sf.Fit]


def obtain_fit(console: Console, arguments: Arguments) -> tuple[sf.Fit, pd.DataFrame | None]:
    """For the commands that need one model."""
    fit, future, _ = obtain(console, arguments)
    if not isinstance(fit, sf.Fit):
        raise click.UsageError("This command needs a single fit, and the file holds a combination.")
    return fit, future


def obtain(console: Console, arguments: Arguments) -> Obtained:
    if arguments["using"] or _is_saved_fit(arguments["file"]):
        return _from_saved(console, arguments)
    stated = [
        o for o in given_among([*options.MODEL, *options.ESTIMATION]) if o.name != "no_memory"
    ]
    chooser = "--combine" if arguments.get("combine") else "--auto" if arguments["auto"] else None
    if chooser:
        refuse([option for option in stated if option.name != "period"], chooser)
        if any(len(season) > 1 for season in arguments["period"]):
            raise click.UsageError(f"{chooser} chooses P, Q and R itself; give only the periods.")
    model = build_model(arguments) if stated and not chooser else None
    y, exog, future = read_input(console, arguments, regressors_named(arguments))
    if model is not None:
        fit = _fit_stated(console, arguments, model, y, exog)
        return Obtained(fit, future, lambda: fit)

    choices = {"exog": exog, "progress": console.progress, **choices_of(arguments)}
    single = cache(lambda: sf.auto(y, **choices))
    by_default = "combine" in arguments and not chooser and not arguments["save"]
    combined = by_default or chooser == "--combine"
    return Obtained(sf.combine(y, **choices) if combined else single(), future, single)


def choices_of(arguments: Arguments) -> dict[str, Any]:
    """The arguments of `auto` and `combine`."""
    given = arguments["transform"]
    return {
        "seasons": [season["period"] for season in arguments["period"]] or None,
        "transform": "auto" if given is None else None if given == "none" else given,
        "outliers": not arguments["no_outliers"],
        "memory": not arguments["no_memory"],
    }


def _from_saved(console: Console, arguments: Arguments) -> Obtained:
    is_saved = _is_saved_fit(arguments["file"])
    excluded = [*options.CHOICE, *options.MODEL, *options.ESTIMATION]
    if is_saved:
        excluded += [options.COLUMN, options.SAVING[1], *options.READING]
    refuse(excluded, "a saved fit, which is not estimated again")
    saved, future = sf.load(arguments["file" if is_saved else "using"]), None
    if not is_saved:
        y, exog, future = read_input(console, arguments, saved.regressors)
        saved = saved.apply(y, exog)
    fit = saved if isinstance(saved, sf.Fit) else saved.fits[0]
    if saved is fit and arguments.get("combine"):
        data = solution_of(fit).data
        exog = data.design.coding.table(data.exog, fit.y.index) if fit.regressors else None
        periods = {*fit.model.factor_periods[1:], *(s for s, _ in data.design.seasonal_means)}
        saved = sf.combine(fit.y, periods or None, exog=exog, progress=console.progress)
    return Obtained(saved, future, lambda: fit)


def _fit_stated(
    console: Console, arguments: Arguments, model: sf.Model, y: pd.Series, exog: pd.DataFrame | None
) -> sf.Fit:
    console.progress(f"Fitting {model}")
    return model.fit(
        y,
        exog,
        method=arguments["method"] or "auto",
        trend=arguments["trend"] or "c",
        fixed=dict(arguments["fix"]),
        seasonal_means=dict(arguments["seasonal_means"]) or None,
        transform=None if arguments["transform"] == "none" else arguments["transform"],
    )


def horizon(
    fit: sf.Fit | sf.Combination, future: pd.DataFrame | None, arguments: Arguments
) -> tuple[int, pd.DataFrame | None]:
    """How many steps to forecast, and the regressors over them if they are known."""
    steps, names, index = arguments["steps"], fit.regressors, fit.y.index
    if arguments["future"]:
        if not names:
            raise click.UsageError("--future is for regressors, and the fit has none.")
        future = read_columns(
            arguments["future"], names, future_options(arguments), regressors=names
        ).set_axis(names, axis=1)
    if not names or future is None:
        cycle = max(map(main_cycle, [fit] if isinstance(fit, sf.Fit) else fit.fits))
        return steps or max(1, cycle, min(len(index) // 10, 50)), None
    if future.index.name is not None and type(future.index) is type(index):
        future = future.reindex(continued(index, len(future)))
    known = int(future.notna().all(axis=1).cummin().sum())
    if known < (steps or 1):
        raise DataError(
            f"the regressors are known for only {known:,} steps after {index[-1]}; "
            + ("give more of their values, or fewer --steps" if known else "give their next values")
        )
    return steps or known, future.iloc[: steps or known]


def _is_saved_fit(file: str) -> bool:
    if file == "-" or not Path(file).is_file():  # a pipe can be read only once
        return False
    with Path(file).open("rb") as stream:
        return b'"sarfima-fit"' in stream.read(100) or file.lower().endswith(".json")


def read_input(
    console: Console, arguments: Arguments, regressors: tuple[str, ...]
) -> tuple[pd.Series, pd.DataFrame | None, pd.DataFrame | None]:
    """The series, its regressors, and their values after its last one."""
    console.progress("Reading")
    names = [arguments["column"], *regressors]
    table = read_columns(
        arguments["file"],
        names,
        read_options(arguments),
        regressors=regressors,
        categorical=arguments.get("categorical", ()),
    )
    if table.columns.has_duplicates:
        raise click.UsageError("Name each column once, as the series or as a regressor.")
    say_notes(console, table)
    if not regressors:
        return table.iloc[:, 0], None, None
    if arguments["using"]:
        table.columns = [table.columns[0], *regressors]
    end = table.index.get_loc(table.iloc[:, 0].last_valid_index()) + 1
    future = table.iloc[end:, 1:]
    return table.iloc[:end, 0], table.iloc[:end, 1:], future if len(future) else None


def given_among(among: list[options.Option]) -> list[options.Option]:
    context = click.get_current_context()
    typed = click.core.ParameterSource.COMMANDLINE
    return [option for option in among if context.get_parameter_source(str(option.name)) is typed]


def refuse(among: list[options.Option], reason: str) -> None:
    if given := given_among(among):
        raise click.UsageError(f"{given[0].opts[-1]} does not go with {reason}.")
