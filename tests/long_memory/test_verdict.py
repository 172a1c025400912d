import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import sarfima as sf
from sarfima.long_memory.candidates import Band, Specification

N = 1000
TIMES = np.arange(N)


def noise(seed, n=N):
    return np.random.default_rng([12, seed]).standard_normal(n)


def ar(seed, *phis, n=N):
    return signal.lfilter([1], [1, *-np.array(phis)], noise(seed, 2 * n))[n:]


def fractional(seed, d, n=N):
    values = sf.Sarfima().process({"d": d - round(d), "sigma": 1}).simulate(n, rng=seed)
    return values.cumsum() if round(d) else values


def wave(period):
    return np.sin(2 * np.pi * TIMES / period + 1)


@pytest.mark.parametrize(
    ("verdict", "d", "make"),
    [
        ("short", 0, lambda seed: ar(seed, 0.3)),
        ("short", 0, lambda seed: ar(seed, 1.6, -0.8)),
        ("shifts", 0, lambda seed: noise(seed) + (TIMES > 300)),
        ("shifts", 0, lambda seed: noise(seed) + TIMES / 500),
        ("long", 0.3, lambda seed: fractional(seed, 0.3)),
        ("antipersistent", -0.3, lambda seed: fractional(seed, -0.3)),
        ("nonstationary", 0.7, lambda seed: fractional(seed, 0.7)),
        ("nonstationary", 1, lambda seed: noise(seed).cumsum()),
    ],
)
def test_each_kind_of_series_gets_its_verdict_or_none(verdict, d, make):
    found = [sf.memory(make(seed), []) for seed in range(8)]
    counts = Counter(one.verdict for one in found)
    assert counts[verdict] >= 5 and counts[verdict] + counts["unclear"] >= 7
    assert np.median([one.d for one in found]) == pytest.approx(d, abs=0.07)
    for one in (one for one in found if one.verdict == verdict):
        assert np.isnan(one.hurst) if d > 0.5 else one.hurst == one.d + 0.5


def test_a_short_series_is_usually_unclear():
    verdicts = [sf.memory(ar(seed, 0.3, n=80), []).verdict for seed in range(10)]
    assert verdicts.count("unclear") >= 9
    assert "too short" in sf.memory(noise(0, 12)).explanation


def test_a_candidate_is_scored_by_the_restricted_whittle_likelihood():
    y = ar(1, 0.5, n=201)
    band = Band(y, 100, np.empty(0), [], 1.0)
    candidate = band.fit(Specification(1, 1, None))

    def deviance(d, phi, theta):
        z = np.exp(2j * np.pi * np.arange(1, 101) / 201)
        shape = np.tile(np.abs((1 - z) ** -d * (1 + theta * z) / (1 - phi * z)) ** 2, 2)
        series, *terms = band.transforms[:-1] / np.sqrt(shape)
        terms = np.transpose(terms)
        squares, count = np.linalg.lstsq(terms, series, rcond=None)[1][0], 200 - terms.shape[1]
        volume = np.log(shape).sum() + np.linalg.slogdet(terms.T @ terms)[1]
        return count * np.log(squares / count) + volume

    assert candidate.deviance == pytest.approx(deviance(*candidate.x))
    for step in 0.02 * np.r_[np.eye(3), -np.eye(3)]:
        assert deviance(*candidate.x + step) > candidate.deviance


@pytest.mark.parametrize(
    "spoil",
    [
        lambda y: y + np.random.default_rng(0).normal(0, 3, 12)[TIMES % 12],
        lambda y: y + 5 * wave(52.18),
        lambda y: y + 10 * wave(365.25) + 2 * wave(365.25 / 2),
        lambda y: y + 5 * wave(7) + 5 * wave(29.53) + 4 * wave(91.3),
        lambda y: y + 300 * (TIMES == 77) - 20 * (TIMES == 600),
        lambda y: np.where(noise(9) > 1.3, np.nan, y),
        lambda y: np.where(abs(TIMES - 500) < 60, np.nan, y + 3 * wave(12)),
        lambda y: 1e-60 * (y + 1e6),
    ],
)
def test_seasons_gaps_and_outliers_leave_d_alone(spoil):
    for y in (noise(1), fractional(1, 0.3)):
        clean, spoilt = sf.memory(y, []), sf.memory(spoil(y))
        assert spoilt.verdict in (clean.verdict, "unclear")
        assert spoilt.d == pytest.approx(clean.d, abs=0.06)


