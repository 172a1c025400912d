"""Periods, sinusoids, outliers, shifts and imputation, against how each series was made."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import sarfima as sf
from sarfima.preprocessing.harmonics import choose_harmonics
from sarfima.preprocessing.imputation import imputed
from sarfima.preprocessing.outliers import find_outliers, find_shifts
from sarfima.preprocessing.periods import find_periods, given_periods
from sarfima.preprocessing.sinusoids import find_sinusoid, refined_period

N = 600
TIMES = np.arange(N)


def noise(seed):
    return np.random.default_rng([23, seed]).standard_normal(N)


def wave(period):
    return np.sin(2 * np.pi * TIMES / period + 1)


def test_a_period_shows_through_gaps_and_an_outlier():
    y = 2 * wave(12) + wave(6) + noise(0) + 1e4 * (TIMES == 100)
    y[(noise(1) > 1.3) & (TIMES != 100)] = np.nan
    assert [period.length for period in find_periods(y, pd.RangeIndex(N))[0]] == [12]


@pytest.mark.parametrize("period", [5, 91, 290])
def test_an_exact_cycle_with_gaps_goes_on(period):
    values = noise(2)[np.arange(N + 10) % period]
    y = np.where(np.isin(TIMES, [33, 34, 207]), np.nan, values[:N])
    np.testing.assert_allclose(sf.auto(y).forecast(10)["mean"], values[N:], atol=1e-9)


def test_given_periods_are_sorted_and_distinct():
    assert given_periods([365.25, sf.Season(7), 7.0]) == [7, 365.25]


@pytest.mark.parametrize("period", [32, 31.7])
def test_a_period_stays_whole_unless_it_is_off(period):
    found = refined_period(2 * wave(period) + wave(period / 3) + noise(8), 32)
    assert found == pytest.approx(period, abs=0.05 * bool(period % 1))


def test_a_sinusoid_is_told_from_a_stochastic_cycle():
    assert 1 / find_sinusoid(wave(17.3) + noise(3)).frequency == pytest.approx(17.3, abs=0.05)
    cycles = (signal.lfilter([1], [1, -1.5, 0.85], noise(seed)) for seed in range(20))
    assert not any(find_sinusoid(y) for y in cycles)


def test_harmonics_stop_after_the_last_and_skip_those_of_a_shorter_period():
    y = sum(3 * wave(24 / k) for k in (1, 2, 3, 4)) + noise(4)
    assert choose_harmonics(y, 24, [], 12)[:4].tolist() == [1, 2, 3, 4]
    assert choose_harmonics(y, 24, [12], 2).tolist() == [1, 3]


def test_outliers_are_flagged_unless_they_are_many():
    y = noise(5).cumsum() + 30 * np.isin(TIMES, [50, 51, 400])
    assert np.flatnonzero(find_outliers(y, 3)).tolist() == [50, 51, 400]
    assert not find_outliers(y, 2).any()


def test_one_shift_is_placed_by_least_squares_and_more_are_found():
    y = noise(6) + (TIMES >= 220)
    squares = {k: k * y[:k].var() + (N - k) * y[k:].var() for k in range(10, N - 10)}
    assert find_shifts(y, 16, 1)[0] == [min(squares, key=squares.get)]
    assert find_shifts(noise(6) + 6 * (abs(TIMES - 300) <= 100), 16, 5)[0] == [200, 401]


def test_a_gap_in_an_autoregression_gets_its_expectation():
    y = signal.lfilter([1], [1, -0.5], noise(7))
    gaps = np.arange(10, N - 10, 25)
    filled = imputed(np.where(np.isin(TIMES, gaps), np.nan, y))
    assert np.abs(filled[gaps] - 0.4 * (y[gaps - 1] + y[gaps + 1])).mean() < 0.15


def test_values_that_are_never_adjacent_are_interpolated():
    assert imputed(np.array([1, np.nan, 3, np.nan, 4])).tolist() == [1, 2, 3, 3.5, 4]
