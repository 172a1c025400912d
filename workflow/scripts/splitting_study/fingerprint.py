"""The start of each series, summed and split again."""

import numpy as np

from scripts.splitting_study.scores import split

_MOST_VALUES = 1200


def cases(settings, series):
    for name, entry in settings.items():
        if not {name, entry.get("indicator", name)} <= series.keys():
            continue
        y, indicator = series[name].iloc[:_MOST_VALUES], series.get(entry.get("indicator"))
        truth, default, found = split(y, entry["parts"], indicator)
        choice = {"model": str(default.model), "proportional": default.proportional}
        yield name, "default", choice | {"llf": default.llf}
        for method in ("default", "chow-lin"):
            table = found[method]
            rmse = np.sqrt(((table["mean"].to_numpy() - truth) ** 2).mean())
            yield name, method, {"rmse": rmse, "width": (table["upper"] - table["lower"]).mean()}
