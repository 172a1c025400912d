import gzip
import io
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import sarfima as sf
from generated_log import EMPTY_HOURS, REAL_LINES, write_log
from sarfima.cli import main


def entry(stamp, zone="-0600"):
    return f'host - - [{stamp} {zone}] "GET /page HTTP/1.0" 200 1\n'


def count(text, every="1h", **window):
    return sf.count_events(io.StringIO(text), every, **window)


THREE = "".join(entry(f"01/Jun/1995:{clock}") for clock in ("00:00:00", "00:59:59", "02:00:00"))


def test_the_sample_agrees_with_the_published_hours(public_data):
    counts = sf.count_events(public_data("saskatchewan/access_log_first3000.txt"), "1h")
    hours = pd.read_csv(public_data("saskatchewan/Saskhttp.csv"), index_col=0, parse_dates=True)
    assert counts[:14].to_dict() == hours["view"][:14].to_dict()
    assert counts.sum() == 3000
    assert counts.attrs == {"lines": 3000, "unreadable_lines": 0, "utc_offset": "-06:00"}


def test_a_log_of_the_real_size_is_streamed(tmp_path):
    truth = write_log(tmp_path / "log.gz")
    count(THREE)  # compile first
    tracemalloc.start()
    with pytest.warns(sf.DataWarning, match="2 of 2,408,625 lines"):
        counts = sf.count_events(tmp_path / "log.gz")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    pd.testing.assert_series_equal(counts, truth)
    assert counts.sum() == REAL_LINES - 2
    assert not counts[counts.index.floor("h").isin(EMPTY_HOURS)].any()
    assert peak < 15e6  # of 233 MB


@pytest.mark.parametrize(
    "data",
    [
        THREE.encode("utf-8-sig"),
        THREE.encode("utf-16"),
        THREE.encode("utf-16-be"),
        THREE.replace("\n", "\r\n").encode(),
        THREE.replace("\n", "\r").encode(),
        THREE.replace("\n", "\n \n").strip().encode(),
        THREE.replace("host - -", "[::1] - ren\xe9e b").encode("latin-1"),
        THREE.replace(" 200 1", ' 200 1 "-" "Agent [en]"').upper().encode(),
        "".join(reversed(THREE.splitlines(keepends=True))).encode(),
        gzip.compress(THREE[:70].encode()) + gzip.compress(THREE[70:].encode()),
    ],
    ids=lambda data: None,
)
def test_logs_as_they_are_saved(data):
    assert sf.count_events(io.BytesIO(data), "1h").tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    "line",
    [
        *map(entry, ["31/Jun/1995:00:00:00", "29/Feb/1900:00:00:00", "01/Jux/1995:00:00:00"]),
        *map(entry, ["01/Jun/1995:24:00:00", "00/Jun/1995:00:00:00", "01/Jun/0000:00:00:00"]),
        entry("01/Jun/1995:00:00:00", "-9900"),
        "a - - [11/O" + entry("01/Jun/1995:00:00:00"),
        "host - - [01/Jun/1995:00:00:00 -0600",
    ],
)
def test_unreadable_lines_are_reported(line):
    with pytest.warns(sf.DataWarning, match="1 of 4 lines.*line 4"):
        counts = count(THREE + line)
    assert counts.tolist() == [2, 0, 1]
    assert counts.attrs["unreadable_lines"] == 1


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.datetimes())
def test_every_date_is_read_as_python_reads_it(time):
    time = time.replace(microsecond=0)
    counts = count(entry(f"{time:%d/%b}/{time.year:04}:{time:%H:%M:%S}"), "1s")
    assert counts.index.tolist() == [time]


@pytest.mark.parametrize(
    ("every", "rule"),
    [("7min", "7min"), ("1 day", "D"), ("2weeks", "2W-MON"), ("1month", "MS"), ("quarter", "QS")],
)
def test_intervals_agree_with_pandas(every, rule):
    seconds = np.random.default_rng(1).integers(200 * 86_400, size=3000)
    times = pd.Timestamp("2023-11-15 09:00") + pd.to_timedelta(seconds, "s")
    counts = count("".join(map(entry, times.strftime("%d/%b/%Y:%H:%M:%S"))), every)
    expected = pd.Series(1, times).resample(rule, closed="left", label="left").sum()
    assert counts.to_dict() == expected.to_dict()


def test_intervals_stay_equal_when_the_clocks_go_back():
    log = entry("29/Oct/1995:01:30:00", "-0500") + entry("29/Oct/1995:01:30:00", "-0600")
    with pytest.warns(sf.DataWarning, match="UTC-05:00"):
        assert count(log).tolist() == [1, 1]


def test_a_stray_date_is_refused_until_the_span_is_given():
    log = THREE + entry("01/Jan/1970:00:00:00")
    with pytest.raises(sf.DataError, match=r"1970-01-01.*before: 1, after: 3.*--start"):
        count(log)
    with pytest.raises(sf.DataError, match="limit of 20,000,000"):
        count(THREE + entry("01/Jan/9999:00:00:00"), "1s")
    with pytest.warns(sf.DataWarning, match="stray"):
        count(THREE + entry("01/Jan/1995:00:00:00"))
    assert count(log, start="1995-05-31T23:00", end="1995-06-01T02:00").tolist() == [0, 2, 0]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"", {}, "empty"),
        (b"date,value\n2024-01-01,5\n", {}, "Common Log Format"),
        (gzip.compress(THREE.encode())[:-12], {}, "cut off"),
        (b"x" * (17 << 20), {}, "line is longer"),
        (THREE.encode(), {"every": "30m"}, "30min"),
        (THREE.encode(), {"every": "0s"}, "30min"),
        (THREE.encode(), {"every": "5ms"}, "30min"),
        (THREE.encode(), {"start": "01/02/1995"}, "1995-06-01"),
        (THREE.encode(), {"start": "1996-01-01"}, "none of the 3"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused(data, options, message):
    with pytest.raises(sf.SarfimaError, match=message):
        sf.count_events(io.BytesIO(data), **options)


@pytest.mark.parametrize(
    "layout",
    [
        '[%d/%b/%Y:%H:%M:%S -0600] "GET / HTTP/1.0" 200 5',
        "%Y-%m-%d %H:%M:%S,123 INFO worker started",
        "%Y-%m-%dT%H:%M:%S.123456Z GET /a 200",
        "[%Y-%m-%d %H:%M:%S +0100] error: no such page",
        "%Y/%m/%d %H:%M:%S [error] 12#0: upstream timed out",
        "[%a %b %d %H:%M:%S %Y] [notice] resuming",
        "%d.%m.%Y %H:%M:%S user logged in",
    ],
)
def test_lines_may_start_with_the_time(layout):
    times = pd.to_datetime(["1995-06-01 00:00:59", "1995-06-01 00:29:59", "1995-06-01 01:00:00"])
    text = "\n".join(times.strftime(layout))
    counts = sf.count_events(io.StringIO(text))
    assert counts.tolist() == [2, 0, 1] and counts.index[0] == pd.Timestamp("1995-06-01")
    result = CliRunner().invoke(main, ["aggregate", "-"], text)
    assert [line[-1] for line in result.stdout.splitlines()[1:]] == ["2", "0", "1"]
    with pytest.warns(sf.DataWarning, match="1 of 4 lines.*line 4"):
        sf.count_events(io.StringIO(text + "\nTraceback (most recent call last):\n"))
