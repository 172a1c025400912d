"""One series gives one answer, whatever kind of index holds its times."""

import datetime
import decimal
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import sarfima as sf
from references import binomial_filter
from sarfima.series.values import observe

SIZE = 96
NOISE = np.random.default_rng(1).standard_normal(SIZE)
STEPS = np.arange(SIZE)
KEPT = np.delete(STEPS, [7, 30, 31, 32, 60])
MARKED = np.where(np.isin(STEPS, KEPT), NOISE, np.nan)

HOURS = pd.date_range("2024-03-29", periods=SIZE, freq="h")
BERLIN = pd.date_range("2024-03-29", periods=SIZE, freq="h", tz="Europe/Berlin")
DAYS = pd.date_range("2024-02-01", periods=SIZE)
MONTHS = pd.period_range("2001-01", periods=SIZE, freq="M")
DURATIONS = pd.to_timedelta(15 * STEPS, unit="min")


def arrow(labels, kind=None):
    return pd.Index(pd.arrays.ArrowExtensionArray(pa.array(labels, kind)))


def objects(labels):
    return pd.Index(list(labels), dtype=object)


def monthly(day, months=MONTHS):
    return pd.DatetimeIndex(
        [datetime.datetime(m.year, m.month, min(day, m.days_in_month)) for m in months]
    )


def local(times, zone, first=True):
    return times.tz_localize(zone, np.full(times.size, first), "shift_forward")


def daily(start, zone, first=True):
    return local(pd.date_range(start, periods=SIZE), zone, first)


TIMES = {
    "hours": HOURS,
    "zoned": BERLIN,
    "periods": MONTHS,
    "durations": DURATIONS,
    "arrow": arrow(HOURS, pa.timestamp("us")),
    "arrow zoned": arrow(BERLIN),
    "arrow date32": arrow(DAYS.date, pa.date32()),
    "arrow date64": arrow(DAYS.date, pa.date64()),
    "arrow durations": arrow(DURATIONS),
    "arrow dictionary": arrow(pa.array(HOURS).dictionary_encode()),
    "arrow text": arrow(list(DAYS.strftime("%Y-%m-%d"))),
    "polars": pd.Index(pl.Series(BERLIN).to_pandas(use_pyarrow_extension_array=True)),
    "date objects": objects(DAYS.date),
    "numpy objects": objects(HOURS.to_numpy()),
    "period objects": objects(MONTHS),
    "duration objects": objects(DURATIONS.to_pytimedelta()),
    "offset objects": objects(datetime.datetime.fromisoformat(t.isoformat()) for t in BERLIN),
    "categorical dates": pd.CategoricalIndex(HOURS, categories=HOURS[::-1]),
    "categorical periods": pd.CategoricalIndex(MONTHS),
    "text": DAYS.strftime("%Y-%m-%d"),
    "text months": MONTHS.astype(str),
    "text offsets": pd.Index([t.isoformat() for t in BERLIN]),
    "text offsets, days": pd.Index([t.isoformat() for t in DAYS.tz_localize("Europe/Berlin")]),
    "the 29th": monthly(29),
    "the 30th": monthly(30),
    "the 30th, zoned": local(monthly(30) + pd.Timedelta(hours=2.5), "Europe/Berlin"),
    "no midnight": daily("2024-07-01", "America/Santiago"),
    "no first midnight": daily("2024-09-08", "America/Santiago"),
    "no last midnight": daily("2024-06-05", "America/Santiago"),
    "first of two midnights": daily("2024-10-01", "America/Havana"),
    "second of two midnights": daily("2024-10-01", "America/Havana", first=False),
    "working days": local(pd.bdate_range("2024-03-01", periods=SIZE), "Africa/Cairo"),
}
WHOLE = {
    "years": pd.Index(1900 + STEPS),
    "fives": pd.Index(5 * STEPS, name="t"),
    "unsigned": pd.Index(STEPS, dtype=np.uint8),
    "nullable": pd.Index(STEPS, dtype="Int32"),
    "arrow integers": arrow(STEPS),
    "integer objects": objects(STEPS.tolist()),
    "categorical integers": pd.CategoricalIndex(STEPS),
    "whole floats": pd.Index(2.0 * STEPS),
}
FRACTIONS = {
    "tenths": pd.Index(0.1 * STEPS),
    "summed": pd.Index(np.cumsum(np.full(SIZE, 0.37))),
    "single precision": pd.Index((1990 + STEPS / 12).astype(np.float32)),
    "rounded": pd.Index((1990 + STEPS / 12).round(2)),
    "six digits": pd.Index([float(f"{t:g}") for t in 50 * STEPS / 3]),
    "true months": pd.Index(MONTHS.year + (monthly(15).day_of_year / 365.25)),
    "arrow floats": arrow(STEPS / 3),
    "nullable floats": pd.Index(STEPS / 4, dtype="Float64"),
    "decimals": objects(decimal.Decimal(k) / 10 for k in range(SIZE)),
}
# These end before the forecast can know of a change of offset, or which midnight the series takes.
UNFORESEEN = ("text offsets, days", "second of two midnights")


