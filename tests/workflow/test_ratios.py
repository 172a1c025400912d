import numpy as np
import pytest
from scipy.signal import lfilter

from scripts.ratios import log_ratio_error


@pytest.mark.parametrize("phi", [0, 0.8])
def test_the_error_of_a_ratio_matches_its_spread_over_samples(phi):
    noise = lfilter([1], [1, -phi], np.random.default_rng(1).standard_normal((2, 1000, 600)))
    ours, theirs = noise[0] ** 2, (noise[0] + noise[1] / 2) ** 2
    errors = np.array([log_ratio_error(*pair) for pair in zip(theirs, ours, strict=True)])
    spread = np.log(theirs.mean(axis=1) / ours.mean(axis=1)).std()
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(spread, rel=0.1)
