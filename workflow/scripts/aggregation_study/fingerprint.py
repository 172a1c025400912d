"""Three series from each extreme design, at the least length and the shortest sums."""

from itertools import product

from scripts.aggregation_study.fits import fit_design


def cases(settings, series):
    n, m = min(settings["sizes"]), min(settings["aggregations"])
    for table, phi in product((1, 2), (min(settings["phis"]), max(settings["phis"]))):
        # The AR term is so weakly identified that rounding can move a fit along its ridge.
        fits = fit_design(table, n, float(phi), m, with_ar=phi < 0, seed=1, chunk="0-3")
        for replicate, fit in fits.iterrows():
            case = f"table={table} phi={phi} {fit['model']} {replicate}"
            yield "simulated", case, fit[["error", "converged"]]