def each(kinds):
    return pytest.mark.parametrize("index", kinds.values(), ids=kinds)


every_kind = each(TIMES | WHOLE | FRACTIONS)


def fit(y, exog=None):
    return sf.Sarfima().fit(y, exog, fixed={"d": 0.3}, trend="ct")


@every_kind
def test_skipped_labels_are_missing_values(index):
    y = pd.Series(NOISE, index)
    np.testing.assert_array_equal(observe(y).values, NOISE)
    gappy = observe(y.iloc[KEPT])
    np.testing.assert_array_equal(gappy.values, MARKED)
    np.testing.assert_array_equal(observe(gappy.series()).values, MARKED)


@every_kind
def test_labels_out_of_order_or_repeated_are_refused(index):
    y = pd.Series(NOISE, index)
    with pytest.raises(sf.DataError, match="not in order"):
        observe(y.iloc[::-1])
    with pytest.raises(sf.DataError, match="occurs twice"):
        observe(y.iloc[np.r_[0, STEPS]])


@every_kind
def test_fits_regressors_and_saved_fits_agree_with_plain_arrays(index, tmp_path):
    x = np.sin(STEPS)
    y, exog = pd.Series(NOISE, index).iloc[KEPT], pd.Series(x, index).iloc[::-1]
    found, expected = fit(y, exog), fit(MARKED, x)
    np.testing.assert_allclose(found.params, expected.params)
    later = found.apply(y.iloc[50:], exog).forecast(2, [1, 2])
    numbered = expected.apply(pd.Series(MARKED).iloc[KEPT[50] :], x[KEPT[50] :])
    np.testing.assert_allclose(later, numbered.forecast(2, [1, 2]))
    found.save(tmp_path / "fit.json")
    loaded = sf.load(tmp_path / "fit.json").forecast(2, [1, 2])
    assert list(loaded.index) == list(found.forecast(2, [1, 2]).index)


@each({name: index for name, index in (TIMES | WHOLE).items() if name not in UNFORESEEN})
def test_a_forecast_has_the_times_that_follow(index):
    y = pd.Series(NOISE, index)
    times = observe(y).index
    for end in (20, 70):
        ahead = fit(y.iloc[:end]).forecast(SIZE - end).index
        assert list(ahead) == list(times[end:])


@pytest.mark.parametrize(
    "labels",
    [
        np.random.default_rng(2).uniform(0.5, 1.5, SIZE).cumsum(),
        np.random.default_rng(2).uniform(0.5, 1.5, SIZE).cumsum().round(2),
        STEPS + np.random.default_rng(3).normal(0, 0.02, SIZE),
        1990 + (STEPS + np.random.default_rng(3).normal(0, 0.1, SIZE)) / 12,
        np.random.default_rng(2).integers(1, 6, SIZE).cumsum() / 10,
        np.geomspace(1, 2, SIZE),
        np.r_[0.08 * np.arange(48), 3.85 + 0.09 * np.arange(48)].round(2),
        np.r_[STEPS[:-1] / 2, np.inf],
        arrow(pd.to_datetime(STEPS**3, unit="s")),
        pd.to_datetime(STEPS**3, unit="s").astype(str),
        pd.PeriodIndex.from_ordinals(2 * STEPS + (STEPS > 9), freq="2M"),
    ],
)
def test_uneven_labels_are_refused_with_the_remedy(labels):
    for use in (sf.gph, lambda y: sf.fracdiff(y, 0.4)):
        with pytest.raises(sf.DataError, match=r"not evenly spaced.*to_numpy"):
            use(pd.Series(NOISE, labels))


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index([*STEPS[1:], None], dtype="Int64"),
        arrow([None, *HOURS[1:]]),
        pd.CategoricalIndex([*HOURS[1:], None]),
        objects([*DAYS.date[1:], None]),
        [*DAYS.astype(str)[1:], None],
    ],
)
def test_a_missing_label_is_refused(labels):
    with pytest.raises(sf.DataError, match="missing time"):
        observe(pd.Series(NOISE, labels))


