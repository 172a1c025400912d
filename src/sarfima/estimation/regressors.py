"""From a user's table of regressors to rows of numbers, for a fit and for what follows it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sarfima.errors import DataError
from sarfima.kernels.types import Floats
from sarfima.processes.gaps import check_cells
from sarfima.series.frames import from_other_libraries
from sarfima.series.times import TIMED, are_numbers, as_times_like
from sarfima.series.values import Observed, SeriesLike, TableLike, check_size, numbers

_MOST_CATEGORIES = 200


@dataclass(frozen=True)
class Coding:
    """How the user's columns become regressors.

    Attributes:
        columns: The user's names, in order.
        categories: Of each categorical column. All but the first get an effect.
        idle: Regressors that are left out.
    """

    columns: tuple[str, ...] = ()
    categories: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    idle: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """Of the regressors, as they stand among a fit's parameters."""
        return tuple(name for column in self.columns for name in self._terms(column))

    @property
    def needed(self) -> tuple[str, ...]:
        """The columns that some regressor comes from."""
        return tuple(column for column in self.columns if self._terms(column))

    def rows(self, table: pd.DataFrame) -> Floats:
        """A row a regressor, with NaN where the table has no value."""
        table, rows = self._select(table), [np.empty((0, len(table)))]
        for column in self.needed:
            if column in self.categories:
                rows.append(self._indicators(column, table[column]))
            else:
                rows.append(numbers(table[column], "exog")[None])
                check_size(rows[-1], "exog")
        return np.vstack(rows)

    def table(self, rows: Floats, index: pd.Index) -> pd.DataFrame:
        """The needed columns, back from their rows."""
        coded, table = pd.DataFrame(rows.T, index, self.names), pd.DataFrame(index=index)
        for column in self.needed:
            if (known := self.categories.get(column)) is None:
                table[column] = coded[column]
            else:
                flags = coded.reindex(columns=[f"{column}[{c}]" for c in known], fill_value=0.0)
                table[column] = pd.Categorical.from_codes(flags.to_numpy().argmax(axis=1), known)
        return table

    def _terms(self, column: str) -> list[str]:
        categories = self.categories.get(column)
        terms = [column] if categories is None else [f"{column}[{c}]" for c in categories[1:]]
        return [term for term in terms if term not in self.idle]

    def _indicators(self, column: str, values: pd.Series) -> Floats:
        known, labels = self.categories[column], _labels(values)
        if (unseen := labels[labels.notna() & ~labels.isin(known)]).size:
            raise DataError(
                f"The regressor {column!r} has the category {unseen.iloc[0]!r}, which the fit "
                f"never saw and so has no effect for. It knows: {', '.join(known[:20])}."
            )
        kept = [c for c in known[1:] if f"{column}[{c}]" not in self.idle]
        return np.array([np.where(labels.isna(), np.nan, labels == c) for c in kept])

    def _select(self, table: pd.DataFrame) -> pd.DataFrame:
        """By name if both sides have names, and otherwise in order."""
        given = tuple(table.columns)
        if set(self.needed) <= set(given) and not (
            given == _unnamed(len(self.needed)) and self.needed != self.columns
        ):
            return table
        for wanted in (self.columns, self.needed):
            if len(given) == len(wanted) and (
                _unnamed(len(given)) in (given, self.columns) or len(given) == 1
            ):
                return table.set_axis(wanted, axis=1)
        if set(self.needed) <= set(given):
            return table
        raise DataError(
            f"The fit needs a column of exog for each of {', '.join(self.needed)}, but exog has "
            f"{len(given)}: {', '.join(given) or 'none'}."
        )