def test_a_year_is_found_in_two_years_of_dates_and_can_be_given():
    y = pd.Series((10 * wave(365.25) + noise(2))[:730], pd.date_range("2021", periods=730))
    for found in (sf.memory(y), sf.memory(y.to_numpy(), 365.25)):
        assert found.seasons == (365.25,)
        assert abs(found.d) < 0.1


@pytest.mark.parametrize(
    ("season", "params", "order"),
    [
        (sf.Season(12), {"d": 0.1, "D.12": 0.25}, 0.35),
        (sf.Season(12, P=1), {"d": 0, "D.12": 0, "ar.S12.L1": 0.6}, 0),
        (sf.Season(12, R=1), {"d": 0, "D.12": 0}, 1),
    ],
)
def test_d_is_the_whole_order_at_frequency_zero(season, params, order):
    y = sf.Sarfima(seasons=[season]).process(params | {"sigma": 1}).simulate(2400, rng=3)
    assert sf.memory(y, [season]).d == pytest.approx(order, abs=0.1)


def test_the_nile(public_data):
    found = sf.memory(sf.read_series(public_data("other/nile.csv")))
    lower, upper = found.conf_int()
    assert found.verdict == "long" and 0.25 < lower < 0.392629 < upper < 0.5  # the exact estimate
    assert found.hurst_conf_int() == pytest.approx((lower + 0.5, upper + 0.5))
    evidence = found.evidence
    assert evidence.loc["local Whittle", "d"] == pytest.approx(0.409044, abs=1e-6)
    assert evidence.loc["Qu's test", "pvalue"] > 0.05
    assert evidence["delta_bic"].idxmin() == "long memory"
    assert all(name in found.summary() for name in evidence.index)


def test_a_step_is_named_by_its_date():
    y = pd.Series(noise(3) + 6 * (TIMES >= 366), pd.date_range("2020", periods=N))
    assert "a step near 2021-01-01" in sf.memory(y).explanation


def test_a_walk_has_no_hurst_exponent_in_json():
    record = json.loads(json.dumps(sf.memory(noise(4).cumsum(), []).to_dict(), allow_nan=False))
    assert record["hurst"] is None and record["conf_int"][0] < 1 < record["conf_int"][1]


def test_the_picture_shows_the_bandwidths_and_the_candidates():
    y = fractional(2, 0.3)
    by_bandwidth, spectra = sf.plots.memory(sf.memory(y, []))
    counts, orders = by_bandwidth.lines[0].get_data()
    assert orders[40] == pytest.approx(sf.local_whittle(y, int(counts[40])).d, abs=0.02)
    assert {"long memory", "short memory"} <= {line.get_label() for line in spectra.lines}
    assert spectra.get_xscale() == spectra.get_yscale() == "log"


@pytest.mark.parametrize(
    ("y", "seasons", "message"),
    [
        ([], None, "empty"),
        ([1, 0], None, "too short"),
        ([7] * 100, None, "constant"),
        ([np.nan] * 50, None, "only missing"),
        ([*range(20), np.inf], None, "infinite"),
        (TIMES, None, "straight line"),
        (TIMES**2, None, "without any noise"),
        ([3, 1, 4, 1, 5, 9, 2, 6] * 20, None, "without any noise"),
        (np.where(TIMES % 2, np.nan, noise(0)), None, "Resample"),
        (noise(0), "12", "seasons must be periods"),
        (noise(0), [1], "at least 2"),
        (noise(0), [2000], "too short for the period"),
    ],
)
def test_bad_input(y, seasons, message):
    with pytest.raises(sf.SarfimaError, match=message):
        sf.memory(y, seasons)
