"""The tolerance rule, against closed forms and against repeated simulations."""

import math
from itertools import combinations

import numpy as np
import pytest

from toolkit.job import Job
from toolkit.ledger import (
    cite_held_out,
    compare,
    mean_of,
    quantile_of,
    rmse_of,
    sd_of,
    share_of,
    tolerance,
)


@pytest.mark.parametrize(
    ("published", "ours", "variant", "status"),
    [
        ("0.2863", 0.2865, None, "agrees"),
        ("0.2863", 0.28651, None, "differs"),
        ("0.2863", 0.2854, 0.2863, "explained"),
        ("0.2863", 0.2863, 0.5, "agrees"),
        ("7.00", 7.1, 7.03, "differs"),
        ("7.0", 7.1, None, "agrees"),
        ("1.0000", mean_of([]), None, "differs"),
        ("1.0000", mean_of([]), mean_of([0.9, 1.1]), "explained"),
        # A variant is judged by its own standard error, whether that is the wider or the narrower.
        ("1.0000", mean_of([2, 2.001]), mean_of([0.5, 1.7]), "explained"),
        ("1.0000", mean_of([8, 10]), mean_of([1.1, 1.101]), "differs"),
    ],
)
def test_status(published, ours, variant, status):
    job = Job(None, None, None, None)
    compare(job, "paper", "item", "quantity", published, ours, variant)
    assert job.ledger[0]["status"] == status
    assert job.ledger[0]["evidence"] == ("searched" if status == "explained" else None)


@pytest.mark.parametrize("seed", range(5))
def test_the_held_out_share_is_the_least_over_every_choice_of_searched_designs(seed):
    rng = np.random.default_rng(seed)
    verdicts = ["agrees", "explained", "differs"]
    designs = [["differs", *map(str, rng.choice(verdicts, rng.integers(12)))] for _ in range(9)]
    job = Job(None, None, None, None)
    cite_held_out(job, "paper", dict(enumerate(designs)), unknown=4)
    pooled = ([status for design in kept for status in design] for kept in combinations(designs, 5))
    least = min(s.count("explained") / (len(s) - s.count("agrees")) for s in pooled)
    assert job.numbers[-1]["value"] == pytest.approx(100 * least)


def test_a_means_tolerance_is_its_rounding_and_three_and_a_half_standard_errors():
    ours = mean_of([1, 3], paper_sd="2", paper_n=4)
    assert tolerance("2.5", ours) == pytest.approx(0.05 + 3.5 * math.sqrt(2 / 2 + 4 / 4))


@pytest.mark.parametrize(
    "summary",
    [mean_of, sd_of, rmse_of, lambda x: share_of(x > 2, out_of=100), lambda x: quantile_of(x, 0.9)],
)
def test_a_standard_error_is_the_spread_of_the_difference_of_two_simulations(summary):
    pairs = np.random.default_rng(1).exponential(size=(400, 2, 1000))
    scores = []
    for ours, theirs in ((summary(first), float(summary(second))) for first, second in pairs):
        scores.append((float(ours) - theirs) / ours.difference_se(theirs))
    assert np.std(scores) == pytest.approx(1, abs=0.15)
