"""The search does not amplify rounding, in the two designs of the papers where it is hardest."""

import numpy as np
import pytest

import sarfima as sf
from scripts.chan_tsai.designs import CASES_2008, DELTA, fit_searched, limiting_process
from toolkit.replicates import draw


def chan_tsai():
    simulate = limiting_process(CASES_2008[2, 2]).simulate
    rows = draw(simulate, 512 + DELTA, 1, "chan-tsai-2008 table=2 case=2 n=512", "0-1000")
    return rows, lambda own: fit_searched(sf.LimitingAggregate, own, arma=1)


def egrioglu():
    model = sf.Sarfima(seasons=[sf.Season(4, Q=1)], long_memory=True)
    process = model.process({"d": 0, "D.4": 0.3, "ma.S4.L1": -0.7, "sigma": 1})
    name = "egrioglu-2011 table=2 D=0.3 n=120 coefficient=-0.7"
    rows = draw(process.simulate, 120, 1, name, "0-1000")
    return rows, lambda own: model.fit_many(own, method="exact", trend="n", fixed={"d": 0})


@pytest.mark.slow
@pytest.mark.parametrize("design", [chan_tsai, egrioglu])
def test_noise_in_the_last_bit_moves_no_estimate(design):
    rows, fit = design()
    plain = fit(rows).drop(columns=["llf", "converged"])
    for seed in range(3):
        noisy = fit(rows * (1 + 2e-16 * np.random.default_rng(seed).standard_normal(rows.shape)))
        assert noisy["converged"].all()
        assert (noisy[plain.columns] - plain).abs().max(axis=None) < 1e-5
