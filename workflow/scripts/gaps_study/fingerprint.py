"""One fit of each design but the longest, and the fills of the start of each series."""

import numpy as np

import sarfima as sf
from scripts.choices import choices
from scripts.gaps_study.fills import cut
from scripts.gaps_study.fits import fit_replicate

_LONGEST_DESIGN, _MOST_VALUES = 20_000, 800


def cases(settings, series):
    for name, design in settings["designs"].items():
        if design["n"] <= _LONGEST_DESIGN:
            fit = fit_replicate(name, design, seed=1, replicate=0)
            yield (
                "simulated",
                name,
                {"method": fit.method, "d": fit.params["d"], "se": fit.bse["d"]},
            )
    for name, entry in settings["series"].items():
        if not {name, entry.get("regressor", name)} <= series.keys():
            continue
        truth = series[name].to_numpy()[:_MOST_VALUES]
        exog = series[entry["regressor"]].to_numpy()[: truth.size] if "regressor" in entry else None
        holes = cut(truth.size, entry["longest"], np.random.default_rng(1))
        fit = sf.auto(np.where(holes, np.nan, truth), entry["periods"], exog=exog)
        fills = fit.fill()[holes]
        scores = {"rmse": np.sqrt(((fills["mean"] - truth[holes]) ** 2).mean())}
        yield (
            name,
            "fill",
            choices(fit) | scores | {"width": (fills["upper"] - fills["lower"]).mean()},
        )
