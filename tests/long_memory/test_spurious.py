import numpy as np
import pytest

import sarfima as sf
from sarfima.long_memory.spurious import _suprema

LONG = sf.Sarfima().process({"d": 0.3, "sigma": 1})


def shifted(seed, n=2000):
    return np.random.default_rng(seed).standard_normal(n) + (np.arange(n) > 0.4 * n)


def test_the_statistic_is_the_largest_partial_sum_of_the_score():
    y, m = LONG.simulate(500, rng=1), 80
    frequencies = 2 * np.pi * np.arange(1, m + 1) / 500
    power = np.abs(np.exp(1j * np.outer(frequencies, np.arange(500))) @ y) ** 2
    ratios = power * frequencies ** (2 * sf.local_whittle(y, m).d)
    nu = np.log(frequencies) - np.log(frequencies).mean()
    sums = [abs(nu[:k] @ (ratios[:k] / ratios.mean() - 1)) for k in range(4, m + 1)]
    assert sf.qu_test(y, m, 0.05).statistic == pytest.approx(max(sums) / np.sqrt(nu @ nu))


@pytest.mark.parametrize(("epsilon", "critical"), [(0.02, 1.252), (0.05, 1.155)])
def test_qus_critical_values_have_their_level(epsilon, critical):
    assert (_suprema(epsilon) > critical).mean() == pytest.approx(0.05, abs=0.01)


def test_the_test_keeps_true_memory_and_rejects_a_shift():
    assert np.mean([sf.qu_test(y).pvalue < 0.05 for y in LONG.simulate(2000, 100, rng=2)]) <= 0.08
    assert np.mean([sf.qu_test(shifted(seed)).pvalue < 0.05 for seed in range(20)]) >= 0.9


@pytest.mark.parametrize(("m", "d"), [(49, 0.402), (94, 0.287)])
def test_hou_and_perron_on_the_nile_as_in_r(public_data, m, d):
    nile = sf.read_series(public_data("other/nile.csv"))
    assert sf.modified_local_whittle(nile, m).d == pytest.approx(d, abs=6e-4)


def test_a_shift_does_not_inflate_hou_and_perrons_estimate():
    estimates = [sf.modified_local_whittle(shifted(seed), 400) for seed in range(40)]
    assert np.mean([estimate.d for estimate in estimates]) == pytest.approx(0, abs=0.04)
    assert np.mean([abs(estimate.d) < 1.96 * estimate.se for estimate in estimates]) >= 0.85
    assert sf.local_whittle(shifted(0), 400).d > 0.15


@pytest.mark.parametrize("epsilon", [0, 0.7, 1, "0.02", np.nan])
def test_a_bad_epsilon(epsilon):
    with pytest.raises(sf.ModelError, match="epsilon"):
        sf.qu_test(shifted(0), epsilon=epsilon)
