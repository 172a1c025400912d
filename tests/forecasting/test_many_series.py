"""Tables of many generated series, against `combine` on each series alone."""

import copy
import io
import multiprocessing
import operator
import os
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from decimal import Decimal
from functools import partial
from uuid import UUID

import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import sarfima as sf
from sarfima.forecasting.many_runs import run_each

QUICK = {"seasons": [], "outliers": False, "transform": None}
DAYS = pd.date_range("2024-01-01", periods=33, unit="us")


def panel(count=3, times=DAYS[:30]):
    """Series k starts k steps late."""
    rng = np.random.default_rng(1)
    parts = [
        pd.DataFrame({"unique_id": f"s{k}", "ds": times, "y": rng.normal(20 + k, 1, len(times))})
        for k in range(count)
    ]
    return pd.concat([part[k % 5 :] for k, part in enumerate(parts)], ignore_index=True)


@pytest.fixture(scope="module")
def expected():
    alone = {
        name: sf.combine(rows.set_index("ds")["y"], **QUICK).forecast(3)
        for name, rows in panel().groupby("unique_id")
    }
    return pd.concat(alone, names=["unique_id", "ds"]).reset_index()


def same(found, expected):
    pd.testing.assert_frame_equal(found, expected, check_exact=True, check_dtype=False)


def same_across_processes(found, expected):
    """Processes that compile at the same time can get kernels that differ in the last bits.

    The members' rough searches may then move a forecast by a small share of its error, which is 1.
    """
    pd.testing.assert_frame_equal(found, expected, atol=0.05, check_dtype=False)


def test_long_rows_in_any_order(expected):
    shuffled = panel().sample(frac=1, random_state=2).sort_values("unique_id")
    many = sf.forecast_many(shuffled, 3, **QUICK)
    same(many.forecasts, expected)
    assert many.failures == {}


def test_a_wide_frame(expected):
    wide = panel().pivot(index="ds", columns="unique_id", values="y")
    for frame in (wide, wide.reset_index(), wide.T):
        same(sf.forecast_many(frame, 3, **QUICK).forecasts, expected)


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.Table.from_pandas])
def test_the_answer_is_of_the_kind_given(expected, convert):
    names = {"unique_id": "shop", "ds": "day", "y": "sold"}
    given = convert(panel().rename(columns=names))
    many = sf.forecast_many(given, 3, id_col="shop", time_col="day", target_col="sold", **QUICK)
    assert type(many.forecasts) is type(given)
    same(many.forecasts.to_pandas(), expected.rename(columns=names))
    long = sf.read_many(given, id_col="shop", time_col="day", target_col="sold")
    assert type(long) is type(given)
    same(long.to_pandas(), panel())


@pytest.mark.parametrize(
    "times",
    [
        pl.Series(DAYS).dt.date(),
        pl.Series(DAYS).dt.replace_time_zone("Asia/Tokyo").dt.cast_time_unit("ms"),
        pl.Series(range(5, 38), dtype=pl.Int32),
    ],
)
def test_ids_and_times_keep_their_types(times):
    given = pl.DataFrame({"unique_id": 7, "ds": times[:30], "y": panel(1)["y"].to_numpy()})
    found = sf.forecast_many(given, 3, **QUICK).forecasts
    assert found["ds"].equals(times[30:], check_dtypes=True)
    assert found.schema["unique_id"] == given.schema["unique_id"]


