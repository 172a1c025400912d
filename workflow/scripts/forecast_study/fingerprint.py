"""One origin of each series, on a stretch short enough to take a second or two."""

from functools import partial

import sarfima as sf
from scripts.choices import choices
from scripts.forecast_study.level import errors_of_each
from scripts.forecast_study.origins import on_its_scale

_CYCLES, _LEAST = 4, 600  # of the longest period, and of values
# Rounding moves the weights of these series' combinations.
_UNSTEADY = ("saskatchewan-hourly", "electricity", "internet-users")


def cases(settings, series):
    for name, values in series.items():
        periods, horizons = settings[name]["periods"], settings[name]["horizons"]
        y = on_its_scale(values, periods).iloc[: max(_CYCLES * max(periods, default=0), _LEAST)]
        origins = [y.size - horizons[-1]]
        for choose in [sf.auto] + [sf.combine] * (name not in _UNSTEADY):
            chosen = {}
            result = sf.backtest(y, horizons[-1], origins, model=partial(_noting, choose, chosen))
            yield name, choose.__name__, {**chosen, **result.scores(horizons).iloc[-1]}
        if name == "saskatchewan-hourly":
            yield name, "level", dict(errors_of_each(y, periods, horizons[-1], origins))


def _noting(choose, chosen: dict, y):
    chosen |= choices(result := choose(y))
    return result
