"""Whatever the series, limits are finite and ordered, and the forecast is within reason."""

import warnings

import numpy as np
import pandas as pd
import pytest

import sarfima as sf


def varied_series(seed):
    rng = np.random.default_rng([13, seed])
    size = int(np.exp(rng.uniform(np.log(3), np.log(200))))
    t, shocks = np.arange(size), rng.standard_t(rng.choice([1.5, 4, 50]), size)
    period = rng.choice([2, 4, 7, 12, 9.4])
    y = [
        shocks,
        shocks.cumsum(),
        shocks.cumsum().cumsum(),
        t + shocks * 10.0 ** rng.integers(-9, 1),
        5 * np.sin(2 * np.pi * t / period) + shocks * rng.choice([0, 1e-3, 1]),
        np.exp(rng.normal(0, rng.choice([0.1, 1, 3]), size)),
        np.exp(rng.normal(0.02, 0.4, size).cumsum()),
        rng.poisson(rng.choice([0.1, 2, 30]), size) * 1.0,
        (rng.random(size) < 0.15) * rng.lognormal(5, 1.5, size),
        (t > rng.uniform(0, size)) * (10 + shocks * rng.integers(2)),
        np.maximum(0, size / 2 - t + shocks),
        (t % 2) * 1.0 + (rng.random(size) < 0.05),
    ][seed % 12]
    if rng.random() < 0.2:
        y[rng.choice([-1, -2, 0, size // 2])] += 50 * (np.ptp(y) + 1)
    y = y * 10.0 ** rng.choice([-8, 0, 0, 0, 9]) + rng.choice([0, 0, 0, 1e4])
    if size > 8 and rng.random() < 0.25:
        y[rng.random(size) < 0.2] = np.nan
    if step := rng.choice(["", "", "D", "MS", "h"]):
        return pd.Series(y, pd.date_range("2015", periods=size, freq=step))
    return pd.Series(y)


def check(choose, seed):
    y, steps = varied_series(seed), 12
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sf.SarfimaWarning)
        table = choose(y).forecast(steps)
    assert np.isfinite(table).all().all()
    centre = table.get("median", table["mean"])
    assert ((table["lower"] <= centre) & (centre <= table["upper"])).all()
    # As far as the series has ever moved in so many steps, and then several times over.
    reach = (y.max() - y.min()) * (4 + 4 * steps / y.count()) + 1e-9 * y.abs().max()
    assert table["mean"].between(y.min() - reach, y.max() + reach).all()
    assert y.min() < 0 or (table["lower"] >= 0).all()


@pytest.mark.parametrize("choose", [sf.auto, sf.combine])
@pytest.mark.parametrize(
    "first", [0, *(pytest.param(first, marks=pytest.mark.slow) for first in (60, 120, 180))]
)
def test_varied_series(choose, first):
    for seed in range(first, first + 60):
        check(choose, seed)