def as_table(exog: TableLike) -> pd.DataFrame:
    """Any table as a DataFrame whose columns have distinct names."""
    exog = from_other_libraries(exog)
    if isinstance(exog, Mapping):
        try:
            exog = pd.DataFrame({name: [c] if np.isscalar(c) else c for name, c in exog.items()})
        except ValueError as error:
            raise DataError(f"The columns of exog do not make a table: {error}.") from None
    elif isinstance(exog, pd.Series | pd.Categorical | pd.Index):
        exog = pd.Series(exog).to_frame()
    elif not isinstance(exog, pd.DataFrame):
        exog = _from_array(exog)
    if exog.size == 0:
        raise DataError(
            f"exog must be a table with a column a regressor, not of shape {exog.shape}."
        )
    count = exog.shape[1]
    named = list(exog.columns) != list(range(count))
    table = exog.set_axis(list(map(str, exog.columns)) if named else _unnamed(count), axis=1)
    if table.columns.has_duplicates:
        twice = table.columns[table.columns.duplicated()][0]
        raise DataError(f"A regressor's name, {twice!r}, is already a parameter's. Rename it.")
    return table


def aligned_table(exog: TableLike, y: SeriesLike, observed: Observed) -> pd.DataFrame:
    """The table on the series' own index: by its labels if it has any, and otherwise in order."""
    size, table = observed.values.size, as_table(exog)
    if isinstance(y, pd.Series | pd.DataFrame):
        if table.index.equals(pd.RangeIndex(len(y))):
            table = table.set_axis(y.index)
        numbered = table.index.equals(pd.RangeIndex(len(table)))
        labelled = isinstance(exog, pd.Series | pd.DataFrame) or not numbered
        if labelled:
            table = _on_labels(table, observed.index)
    if len(table) != size:
        raise DataError(f"exog has {len(table):,} rows, and the series {size:,}.")
    return table.set_axis(observed.index)


def aligned_exog(
    exog: TableLike | None,
    y: SeriesLike,
    observed: Observed,
    coding: Coding | None = None,
    others: int = 1,
) -> tuple[Coding, Floats]:
    """The regressors on the series' own index. Where y is missing, theirs may be too.

    Without a fit's `coding`, the table's columns set a new one. So many `others` of the design
    count toward the limit on its size, which is checked before anything is copied.
    """
    size = observed.values.size
    if exog is None and coding is None:
        return Coding(), np.empty((0, size))
    if coding is None:
        check_cells(size, _columns_of(exog) + others, "regressors")
    present = ~np.isnan(observed.values)
    table = pd.DataFrame(index=range(size)) if exog is None else aligned_table(exog, y, observed)
    if coding is None:
        coding = _coding_of(table[present])
    check_cells(size, len(coding.names) + others, "regressors")
    rows = np.zeros((len(coding.names), size))
    rows[:] = coding.rows(table if not coding.categories else _seen(table, coding, present))
    if (unknown := np.isnan(rows) & present).any():
        name, place = np.argwhere(unknown)[0]
        raise DataError(
            f"The regressor {coding.names[name]!r} has no value at {observed.index[place]}, where "
            "the series has one. Fill it in, or mark the series as missing there."
        )
    return coding, rows


def future_exog(coding: Coding, exog: TableLike | None, index: pd.Index) -> Floats:
    """The regressors over the times of a forecast."""
    steps = index.size
    if exog is not None and not coding.columns:
        raise DataError("The fit has no regressors, so its forecast takes no exog.")
    if not coding.needed:
        return np.empty((0, steps))
    if exog is None:
        raise DataError(
            f"The forecast needs the future values of {', '.join(coding.needed)}. Pass them as "
            f"exog, with {steps} row{'s' * (steps > 1)}."
        )
    table = as_table(exog)
    if isinstance(exog, pd.Series | pd.DataFrame | Mapping):
        table = table.set_axis(as_times_like(table.index, index))
        if table.index.is_unique and index.isin(table.index).all():
            table = table.loc[index]
        elif _same_clock(table.index, index):
            absent = index[~index.isin(table.index)]
            raise DataError(
                f"exog needs one row for each time from {index[0]} to {index[-1]}."
                + f" It lacks {absent.min()}." * bool(absent.size)
            )
    rows = coding.rows(table)
    if rows.shape[1] != steps:
        raise DataError(f"exog has {rows.shape[1]:,} rows, but the forecast has {steps:,} steps.")
    if np.isnan(rows).any():
        raise DataError("exog has missing values, and a forecast needs every future value.")
    return rows