@pytest.mark.parametrize(
    "labels",
    [
        [f"plot {k}" for k in STEPS[::-1]],
        [f"{k**2:05}" for k in STEPS],
        pd.CategoricalIndex(["May", "June"] * 48),
        DAYS.strftime("%b-%d"),
        [f"Week {k % 52 + 1}" for k in STEPS],
        pd.MultiIndex.from_product([["a", "b"], range(48)]),
        np.random.default_rng(4).permutation(SIZE),
        STEPS[::-1],
    ],
)
def test_names_and_sorted_row_numbers_go_by_position(labels):
    y = pd.Series(NOISE, labels)
    found = observe(y).series()
    pd.testing.assert_series_equal(found, y)


def test_other_numbers_out_of_order_go_by_position_with_a_warning():
    with pytest.warns(sf.DataWarning, match="do not rise"):
        np.testing.assert_array_equal(observe(pd.Series(NOISE, STEPS % 48)).values, NOISE)


@pytest.mark.parametrize(
    "labels",
    [
        DAYS.strftime("%d/%m/%Y"),
        DAYS.strftime("%m/%d/%Y"),
        MONTHS.strftime("%B %Y"),
        pd.date_range("1968-12-01", periods=SIZE).strftime("%m/%d/%y"),
        pd.period_range("2000", periods=SIZE, freq="Q").astype(str),
        pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month]),
        pd.MultiIndex.from_product([["a"], DAYS]),
        pd.date_range("2020-01-01 23:00", periods=SIZE, freq="min").time,
        pd.interval_range(DAYS[0], periods=SIZE),
        pd.date_range("2020-01-06", periods=SIZE, freq="W-MON").strftime("%G-W%V"),
        pd.MultiIndex.from_product([[2020, 2021], range(1, 53)])[:SIZE],
        [f"Q{k % 4 + 1} {2000 + k // 4}" for k in STEPS],
        MONTHS.strftime("%Y%m"),
        MONTHS.strftime("%b-%y"),
        [f"{k} day{'s' * int(k != 1)}" for k in STEPS],
        [f"Week {k}" for k in STEPS],
        DURATIONS.astype(str),
        pd.date_range("2020-01-01 23:00", periods=SIZE, freq="min").strftime("%H:%M"),
    ],
)
def test_labels_that_suggest_times_go_by_position_only_if_that_is_right(labels):
    y = pd.Series(NOISE, labels)
    pd.testing.assert_series_equal(observe(y).series(), y)
    for wrong in (y.iloc[KEPT], y.iloc[::-1]):
        with pytest.raises(sf.DataError, match="look like times"):
            observe(wrong)


def test_every_entry_point_sees_the_gaps():
    y = pd.Series(NOISE, TIMES["arrow"]).iloc[KEPT]
    assert sf.local_whittle(y).d == sf.local_whittle(MARKED).d
    assert sf.memory(y, []).d == sf.memory(MARKED, []).d
    model = sf.Sarfima()
    with pytest.raises(sf.DataError, match="5 missing values"):
        model.fit_many(y.to_frame().T, method="whittle")
    tests = (sf.backtest(own, 2, [59], model=model).forecasts for own in (y, MARKED))
    np.testing.assert_array_equal(*tests)


def test_fracdiff_takes_trading_days_as_they_come():
    prices = pd.Series(NOISE, pd.bdate_range("2024-01-02", periods=SIZE)).iloc[KEPT]
    with pytest.warns(sf.DataWarning, match="skips 5 of its steps"):
        found = sf.fracdiff(prices, 0.4)
    np.testing.assert_allclose(found, binomial_filter(prices.to_numpy(), 0.4, 1), atol=1e-12)
    assert found.index.equals(prices.index)
    with pytest.raises(sf.DataError, match="5 missing values"):
        sf.fracdiff(MARKED, 0.4)


