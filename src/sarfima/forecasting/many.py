"""Forecasts of a whole table of series."""

import inspect
import warnings
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sarfima.errors import DataError, DataWarning, ModelError
from sarfima.forecasting.combination import combine
from sarfima.forecasting.many_runs import Outcome, Progress, run_each
from sarfima.prediction.forecasts import Levels, check_levels
from sarfima.preprocessing.periods import Seasons
from sarfima.selection.preparing import Omission
from sarfima.series.arguments import whole_number
from sarfima.series.frames import from_other_libraries, in_kind_of, loaded
from sarfima.series.index import continued, continued_among
from sarfima.series.limits import MAX_CELLS, MAX_STEPS
from sarfima.series.panels import (
    ID,
    TARGET,
    TIME,
    Panel,
    as_frame,
    holds_times,
    rows_by_id,
    with_parsed_times,
)
from sarfima.series.times import as_times, as_times_like

# A series with its regressors, and their future.
_Item = tuple[pd.DataFrame, pd.DataFrame | None]
_Forecast = tuple[pd.Index, np.ndarray]


@dataclass(frozen=True, repr=False)
class ManyForecasts:
    """The result of `forecast_many`.

    Attributes:
        forecasts: A long frame of the kind that was given: the id, the time, and the columns of
            `Combination.forecast`.
        failures: The reason for each series that has no forecast.
        warnings: What the other series' fits warned of, and the given periods that they left out.
    """

    forecasts: Any
    failures: dict[Hashable, str]
    warnings: dict[Hashable, tuple[str, ...]]
    _count: int = field(default=0, compare=False)

    def __repr__(self) -> str:
        done = self._count - len(self.failures)
        return f"<ManyForecasts: {done:,} series forecast, {len(self.failures):,} in .failures>"


def forecast_many(
    frame: Any,
    steps: int,
    seasons: Seasons = None,
    level: Levels = 0.95,
    future: Any = None,
    workers: int | None = None,
    executor: Executor | str | None = None,
    *,
    id_col: str = ID,
    time_col: str = TIME,
    target_col: str = TARGET,
    exog: Sequence[str] | None = None,
    progress: Progress = None,
    **options: Any,
) -> ManyForecasts:
    """Forecast each series of a table as `combine` would, on every core.

    Args:
        frame: Of pandas, polars or Arrow. Long, with the columns `id_col`, `time_col`,
            `target_col` and any regressors; or wide, a series a column, each taken from its first
            value to its last.
        future: The regressors' future values, as a long frame; without ids, all series share them.
            By default, they are in a series' last rows, where its values are missing.
        workers: Processes to use. By default one a core, unless the work is too small to gain.
        executor: Any `concurrent.futures` executor in their place, or a Dask client, its
            scheduler's address, or "dask" for the current one. If it breaks, local processes
            finish the work. If it is closed, the unfinished series are among the failures.
        exog: The names of the regressors. By default, all of a long frame's other columns.
        progress: Whether to show a bar, by default on a terminal; or a function for messages.
        options: `combine`'s, such as `transform`, `outliers` and `memory`.
    """
    steps = whole_number("steps", steps, 1, MAX_STEPS)
    limits = [f"{side}{end}" for end in check_levels(level) for side in ("lower", "upper")]
    columns = ["mean", "se", *limits, "median"]
    known = set(inspect.signature(combine).parameters) - {"y", "seasons", "exog", "progress"}
    if unknown := sorted(set(options) - known):
        raise ModelError(
            f"Unknown option {unknown[0]!r}. combine's are: {', '.join(sorted(known))}."
        )
    exog = [exog] if isinstance(exog, str) else exog
    given = loaded(frame, None if exog is None else [id_col, time_col, target_col, *exog])
    panel = Panel.of(from_other_libraries(given, [id_col]), id_col, time_col, target_col, exog)
    panel = _without_nested(panel, named=exog is not None)
    if len(panel.rows) * steps * len(columns) > MAX_CELLS:
        raise ModelError(
            f"The forecasts would pass the limit of {MAX_CELLS:,} values. Split the table."
        )
    if taken := set(columns) & {panel.id_col, panel.time_col}:
        raise DataError(f"A column of the forecasts is named {taken.pop()!r}. Rename the table's.")
    items = _items(panel, future)
    keys = {panel.id_col: id_col, panel.time_col: time_col}
    as_given = partial(in_kind_of, frame, renamed=keys, rows=given)
    # If the ids or times cannot be given back, that must show before the fits and not after.
    as_given(panel.frame[list(keys)].iloc[[rows[0] for rows in panel.rows.values()]])
    job = partial(_forecast, steps, level, columns, {"seasons": seasons, **options})
    sizes = {name: len(rows) for name, rows in panel.rows.items()}
    outcomes = run_each(job, items, sizes, workers, executor, progress)
    return ManyForecasts(
        as_given(_long_table(panel, outcomes, columns, steps)),
        {outcome.name: outcome.failure for outcome in outcomes if outcome.failure is not None},
        {outcome.name: outcome.warnings for outcome in outcomes if outcome.warnings},
        len(outcomes),
    )


def _without_nested(panel: Panel, named: bool) -> Panel:
    """Lists and records can be neither ids nor regressors, so by default they are left out."""
    nested = [name for name in panel.regressors if _is_nested(panel.frame[name])]
    if nested and named:
        raise DataError(
            f"The regressor {nested[0]!r} holds lists or records. Give each part a column."
        )
    _check_ids(panel.frame[panel.id_col])
    return replace(panel, frame=panel.frame.drop(columns=nested))