def _on_labels(table: pd.DataFrame, index: pd.Index) -> pd.DataFrame:
    """Names that repeat cannot be matched, so such rows stay in their order."""
    times = as_times_like(table.index, index)
    if times.equals(index):
        return table
    table = table.set_axis(times)
    table = table[times.notna()] if isinstance(times, TIMED) else table
    if table.index.is_unique:
        return table.reindex(index)
    if _same_clock(times, index):
        raise DataError(
            f"exog has two rows for {table.index[table.index.duplicated()][0]}. Keep one of them."
        )
    return table


def _same_clock(labels: pd.Index, index: pd.Index) -> bool:
    """Whether exog's labels are times of the series' kind. Numbers may only count its rows."""
    if are_numbers(labels) and isinstance(index, pd.RangeIndex):
        return labels.name is not None and labels.name == index.name
    return isinstance(labels, TIMED) and isinstance(index, TIMED)


def _columns_of(exog: TableLike | None) -> int:
    if isinstance(exog, Mapping):
        return len(exog)
    if isinstance(exog, list | tuple):
        return np.size(exog[0]) if exog else 0
    return math.prod(getattr(exog, "shape", ())[1:])


def _from_array(exog: TableLike) -> pd.DataFrame:
    try:
        values = numbers(exog, "exog")
    except DataError:
        values = np.array(exog, object)
        if not any(isinstance(value, str) for value in values.flat):
            raise
    if values.ndim not in (1, 2):
        raise DataError(
            f"exog must be a table with a column a regressor, not of shape {values.shape}."
        )
    return pd.DataFrame(values)


def _coding_of(table: pd.DataFrame) -> Coding:
    categories = {}
    for name, column in table.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            used = column.cat.remove_unused_categories().cat.categories
            categories[name] = tuple(dict.fromkeys(_labels(used.to_series())))
        elif _is_text(name, column):
            categories[name] = tuple(sorted(_labels(column).dropna().unique()))
        if (count := len(categories.get(name, ()))) > min(_MOST_CATEGORIES, len(table) / 2):
            raise DataError(
                f"The regressor {name!r} has {count:,} categories in {len(table):,} rows, too "
                f"many to give each an effect (at most {_MOST_CATEGORIES}). Group them, or drop it."
            )
    return Coding(tuple(table.columns), categories)


def _is_text(name: str, column: pd.Series) -> bool:
    """Numbers written as text stay numbers; a few words among them are a mistake."""
    column = column.dropna()
    if column.dtype.kind != "O" or not any(isinstance(value, str) for value in column):
        return False
    words = column[pd.to_numeric(column, errors="coerce").isna()]
    if 0 < words.nunique() < column.nunique() / 5:
        raise DataError(
            f"exog must hold real numbers only, or else categories, but {name!r} has the text "
            f"{words.iloc[0]!r} among numbers. Correct it, or make the column categorical."
        )
    return bool(words.size)


def _seen(table: pd.DataFrame, coding: Coding, present: np.ndarray) -> pd.DataFrame:
    """A category that occurs only where the series is missing needs no effect."""
    table = table.copy()
    for name in set(coding.categories) & set(table.columns):
        known = _labels(table[name]).isin(coding.categories[name]).to_numpy()
        table[name] = table[name].astype(object).where(present | known)
    return table


def _labels(values: pd.Series) -> pd.Series:
    """As text, in which 2 and 2.0 are one category."""

    def label(value: object) -> str:
        return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()

    return values.astype(object).map(label, na_action="ignore")


def _unnamed(count: int) -> tuple[str, ...]:
    return tuple(f"x{k + 1}" for k in range(count))
