"""Saving and loading fits."""

import json
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sarfima as sf
from sarfima.results.fit import solution_of
from zoo import every_process, make

RELEASED = Path(__file__).parents[1] / "data/fit-version-1.json"


def rich_fit():
    """A fit with every optional piece, to a generated series."""
    index = pd.date_range("2021-03-20", periods=90, freq="6h", tz="Europe/Paris", name="time")
    x = pd.DataFrame({'wind, "gusts"': np.cos(np.arange(90.0))}, index)
    model = sf.LimitingAggregate(p=1, r=range(2), seasons=[4], long_memory=True)
    y = np.exp(make(sf.Sarfima(), 0.2, d=0.2).simulate(90, rng=1) + x.iloc[:, 0]).rename("généré")
    y.iloc[7] = np.nan
    return model.fit(y, x, fixed={"ar.L1": 0.1}, seasonal_means={4: 1}, transform="log")


def assert_same(loaded, fit, exog=None):
    assert (loaded.model, loaded.summary()) == (fit.model, fit.summary())
    pd.testing.assert_series_equal(loaded.y, fit.y)
    for result in (lambda f: f.forecast(3, exog), lambda f: f.cov_params(), lambda f: f.modes):
        pd.testing.assert_frame_equal(result(loaded), result(fit), check_exact=True)


@every_process
def test_every_model_comes_back(process, tmp_path):
    fit = process.model.fit(process.simulate(400, rng=1), method="whittle", start=process.params)
    fit.save(tmp_path / "fit.json")
    assert_same(sf.load(tmp_path / "fit.json"), fit)


def test_regressors_gaps_transform_and_zone_come_back(tmp_path):
    (fit := rich_fit()).save(tmp_path / "fit.json")
    assert_same(sf.load(tmp_path / "fit.json"), fit, [0, 1, 2])
    assert [path.name for path in tmp_path.iterdir()] == ["fit.json"]


def test_a_file_of_the_first_version_opens_whole(tmp_path):
    """The file is never rewritten: it stands for what users have stored."""
    fit, stored = sf.load(RELEASED), json.loads(RELEASED.read_text())
    assert fit.params.to_dict() == stored["params"]
    assert fit.apply(fit.y[1:], pd.DataFrame(stored["exog"], fit.y.index)).llf == pytest.approx(
        stored["llf"]
    )
    assert str(fit.forecast(1, [0.0]).index[0]) == "2021-04-11 13:00:00+02:00"
    fit.save(tmp_path / "again.json")
    assert_same(sf.load(tmp_path / "again.json"), fit, [0, 1, 2])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:200], "not whole JSON"),
        (lambda text: "[1]", "not a fit"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "Upgrade"),
        (lambda text: text.replace('"params"', '"other"'), "lacks 'params'"),
        (lambda text: text.replace('"power": 0.0', '"power": null'), "power must be a finite"),
        (lambda text: text.replace("LimitingAggregate", "load"), "'load' is unknown"),
    ],
)
def test_a_damaged_file_is_refused(change, message, tmp_path):
    (tmp_path / "fit.json").write_text(change(RELEASED.read_text()))
    with pytest.raises(sf.FileFormatError, match=message):
        sf.load(tmp_path / "fit.json")


@pytest.mark.filterwarnings("ignore::sarfima.errors.SarfimaWarning")
@pytest.mark.parametrize(
    "fit_to",
    [
        lambda noise: sf.auto(0 * noise),
        lambda noise: sf.auto(noise[:3]),
        lambda noise: sf.Sarfima().fit(noise * 1e90),
        lambda noise: sf.Sarfima().fit(np.exp(30 * noise), transform="log"),
        lambda noise: sf.Sarfima().fit(noise, fixed={"sigma": 1e-9, "const": 1e6}),
        lambda noise: sf.Sarfima(r=1).fit(noise).apply([1, np.nan]),
    ],
)
def test_an_extreme_fit_is_not_taken_for_a_damaged_one(fit_to, tmp_path):
    (fit := fit_to(np.random.default_rng(1).standard_normal(50))).save(tmp_path / "fit.json")
    pd.testing.assert_series_equal(sf.load(tmp_path / "fit.json").params, fit.params)


WRONG = [None, True, 0, -1, 2, 0.5, 10**6, 10**400, 1e-300, 1e308, np.nan, np.inf, "", "x", [], {}]


def places(value, path=()):
    """The path to every part of a record, with only the ends of its lists."""
    keys = value if isinstance(value, dict) else ()
    if isinstance(value, list) and value:
        keys = sorted({0, len(value) - 1})
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))


def damaged(text, rng):
    """With a part replaced or removed, or with a byte changed."""
    if rng.random() < 0.2:
        data = bytearray(text.encode())
        data[rng.randrange(len(data))] = rng.choice(b'09-e."x\xff')
        return bytes(data)
    parent = record = json.loads(text)
    *path, key = rng.choice(list(places(record)))
    for step in path:
        parent = parent[step]
    if rng.random() < 0.1:
        del parent[key]
    else:
        parent[key] = rng.choice(WRONG)
    return json.dumps(record).encode()


@pytest.mark.filterwarnings("ignore::sarfima.errors.SarfimaWarning")
@pytest.mark.parametrize("count", [80, pytest.param(800, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["fit-version-1.json", "combination-version-2.json"])
def test_any_damage_gives_a_refusal_or_a_sound_fit(name, count, tmp_path):
    text, path = RELEASED.with_name(name).read_text(), tmp_path / name
    rng, sound = random.Random(1), 0
    for _ in range(count):
        path.write_bytes(damaged(text, rng))
        try:
            loaded = sf.load(path)
        except sf.FileFormatError:
            continue
        data = solution_of(getattr(loaded, "fits", [loaded])[0]).data
        future = data.design.coding.table(np.zeros((len(data.exog), 2)), pd.RangeIndex(2))
        forecast = loaded.forecast(2, future if loaded.regressors else None)
        assert loaded.summary() and forecast.index.is_unique
        assert not forecast.isna().any(axis=None) and (forecast["lower"] <= forecast["upper"]).all()
        sound += 1
    assert 0 < sound < count / 2


@pytest.mark.parametrize(
    "options",
    [
        {
            "freq": pd.offsets.CustomBusinessDay(
                weekmask="Sun Mon Tue", holidays=["2020-01-20", "2020-06-01"]
            )
        },
        {"freq": "h", "tz": "dateutil/Europe/Berlin"},
        {"freq": "h", "tz": "-06:00"},
    ],
    ids=["holidays", "dateutil", "offset"],
)
def test_calendars_and_zones_come_back(options, tmp_path):
    index = pd.date_range("2020", periods=70, **options)
    sf.Sarfima().fit(pd.Series(np.random.default_rng(1).standard_normal(60), index[:60])).save(
        tmp_path / "fit.json"
    )
    assert list(sf.load(tmp_path / "fit.json").forecast(10).index) == list(index[60:])