def tiny(ids, times=range(8), **others):
    """Two series too short to take any time, and a third with no values, as an Arrow table."""
    values = np.r_[np.random.default_rng(1).normal(size=16), [np.nan] * 8]
    columns = {
        "unique_id": ids.take(np.arange(24) // 8),
        "ds": pa.concat_arrays([pa.array(times)] * 3),
    }
    return pa.table(columns | {"y": values} | others)


@pytest.mark.parametrize("convert", [pa.table, pl.from_arrow, lambda t: pl.from_arrow(t).lazy()])
@pytest.mark.parametrize(
    "ids",
    [
        pa.array([UUID(int=k) for k in (7, 5, 6)]),
        pa.array([7, 5, 6]).dictionary_encode(),
        pa.array([Decimal(10**30 + k) for k in (7, 5, 6)]),
        pa.array(map(Decimal, ["1.10", "0.30", "2.20"])),
        pa.array([b"a\0", b"a", b"\xff"]),
    ],
    ids=lambda ids: str(ids.type),
)
def test_ids_come_back_unchanged_beside_a_column_of_records(ids, convert):
    def ids_of(frame):
        return nw.from_native(frame).lazy().collect()["unique_id"].to_arrow()

    given = convert(tiny(ids, about=[{"row": k} for k in range(24)]))
    many = sf.forecast_many(given, 1)
    assert type(many.forecasts) is type(given)
    assert ids_of(many.forecasts).equals(ids_of(given).take([0, 8]))
    assert list(many.failures) == [ids_of(given)[16].as_py()]
    assert ids_of(sf.read_many(given, exog=[])).equals(ids_of(given))


def test_times_that_outgrow_their_type_get_a_wider_one():
    given = tiny(pa.array([1, 2, 3]), np.arange(120, 128, dtype=np.int8))
    assert sf.forecast_many(given, 1).forecasts["ds"].to_pylist() == [128, 128]


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (tiny(pa.array([[1], [2], [3]])), {}, "ids.*cannot be grouped"),
        (tiny(pa.array([{"a": 1}] * 3)).to_pandas(), {}, "ids.*cannot be grouped"),
        (tiny(pa.array([1, 2, 3]), x=[[1]] * 24), {"exog": ["x"]}, "'x' holds lists"),
        (tiny(pa.array([1, 2, 3], pa.timestamp("s", "No/Where"))), {}, "cannot be converted"),
    ],
)
def test_a_type_that_cannot_be_used_is_refused_before_any_fit(given, options, message):
    with pytest.raises(sf.DataError, match=message):
        sf.forecast_many(given, 1, progress=pytest.fail, **options)


@pytest.mark.parametrize(
    ("size", "period"),
    [(15, 12), (9, 4), (60, 29.5)],
    ids=["under two cycles", "too few values", "no sign of it"],
)
def test_a_given_period_that_is_left_out_is_among_the_warnings(size, period):
    noise = pd.Series(np.random.default_rng(1).normal(size=60))
    wave = 9 * np.sin(2 * np.pi * np.arange(60) / period)
    wide = pd.DataFrame({"kept": noise + wave, "dropped": noise[:size]})
    many = sf.forecast_many(wide, 1, **QUICK | {"seasons": period})
    assert list(many.warnings) == ["dropped"]
    assert f"period {period} (given) is left out" in many.warnings["dropped"][0]


