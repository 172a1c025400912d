"""Real files as their publishers write them, against results that were worked out apart."""

import json

import numpy as np
import pandas as pd
import pytest

import sarfima as sf

FILES = [
    *("co2_mm_mlo.txt", "cpc_nao.txt", "entsoe_load.csv", "ff_factors.csv", "fred_dgs10.csv"),
    *("gistemp.csv", "grdc_daily.txt", "hadcet_monthly.dat", "long_electricity.csv"),
    *("m1_yearly.tsf", "metoffice_heathrow.txt", "oni.txt", "ons_cpi.csv", "silso_daily.csv"),
    *("tucson.crn", "tucson.rwl", "usgs_daily.rdb", "worldbank_pop.csv"),
]
MORE = [
    *("cdc_ilinet.csv", "dwd_daily.zip", "ghcn_daily.dly", "ngl_gnss.tenv3"),
    *("psmsl_marseille.rlrdata", "statcan_cpi.csv"),
]
MORE_SLOWLY = [
    *("berkeley_antarctica.txt", "berkeley_global.txt", "binance_klines.csv", "bom_rainfall.csv"),
    *("bundesbank_usd.csv", "campbell_toa5.dat", "dwd_monthly.txt", "ecb_eurofxref.csv"),
    *("eurostat_nights.tsv", "google_trends.csv", "google_trends_fr.csv", "knmi_daily.txt"),
    *("knmi_hourly.txt", "nasa_power.csv", "ndbc_historical.txt", "ndbc_realtime.txt"),
    *("oecd_dp_live.csv", "psl_nino34.data", "stooq_wig20.csv", "yfinance_multi.csv"),
]


@pytest.fixture
def read(public_data):
    return lambda file, *given, **more: sf.read_series(
        public_data(f"publishers/{file}"), *given, **more
    )


@pytest.mark.parametrize("file", FILES)
def test_each_file_gives_its_series(public_data, read, file):
    expected = json.loads(public_data("publishers/expected.json").read_text())[file]
    if file in ("ff_factors.csv", "ons_cpi.csv"):
        with pytest.warns(sf.DataWarning, match="--table"):
            y = read(file, **expected["options"])
    else:
        y = read(file, **expected["options"])
    check(y, expected)


def check(y, expected):
    y = y[y.first_valid_index() : y.last_valid_index()]
    assert (len(y), y.isna().sum()) == (expected["n"], expected["missing"])
    for at, (time, value) in ((0, expected["first"]), (-1, expected["last"])):
        assert (y.index[at], y.iloc[at]) == (pd.Timestamp(time), value)
    assert y.sum() == pytest.approx(expected["sum"], abs=1e-4)
    assert y.index.freq is not None


def test_other_tables_agree_with_the_first(read):
    months = read("ff_factors.csv", "RF", table=1, start="1927", end="2017")
    years = read("ff_factors.csv", "RF", table="annual")
    compounded = 100 * ((1 + months.to_numpy().reshape(-1, 12) / 100).prod(axis=1) - 1)
    np.testing.assert_allclose(years, compounded, atol=0.05)
    months, quarters = (read("ons_cpi.csv", table=t, end="2026") for t in ("monthly", "quarterly"))
    np.testing.assert_allclose(quarters, months.to_numpy().reshape(-1, 3).mean(axis=1), atol=0.1)


def test_a_summary_column_can_be_asked_for(read):
    years = read("hadcet_monthly.dat", "YEAR", end=2017)
    months = read("hadcet_monthly.dat", end="2017")
    assert years.index[0] == 1659
    np.testing.assert_allclose(years, months.to_numpy().reshape(-1, 12).mean(axis=1), atol=0.11)


def test_the_hints_are_right(read):
    with pytest.raises(sf.FileFormatError, match="'monthly average'") as refusal:
        read("co2_mm_mlo.txt")
    assert "wrapped" not in str(refusal.value)
    for name in ("monthly average", "average"):
        assert read("co2_mm_mlo.txt", name).iloc[0] == 315.7
    assert read("cpc_nao.txt", wrapped=True).max() < 5
    with pytest.warns(sf.DataWarning, match="never negative.*--missing -1"):
        assert read("silso_daily.csv", "5").min() == -1
    with pytest.raises(sf.FileFormatError, match=r"4 series.*'BE'.*--series"):
        read("long_electricity.csv")


@pytest.mark.filterwarnings("ignore:the file holds 2 tables")
@pytest.mark.parametrize(
    ("file", "more"),
    [
        *((file, {}) for file in MORE),
        *(pytest.param(file, {}, marks=pytest.mark.slow) for file in MORE_SLOWLY),
        ("ngl_gnss.tenv3", {"time": "__MJD"}),
        ("ngl_gnss.tenv3", {"time": "yyyy.yyyy", "time_unit": "year"}),
    ],
)
def test_each_further_file_gives_its_series(public_data, file, more):
    expected = json.loads(public_data("more-publishers/expected.json").read_text())[file]
    path = public_data(f"more-publishers/{file}")
    y = sf.read_series(path, **expected["options"], **more)
    check(y.set_axis(pd.DatetimeIndex(y.index.tz_localize(None), y.index.freq)), expected)


def test_a_buoy_s_mark_is_pointed_out(public_data):
    with pytest.warns(sf.DataWarning, match=r"holds 99 \(3,720 of"):
        sf.read_series(public_data("more-publishers/ndbc_historical.txt"), "WVHT")


@pytest.mark.parametrize(("file", "count"), [("eurostat_nights.tsv", 182), ("statcan_cpi.csv", 15)])
def test_flags_and_units_stop_no_series(public_data, file, count):
    assert sf.read_many(public_data(f"more-publishers/{file}"))["unique_id"].nunique() == count
