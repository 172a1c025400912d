"""The comparison behind Figure 2 of Chan and Tsai (2012), and a test of what it measures.

Both likelihoods have several modes, so a gap between the two models may be a gap between two modes.
Each model therefore also forecasts from its lesser modes, and from the mode that a search reaches
when it starts at the other model's best.
"""

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.application.bounds import has_infinite_variance, joined
from toolkit.script import run_job

LESSER_MODES = 2
SAME_HEIGHT = 0.01  # in log-likelihood


def main(job):
    whole = sf.load(job.input.fit)
    values = whole.y.to_numpy()
    train, test = np.split(values, [round(job.params.training_share * len(values))])
    form = {"p": whole.model.p, "q": whole.model.q, "seasons": job.params.periods}
    models = {
        "limiting": sf.LimitingAggregate(**form, long_memory=True),
        "sarfima": sf.Sarfima(**form, long_memory=True),
    }
    best = {name: model.fit(train, method="whittle") for name, model in models.items()}
    shape = [name for name in whole.model.parameter_names if name != "sigma"]
    curves, variances, modes = {}, {}, []
    for (name, model), other in zip(models.items(), reversed(models), strict=True):
        found = best[name].modes
        lesser = found[found["llf"] < best[name].llf - SAME_HEIGHT].iloc[:LESSER_MODES]
        starts = {f"mode {k}": mode for k, (_, mode) in enumerate(lesser.iterrows(), start=2)}
        starts["other's best"] = best[other].params
        fits = {"best": best[name]} | {
            label: model.fit(train, method="whittle", start=dict(start[shape]))
            for label, start in starts.items()
        }
        for label, fit in fits.items():
            # A search that had only stalled on a ridge climbs to the best mode when it resumes.
            if label.startswith("mode") and fit.llf > best[name].llf - SAME_HEIGHT:
                continue
            forecast = fit.forecast(len(test))
            errors = np.abs(test - forecast["mean"].to_numpy())
            modes.append({"model": name, "start": label, "llf": fit.llf, "mae": errors.mean()})
            modes[-1]["at_bound"] = joined(fit.at_bound)
            modes[-1] |= dict(fit.params[[*shape, "sigma"]])
            curves[name, label] = errors.cumsum()
            if label == "best":
                variances[f"variance_{name}"] = forecast["se"].to_numpy() ** 2
                limit = np.inf if has_infinite_variance(fit.params) else fit.process.acvf(0)[0]
                variances[f"limit_{name}"] = limit
    limiting = curves["limiting", "best"]
    pd.DataFrame(
        {
            "horizon": np.arange(1, len(test) + 1),
            "efficiency": 100 * curves["sarfima", "best"] / limiting,
            "efficiency_same_mode": 100 * curves["sarfima", "other's best"] / limiting,
            "efficiency_lesser_mode": 100 * curves.get(("sarfima", "mode 2"), np.nan) / limiting,
            **variances,
        }
    ).to_csv(job.output.forecasts, index=False)
    pd.DataFrame(modes).to_csv(job.output.modes, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