def _check_ids(ids: pd.Series) -> None:
    with suppress(NotImplementedError):  # Arrow cannot pick rows of every type.
        if not _is_nested(ids) and len(ids.take([0])):
            return
    raise DataError(
        f"The ids in {ids.name!r}, such as {ids.iloc[0]!r}, are of a type that cannot be grouped "
        f"({ids.dtype}). Convert them to plain text or numbers."
    )


def _is_nested(column: pd.Series) -> bool:
    if column.dtype.kind in "fiubmM":
        return False
    try:
        set(column.unique().tolist())
    except (TypeError, NotImplementedError):  # Python's error, and Arrow's
        return True
    return False


def _items(panel: Panel, future: Any) -> Iterator[tuple[Hashable, _Item]]:
    """Checks the future at once, and cuts out each series only when it is wanted."""
    ahead = None
    if future is not None:
        future = from_other_libraries(future, [panel.id_col])
        ahead = as_frame(future, "future", [panel.id_col, panel.time_col])
        if panel.id_col in ahead:
            _check_ids(ahead[panel.id_col])
        if panel.time_col in ahead:
            ahead = with_parsed_times(ahead, panel.time_col).set_index(panel.time_col)
        elif holds_times(ahead.index):
            ahead = ahead.set_axis(as_times(ahead.index).rename(panel.time_col))
        else:
            ahead = ahead.reset_index(drop=True)
    names = _regressors(panel, ahead)
    rows = rows_by_id(ahead[panel.id_col]) if ahead is not None and panel.id_col in ahead else None
    if rows is not None and not rows.keys() & panel.rows.keys():
        raise DataError(
            f"None of the ids in future, such as {next(iter(rows), None)!r}, is one of the "
            f"table's, such as {next(iter(panel.rows))!r}."
        )
    ahead = None if ahead is None else ahead[names]

    def own(name: Hashable) -> pd.DataFrame | None:
        return ahead if ahead is None or rows is None else ahead.take(rows.get(name, []))

    keys = [panel.id_col, panel.time_col, panel.target_col]
    return (
        (name, (table, own(name))) for name, table in Panel(panel.frame[[*keys, *names]], *keys)
    )


def _regressors(panel: Panel, ahead: pd.DataFrame | None) -> list[str]:
    """Those that count. A column that is constant within every series describes it, and is none."""
    if not panel.regressors:
        if ahead is not None:
            raise DataError("The table has no regressors, so its forecasts take no future.")
        return []
    groups = panel.frame.groupby(panel.id_col, observed=True, sort=False)
    varies = groups[panel.regressors].nunique().max() > 1
    given = [] if ahead is None else list(ahead.columns)
    names = [name for name in panel.regressors if varies[name] or name in given]
    absent = [name for name in names if name not in given]
    if absent and (ahead is not None or panel.frame[panel.target_col].notna().all()):
        raise DataError(
            f"The forecasts need the future values of {', '.join(map(str, absent))}. Pass them in "
            "future, a long frame, or name the columns that are regressors with exog=[...]."
        )
    return names


def _forecast(
    steps: int, level: Levels, columns: list[str], options: dict[str, Any], item: _Item
) -> _Forecast:
    table, ahead = item
    if table.index.hasnans or table.index.has_duplicates:
        fault = (
            "is missing"
            if table.index.hasnans
            else f"occurs twice: {table.index[table.index.duplicated()][0]}"
        )
        raise DataError(f"A time {fault}. Give each row of the series a time of its own.")
    exog = None
    if table.shape[1] > 1:
        if ahead is None:
            end = len(table) - int(np.argmax(table.iloc[::-1, 0].notna()))
            table, ahead = table.iloc[:end], table.iloc[end:, 1:]
        exog = table.iloc[:, 1:]
    mix = combine(table.iloc[:, 0], exog=exog, **options)
    for note in mix.notes:
        if isinstance(note, Omission):  # Nobody sees the notes of these fits.
            warnings.warn(str(note), DataWarning, stacklevel=1)
    if ahead is not None and exog is not None:
        ahead = _over(ahead, mix.y.index, steps, table.index.name) if mix.regressors else None
    forecast = mix.forecast(steps, None if exog is None else ahead, level)
    return forecast.index, forecast[columns].to_numpy()


def _over(ahead: pd.DataFrame, past: pd.Index, steps: int, time_col: Hashable) -> pd.DataFrame:
    """The regressors at the forecast's times or, if they have no times, as they come."""
    if ahead.index.name != time_col and ahead.index.dtype.kind == "i" and len(ahead):
        return ahead.reset_index(drop=True)
    if ahead.index.has_duplicates:
        raise DataError(f"future has two rows for {ahead.index[ahead.index.duplicated()][0]}.")
    ahead = ahead.set_axis(as_times_like(ahead.index, past))
    index = continued_among(past, steps, ahead.index)
    if len(absent := index[~index.isin(ahead.index)]):
        raise DataError(f"The regressors have no future value for {absent[0]}. Add it to future.")
    return ahead.loc[index].set_axis(continued(past, steps))


def _long_table(
    panel: Panel, outcomes: list[Outcome[_Forecast]], columns: list[str], steps: int
) -> pd.DataFrame:
    results = [outcome.result for outcome in outcomes if outcome.result is not None]
    firsts = [panel.rows[outcome.name][0] for outcome in outcomes if outcome.result is not None]
    keys = panel.frame[[panel.id_col, panel.time_col]].iloc[np.repeat(firsts, steps).astype(int)]
    keys = keys.reset_index(drop=True)
    if results:
        times = results[0][0].append([index for index, _ in results[1:]])
        keys[panel.time_col] = times
    values = np.vstack([np.empty((0, len(columns))), *(values for _, values in results)])
    return pd.concat([keys, pd.DataFrame(values, columns=columns)], axis=1)
