import numpy as np
import pytest

import sarfima as sf
from sarfima.kernels.minimise import CONVERGED, GRADIENT, POINT, SEARCHING, advance, new_search
from toolkit.replicates import draw


@pytest.mark.parametrize("scale", [1.0, -1.0, -1e12])
def test_a_search_ends_at_the_minimum_whatever_curvature_it_inherits(scale):
    x, hessian, least = np.zeros(2), np.array([[3.0, 2.0], [2.0, 5.0]]), np.array([0.3, -0.2])
    curvature, constraints = scale * np.eye(2), np.array([[1.0, 0.0, 10.0]])
    (trial, notes), state = new_search(x), SEARCHING
    while state == SEARCHING:
        trial[GRADIENT] = hessian @ (trial[POINT] - least)
        value = (trial[POINT] - least) @ trial[GRADIENT] / 2
        state = advance(x, curvature, constraints, 1e-8, notes, trial, value, False)
    assert state == CONVERGED
    np.testing.assert_allclose(x, least, atol=1e-3)


@pytest.mark.parametrize("replicate", [420, 441, 491])
def test_a_fit_on_a_concave_ridge_cannot_be_improved_by_a_restart(replicate):
    model = sf.Sarfima(p=1)
    process = model.process({"d": 0.2, "ar.L1": 0.95, "sigma": 1})
    y = draw(process.simulate, 536, 1, "estimation-study near-unit-root", "0-1000")[replicate, :512]
    found = model.fit(y).params[["d", "ar.L1"]]
    again = model.fit(y, start=dict(found - [0.01, 0])).params[found.index]
    np.testing.assert_allclose(found, again, atol=1e-3)
