"""Section 5: the limiting model and its competitors on one of the three series.

No AIC of Tsai's counts σ. Example 1 takes the Whittle likelihood without its constants (his eq. 6);
the others take the exact likelihood at the estimates.
"""

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.tsai_2006.notation import asymptotic_errors, process_of, scale, searched_model
from scripts.tsai_2006.tail_term import fit_as_published
from toolkit.ledger import read_published
from toolkit.script import run_job
from toolkit.series import load_series

# A variant: the tree rings' printed standard errors are those of the first simulation's length.
SIMULATED_N = 512
# Each quantity by source, and the quantities that come from a fit at a bound.
Results = tuple[dict[str, dict], list[str]]


def main(job):
    y = load_series(job.input.series).to_numpy()
    match job.wildcards.data_set:
        case "tree-rings":
            results, bound = _tree_rings(job, y)
        case "fertility":
            results, bound = _against_autoregression(job, y, "ar2", p=2, trend="c")
        case "internet-users":
            results, bound = _against_autoregression(job, np.diff(y), "arima310", p=3, trend="n")
    table = pd.DataFrame(results).rename_axis("quantity")
    table.assign(at_bound=table.index.isin(bound)).to_csv(job.output.results)


def _tree_rings(job, y: np.ndarray) -> Results:
    max_r = job.params.max_r
    ours, theirs, at_bound = _limiting(y, max_r, lags=20)
    ours["aic"] = _whittle_aic(process_of(ours["eta"], ours["sigma"]), y)
    theirs["aic"] = 2 * fit_as_published(y[None], max_r)["objective"][0] + 2
    for results, n in ((ours, len(y)), (theirs, SIMULATED_N)):
        errors = asymptotic_errors(results["eta"], results["sigma"], n)
        results |= {f"se {name}": error for name, error in errors.items()}
    stated = fit_as_published(y[None], max_r, cut=len(y)).iloc[0]
    stated = {"eta": stated["eta"], "aic": 2 * stated["objective"] + 2}
    bound = list(ours) * at_bound
    for p in range(1, 5):
        # The paper keeps to long memory. The likelihood is higher at d < 0, so that is shown too.
        for name, long_memory in (("carfima", True), ("carfima-any-d", False)):
            fit = sf.Carfima(p=p, long_memory=long_memory).fit(y, method="whittle")
            ours[f"aic {name} {p}"] = _whittle_aic(fit.process, y)
            bound += [f"aic {name} {p}"] * bool(fit.at_bound)
    return {"reproduced": ours, "as_published": theirs, "as_stated": stated}, bound


def _against_autoregression(job, y: np.ndarray, name: str, p: int, trend: str) -> Results:
    ours, theirs, at_bound = _limiting(y, job.params.max_r, lags=10)
    bound = list(ours) * at_bound
    model = sf.Sarfima(p=p)
    fit = model.fit(y, method="exact", trend=trend, fixed={"d": 0})
    coefficients, variance = dict(fit.params.filter(like="ar.")), fit.params["sigma"] ** 2
    fitted = coefficients | {"variance": variance}
    fitted |= _diagnose(fit.process, fit.errors.to_numpy(), lags=10, parameters=p)
    # A variant: the variance with a correction for degrees of freedom.
    variant = {"variance": variance * len(y) / (len(y) - p)}
    # Another: diagnostics of the centred series at the numbers that the paper quotes from a book.
    quoted = read_published(job.input.published).set_index("quantity")["value"]
    numbers = {key: float(quoted[f"{name} {key}"]) for key in coefficients}
    process = model.process(numbers | {"d": 0, "sigma": float(quoted[f"{name} variance"]) ** 0.5})
    variant |= _diagnose(process, y - y.mean(), lags=10, parameters=p)
    bound += [f"{name} {quantity}" for quantity in fitted if fit.at_bound]
    for results, competitor in ((ours, fitted), (theirs, variant)):
        results |= {f"{name} {quantity}": value for quantity, value in competitor.items()}
    return {"reproduced": ours, "as_published": theirs}, bound


def _limiting(y: np.ndarray, max_r: int, lags: int) -> tuple[dict, dict, bool]:
    """The limiting model's numbers: with the right spectral sum, and with the printed tail term."""
    fit = searched_model(max_r).fit(y, method="whittle")
    r, variant = fit.model.r, fit_as_published(y[None], max_r).iloc[0]
    return (
        _describe(y - y.mean(), r + fit.params["d"], fit.params["sigma"] / scale(r), lags),
        _describe(y - y.mean(), variant["eta"], variant["sigma"], lags),
        bool(fit.at_bound),
    )


def _describe(centred: np.ndarray, eta: float, sigma: float, lags: int) -> dict[str, float]:
    process = process_of(eta, sigma)
    estimates = {"eta": eta, "sigma": sigma, "one-step mse": process.innovation_variance}
    return estimates | _diagnose(process, centred, lags, parameters=1)


def _diagnose(process, errors: np.ndarray, lags: int, parameters: int) -> dict[str, float]:
    innovations = process.innovations(errors)
    standardised = innovations["error"] / np.sqrt(innovations["variance"])
    return {
        f"ljung-box {lags}": sf.ljung_box(standardised, lags).statistic,
        "aic": -2 * process.loglike(errors) + 2 * parameters,
    }


def _whittle_aic(process, y: np.ndarray) -> float:
    ordinates = sf.periodogram(y)
    density = np.asarray(process.spectrum(ordinates.index.to_numpy()))
    return 2 * np.sum(np.log(density) + ordinates / density) + 2 * (len(process.params) - 1)


if __name__ == "__main__":
    run_job(main, snakemake)
