"""What `auto` and `combine` chose, as values for a fingerprint."""

import sarfima as sf


def choices(result: sf.Fit | sf.Combination) -> dict:
    found = {"outliers": ", ".join(map(str, result.outliers.index))}
    if isinstance(result, sf.Combination):
        members = zip(result.fits, result.weights, strict=True)
        for place, (fit, weight) in enumerate(members, start=1):
            found |= {f"member {place}": _specification(fit), f"weight {place}": weight}
        return found
    return found | {"model": _specification(result), "llf": result.llf}


def _specification(fit: sf.Fit) -> str:
    power = "none" if fit.transform is None else f"{fit.transform.power:g}"
    free = fit.params.size - len(fit.fixed)
    return f"{fit.model}, power {power}, {free} parameters"
