"""One process of each kind, for the tests that every model must pass."""

import pytest

import sarfima as sf

PROCESSES = {
    "arfima": (sf.Sarfima(p=1, q=1), {"d": 0.2, "ar.L1": -0.5, "ma.L1": -0.3}),
    "seasons": (
        sf.Sarfima(seasons=[sf.Season(4, P=1), sf.Season(6, Q=1)]),
        {"d": -0.1, "D.4": 0.15, "D.6": 0.2, "ar.S4.L1": -0.4, "ma.S6.L1": 0.5},
    ),
    "limiting": (sf.LimitingAggregate(q=1, seasons=[7]), {"d": 0.15, "D.7": 0.2, "ma.L1": 0.5}),
    "finite": (sf.FiniteAggregate(3, p=1, seasons=[5]), {"d": 0.1, "D.5": 0.2, "ar.L1": -0.7}),
    "carfima": (sf.Carfima(p=1), {"d": 0.2, "alpha.1": -0.8}),
    "artfima": (sf.Artfima(q=1), {"d": 0.7, "lambda": 0.1, "ma.L1": -0.4}),
    "gegenbauer": (sf.Gegenbauer(p=1, frequency=0.7), {"d": 0.3, "ar.L1": -0.4}),
}


def process_named(name):
    model, params = PROCESSES[name]
    return model.process(params | {"sigma": 1.5})


every_process = pytest.mark.parametrize(
    "process", list(map(process_named, PROCESSES)), ids=list(PROCESSES)
)


def make(model, sigma=1.0, **params):
    """A process, with underscores for the dots in its parameters' names and 0 for the rest."""
    given = {name.replace("_", "."): value for name, value in params.items()}
    return model.process(dict.fromkeys(model.parameter_names, 0.0) | given | {"sigma": sigma})