@pytest.mark.slow
def test_narwhals_is_loaded_late_and_only_once():
    script = """
import sys, sarfima as sf
sf.forecast_many
assert "narwhals" not in sys.modules
from narwhals.exceptions import ColumnNotFoundError
import narwhals, pandas, pytest
with pytest.raises(ColumnNotFoundError):
    narwhals.from_native(pandas.DataFrame({"a": [1]})).drop("b")
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_one_bad_series_stops_no_other(expected):
    bad = {
        "empty": (DAYS[:9], np.nan),
        "infinite": (DAYS[:3], [1, np.inf, 2]),
        "twice": (DAYS[[0, 1, 1, 2]], [1, 2, 4, 3]),
        "words": (DAYS[:3], ["a", "b", "c"]),
    }
    rows = [pd.DataFrame({"unique_id": name, "ds": t, "y": y}) for name, (t, y) in bad.items()]
    many = sf.forecast_many(pd.concat([*rows, panel()]), 3, **QUICK)
    same(many.forecasts, expected)
    assert list(many.failures) == list(bad)
    assert "infinite" in many.failures["infinite"] and "twice" in many.failures["twice"]
    assert sf.forecast_many(rows[0], 3).forecasts.shape == (0, 7)


def test_regressors_are_matched_by_name_id_and_time():
    rng, frame = np.random.default_rng(3), panel(2, DAYS)
    frame[["price", "heat"]] = rng.normal(size=(len(frame), 2))
    frame["y"] += 5 * frame["price"] - 2 * frame["heat"]
    past, future = frame[frame["ds"] < DAYS[30]], frame[frame["ds"] >= DAYS[30]].drop(columns="y")
    one = frame[frame["unique_id"] == "s1"].set_index("ds")
    mix = sf.combine(one["y"][:-3], exog=one[["price", "heat"]][:-3], **QUICK)
    alone = mix.forecast(3, one[["price", "heat"]][-3:]).to_numpy()
    np.testing.assert_array_equal(
        mix.forecast(3, pl.from_pandas(one[["heat", "price"]][-3:])), alone
    )
    for given, ahead in [
        (past.assign(region="north"), pl.from_pandas(future.iloc[::-1, ::-1])),
        (pd.concat([past, future]), None),
    ]:
        found = sf.forecast_many(given, 3, future=ahead, **QUICK).forecasts
        np.testing.assert_array_equal(found.iloc[3:, 2:], alone)
    short = sf.forecast_many(past, 3, future=future[:-1], **QUICK)
    assert list(short.failures) == ["s1"] and "2024-02-02" in short.failures["s1"]
    with pytest.raises(sf.DataError, match="future values of price, heat"):
        sf.forecast_many(past, 3)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda frame: frame.rename(columns={"unique_id": "shop"}), {}, "'shop'.*id_col"),
        (lambda frame: frame.rename(columns={"y": "sold"}), {}, "no column 'y'.*target_col"),
        (lambda frame: frame.assign(ds="soon"), {}, "dates or numbers"),
        (lambda frame: frame[:0], {}, "empty"),
        (lambda frame: frame.to_numpy(), {}, "must be a frame"),
        (lambda frame: frame, {"transform": "cube"}, "transform"),
        (lambda frame: frame, {"season": 7}, "Unknown option 'season'"),
        (lambda frame: frame, {"level": 95}, "level"),
        (lambda frame: frame, {"workers": 0}, "workers"),
        (lambda frame: frame, {"executor": "fast"}, "executor"),
        (lambda frame: frame, {"future": panel()}, "no regressors"),
    ],
)
def test_mistakes_about_the_whole_table_are_raised(change, options, message):
    with pytest.raises(sf.SarfimaError, match=message):
        sf.forecast_many(change(panel()), 3, **options)


def test_a_script_needs_no_main_guard(expected, tmp_path):
    panel().to_pickle(tmp_path / "given.pickle")
    (tmp_path / "script.py").write_text(
        "import pandas as pd, sarfima as sf\nprint('started')\n"
        f"many = sf.forecast_many(pd.read_pickle('given.pickle'), 3, workers=2, **{QUICK})\n"
        "many.forecasts.to_pickle('found.pickle')\n"
    )
    run = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert (run.stdout.split(), run.stderr) == ([b"started"], b"")
    same_across_processes(pd.read_pickle(tmp_path / "found.pickle"), expected)


def test_series_go_in_batches_to_any_executor():
    class Counting(ThreadPoolExecutor):
        calls = 0

        def submit(self, *given):
            self.calls += 1
            return super().submit(*given)

    sizes, said = dict.fromkeys(range(320), 100), []
    with Counting(2) as pool:
        outcomes = run_each(abs, ((k, -k) for k in sizes), sizes, 2, pool, said.append)
    assert [outcome.result for outcome in outcomes] == list(sizes)
    assert 20 <= pool.calls < 50 and said[-1].startswith("320 of 320 series")


class Immediate(Executor):
    """It runs each task at once on a copy, and after `tasks` of them calls `then` instead."""

    def __init__(self, tasks=None, then=None):
        self.tasks, self.then, self.calls = tasks, then, 0

    def submit(self, function, *arguments):
        self.calls += 1
        future = Future()
        if self.tasks is None or self.calls <= self.tasks:
            future.set_result(function(*copy.deepcopy(arguments)))
        else:
            self.then(future)
        return future


@pytest.mark.parametrize(
    ("size", "fewest", "most"), [(2, 20, 50), (64, 128, 320), (None, 320, 320)]
)
def test_tasks_are_sized_for_the_executor(size, fewest, most):
    executor, sizes = Immediate(), {object(): 100 for _ in range(320)}
    executor._max_workers = size
    outcomes = run_each(abs, ((name, -1) for name in sizes), sizes, None, executor, False)
    assert [outcome.name for outcome in outcomes] == list(sizes)
    assert fewest <= executor.calls <= most


def refuse(future):
    raise RuntimeError("cannot schedule new futures after shutdown")


@pytest.mark.parametrize(
    "then", [refuse, Future.cancel, lambda f: f.set_exception(OSError("gone"))]
)
def test_finished_work_outlasts_the_executor(then, monkeypatch):
    monkeypatch.setattr("sarfima.forecasting.many_runs._PATIENCE", 0)
    sizes = dict.fromkeys(range(6), 1)
    outcomes = run_each(abs, enumerate(sizes), sizes, None, Immediate(4, then), False)
    assert [outcome.result for outcome in outcomes] == [0, 1, 2, 3, None, None]
    assert all(outcome.failure for outcome in outcomes[4:])


def test_an_executor_that_is_already_closed_is_a_mistake():
    with pytest.raises(sf.ModelError, match="takes no tasks"):
        sf.forecast_many(panel(), 3, executor=Immediate(0, refuse))


@pytest.mark.slow
def test_local_processes_finish_the_work_of_a_broken_pool():
    sizes = dict.fromkeys(range(12), 1)
    calls = [(k, partial(os._exit, 1) if k == 3 else partial(abs, k)) for k in sizes]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        outcomes = run_each(operator.call, calls, sizes, None, pool, False)
    assert [outcome.result for outcome in outcomes] == [None if k == 3 else k for k in sizes]
    assert "worker failed" in outcomes[3].failure
    assert not outcomes[0].warnings and "local process" in outcomes[-1].warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("closed", ["cluster", "client"])
def test_a_dask_cluster_that_closes_halfway(closed):
    from distributed import Client, LocalCluster

    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    sizes = dict.fromkeys(range(40), 1)
    with (
        LocalCluster(
            n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **settings
        ) as cluster,
        Client(cluster) as client,
    ):

        def close(message):
            if message.startswith("1 of"):
                (cluster if closed == "cluster" else client).close()

        outcomes = run_each(time.sleep, ((k, 0.05) for k in sizes), sizes, None, client, close)
    failures = [outcome.failure for outcome in outcomes if outcome.failure]
    assert 0 < len(failures) < 40 and all("executor stopped" in reason for reason in failures)


def test_many_short_series_are_shared_with_the_calling_process():
    sizes = dict.fromkeys(range(64), 1)
    outcomes = run_each(lambda k: (k, os.getpid()), enumerate(sizes), sizes, 2, None, False)
    numbers, processes = zip(*(outcome.result for outcome in outcomes), strict=True)
    assert list(numbers) == list(sizes) and len(set(processes)) == 2 and os.getpid() in processes


def test_a_series_that_ends_its_worker_is_the_only_loss():
    sizes = dict.fromkeys(range(8), 1)
    outcomes = run_each(
        lambda k: os._exit(1) if k == 3 else k, enumerate(sizes), sizes, 2, None, False
    )
    assert [outcome.result for outcome in outcomes] == [0, 1, 2, None, 4, 5, 6, 7]
    assert "worker failed" in outcomes[3].failure


def test_the_bar_shows_on_a_terminal_only(monkeypatch):
    for is_terminal in (True, False):
        screen = io.StringIO()
        screen.isatty = lambda answer=is_terminal: answer
        monkeypatch.setattr(sys, "stderr", screen)
        sf.forecast_many(panel(1), 1, **QUICK)
        assert ("0/1" in screen.getvalue()) == is_terminal


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_halfway():
    from distributed import Client, LocalCluster

    frame = panel(20)
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        Client(cluster) as client,
    ):
        processes, killed = list(client.run(os.getpid).values()), []

        def kill_one(message):
            if message.startswith("10 of"):
                os.kill(processes[0], 9)
                killed.append(processes[0])

        executor = client.get_executor()
        many = sf.forecast_many(frame, 3, workers=2, executor=executor, progress=kill_one, **QUICK)
    assert killed and len({*processes, os.getpid()}) == 3 and many.failures == {}
    same_across_processes(many.forecasts, sf.forecast_many(frame, 3, workers=1, **QUICK).forecasts)


@pytest.mark.parametrize(
    ("package", "use"),
    [
        ("dask", lambda: sf.forecast_many(panel(), 3, executor="dask")),
        ("pyarrow", lambda: sf.read_series(io.BytesIO(b"PAR1\x00"))),
        ("sktime", lambda: __import__("sarfima.sktime")),
    ],
)
def test_a_missing_extra_is_named(monkeypatch, package, use):
    monkeypatch.delitem(sys.modules, "sarfima.sktime", raising=False)
    for name in [package, *(name for name in sys.modules if name.startswith(f"{package}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match=rf"pip install 'sarfima\[{package}\]'"):
        use()
