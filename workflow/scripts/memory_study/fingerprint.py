"""The first series of each design, series whose verdicts are close calls, and the real series."""

import sarfima as sf
from scripts.memory_study.designs import DESIGNS
from scripts.memory_study.real import findings, on_scale
from scripts.memory_study.verdicts import replicate_of

# Design, condition, length and replicate. Each verdict turns on the rule that is named.
_CLOSE_CALLS = [
    ("noise", "plain", 250, 1),  # just past the margin
    ("noise", "garch", 1000, 4),
    ("noise", "plain", 250, 4),  # just short of it
    ("trend", "garch", 1000, 3),
    ("near", "seasons", 1000, 0),  # the smaller margin of a long series
    ("long", "student", 1000, 4),  # either side of the margin across d = 1/2
    ("long", "garch", 1000, 2),
    ("ar-0.3", "plain", 250, 1),  # the tests of fit
    ("ar-0.3", "plain", 250, 2),  # too wide an interval for "short"
    ("near", "plain", 1000, 24),  # a longer ARMA model that wins by a gentler criterion
    ("shifts", "plain", 250, 2),  # a unit root that holds little of the variance
    ("shifts", "garch", 1000, 2),  # shifts do not compete with a unit root
]
_TOO_FEW = 36  # values, for any verdict


def cases(settings, series):
    first = [(name, condition, 1000, 0) for name in DESIGNS for condition in ("plain", "gaps")]
    for name, condition, n, replicate in first + _CLOSE_CALLS:
        y = replicate_of(name, condition, n, 1, replicate)
        yield "simulated", f"{name} {condition} n={n} {replicate}", _answer(y)
    for name, values in series.items():
        for scale in settings["series"][name]:
            yield name, scale, findings(on_scale(values, scale))
        yield name, "start", _answer(values.iloc[:_TOO_FEW])


def _answer(y) -> dict:
    found = sf.memory(y)
    return {"verdict": found.verdict, "d": found.d, "se": found.se}