def test_regressors_for_other_times_are_refused():
    y, x = pd.Series(NOISE, DAYS), pd.Series(np.sin(STEPS), DAYS)
    with pytest.raises(sf.DataError, match="two rows"):
        fit(y, x.iloc[np.r_[0, STEPS[:-1]]])
    with pytest.raises(sf.DataError, match="time zone"):
        fit(y, x.tz_localize("UTC"))
    for series, kind in [(y, TIMES["arrow date32"]), (y, TIMES["text"]), (y.to_period(), DAYS)]:
        earlier, future = fit(series.iloc[:90], x), x.set_axis(kind)
        expected = earlier.forecast(3, x.to_numpy()[90:93])
        pd.testing.assert_frame_equal(earlier.forecast(3, future.iloc[::-1]), expected)
        with pytest.raises(sf.DataError, match="It lacks 2024-05-01"):
            earlier.forecast(3, future.iloc[:3])


def test_a_zone_without_a_midnight_changes_no_forecast():
    days = pd.date_range("2024-06-01", periods=130)
    weekly = 10 + np.resize(NOISE, 130) + 3 * (days.day_of_week == 2)
    for kept in (days.day_of_week < 7, days.day_of_week != 0):
        for end in (SIZE, 130):
            plain = pd.Series(weekly, days)[kept][: days[end - 1]]
            zoned = plain.set_axis(local(plain.index, "America/Santiago"))
            fits = [
                sf.auto(y, transform=None, outliers=False, memory=False) for y in (plain, zoned)
            ]
            for every in (None, "1week"):
                with warnings.catch_warnings(action="ignore", category=sf.DataWarning):
                    expected, found = (own.forecast(20, every=every) for own in fits)
                np.testing.assert_allclose(found["mean"], expected["mean"])
                assert list(found.index) == list(local(expected.index, "America/Santiago"))


@pytest.mark.parametrize(
    "kind",
    ["text offsets", "offset objects", "arrow zoned", "arrow dictionary", "duration objects"],
)
def test_many_series_read_their_times_alike(kind):
    options = {"seasons": [], "transform": None, "outliers": False, "memory": False}
    y = pd.Series(NOISE, TIMES[kind]).iloc[KEPT]
    table = y.rename("y").rename_axis("ds").reset_index().assign(unique_id="a").iloc[::-1]
    found = sf.forecast_many(table, 2, workers=1, **options).forecasts
    np.testing.assert_allclose(found["mean"], sf.combine(MARKED, **options).forecast(2)["mean"])
    assert list(found["ds"]) == list(fit(y).forecast(2).index)


@pytest.mark.parametrize(
    "times", [np.round(2000 + STEPS / 12, 2), DURATIONS], ids=["years", "spans"]
)
def test_many_series_match_their_future_by_time(times):
    options = {"seasons": [], "transform": None, "outliers": False, "memory": False}
    x = np.random.default_rng(2).standard_normal(SIZE)
    table = pd.DataFrame({"unique_id": "a", "ds": times, "y": 3 * x + NOISE, "x": x})
    past, future = table.iloc[KEPT[:-6]], pd.DataFrame({"x": x}, times).iloc[:79:-1]
    found = sf.forecast_many(past, 3, future=future, workers=1, **options).forecasts
    expected = sf.combine((3 * x + MARKED)[:-6], exog=x[:-6], **options).forecast(3, x[-6:-3])
    np.testing.assert_allclose(found["mean"], expected["mean"], rtol=1e-5)
    short = sf.forecast_many(past, 3, future=future.drop(times[-5]), workers=1, **options)
    assert "no future value" in short.failures["a"]


def test_uneven_fractions_fail_their_own_series():
    times = np.cumsum(np.random.default_rng(3).uniform(0.5, 2, SIZE))
    long = pd.DataFrame({"unique_id": "a", "y": NOISE}, times)
    for table in (long, long.rename_axis("ds"), pd.DataFrame({"a": NOISE}, times)):
        assert "not evenly spaced" in sf.forecast_many(table, 1, workers=1).failures["a"]
