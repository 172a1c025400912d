"""The page: words, tables and pictures in one file."""

import base64
import io
from pathlib import Path

import jinja2
import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes

import sarfima
from sarfima import plots
from sarfima.forecasting.combination import Combination
from sarfima.io.csv_output import to_csv
from sarfima.prediction.forecasts import Levels, check_levels
from sarfima.report import words
from sarfima.report.memory import the_answer
from sarfima.results.fit import Fit, solution_of

_TABLE_ROWS = 12
_FEWEST_TO_CHECK = 8


def render(
    fit: Fit,
    forecaster: Fit | Combination,
    source: str,
    command: str,
    steps: int,
    exog: pd.DataFrame | None,
    levels: Levels,
) -> str:
    """The report on a fit. One whose regressors have no future values gets no forecast."""
    design = solution_of(fit).data.design
    known = not forecaster.regressors or exog is not None
    table = forecaster.forecast(steps, exog, levels) if known else None
    drawn = sorted(check_levels(levels).values())
    estimates = pd.DataFrame({"estimate": fit.params, "se": fit.bse}).join(fit.conf_int())
    answer = the_answer(fit)
    with matplotlib.style.context(["default", {"agg.path.chunksize": 20_000}]):
        pictures = _pictures(fit)
        if answer.found is not None:
            pictures["memory"] = _png(plots.memory(answer.found)[0])
        if table is not None:
            fan = plots.forecast(forecaster, steps, exog, levels=sorted({0.5, *drawn}))
            pictures["forecast"] = _unnamed(fan)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sarfima.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["number"] = words.number
    return environment.get_template("page.html.jinja").render(
        fit=fit,
        name=None if fit.y.name in (None, "value") else fit.y.name,
        source=Path(source).name,
        command=command,
        version=sarfima.__version__,
        pictures=pictures,
        data=words.the_data(fit.y),
        answer=answer,
        parts=list(words.the_model(fit)),
        checks=list(words.the_checks(fit)) if "diagnostics" in pictures else [],
        estimates=list(estimates.drop([name for name, _ in design.fourier_terms]).itertuples()),
        fourier_terms=len(design.fourier_terms),
        regressors=forecaster.regressors,
        level=f"{100 * drawn[-1]:g}%",
        forecast=None if table is None else _forecast(fit, table, drawn[-1]),
        members=forecaster.weights if isinstance(forecaster, Combination) else None,
    )


def _pictures(fit: Fit) -> dict[str, str]:
    """Users' names stay out of the pictures, whose font lacks most scripts."""
    pictures = {"series": _unnamed(plots.series(fit))}
    if not solution_of(fit).is_exact and fit.nobs >= _FEWEST_TO_CHECK:
        pictures["acf"] = _png(plots.acf(fit))
        pictures["periodogram"] = _png(plots.periodogram(fit))
        pictures["diagnostics"] = _png(plots.diagnostics(fit)[0])
    if (profile := fit.seasonal_profile()) is not None:
        pictures["profile"] = _unnamed(plots.series(profile))
    return pictures


def _forecast(fit: Fit, table: pd.DataFrame, level: float) -> dict[str, object]:
    """The first steps, then steps ever further apart to the last; the download has them all."""
    steps, half = len(table), _TABLE_ROWS // 2
    rows = list(range(steps))
    if steps > _TABLE_ROWS:
        rows = sorted({*range(half), *((steps * (k + 1)) // half - 1 for k in range(half))})
    whole, ending = table, f"-{100 * level:.10g}"
    table = table.rename(columns=lambda name: name.removesuffix(ending))
    shown = table.iloc[rows]
    return {
        "words": words.the_forecast(fit, table, level),
        "steps": steps,
        "rows": list(
            zip(rows, words.labels(shown.index), words.forecast_cells(shown), strict=True)
        ),
        "csv": _address("text/csv", to_csv(whole).encode()),
    }


def _unnamed(ax: Axes) -> str:
    ax.set_ylabel("")
    return _png(ax)


def _png(ax: Axes) -> str:
    file = io.BytesIO()
    ax.figure.savefig(file, format="png", dpi=170, metadata={"Software": None})  # type: ignore[union-attr]
    return _address("image/png", file.getvalue())


def _address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
