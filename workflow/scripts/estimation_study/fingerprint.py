"""The first series of every design, by every method."""

from scripts.estimation_study.fits import fit_design


def cases(settings, series):
    for name, design in settings["designs"].items():
        fits = fit_design(name, design, settings["steps"], seed=1, chunk="0-1")
        for method, rows in fits.set_index("quantity").groupby("method", sort=False):
            case = f"{name} {method}"
            yield "simulated", case, {"converged": rows["converged"].all()}
            yield "simulated", f"{case} error", rows["error"]
            yield "simulated", f"{case} width", rows["width"]
