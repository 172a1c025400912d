"""The contests' scorer, against the organisers' own figures."""

import numpy as np
import pandas as pd
import pytest

from scripts.contests.errors import score


def test_the_seasonal_naive_forecast_has_its_published_scores_on_m4_hourly(public_data):
    train, test = (
        pd.read_csv(public_data(f"m4/Hourly-{part}.csv"), index_col=0) for part in ("train", "test")
    )
    scores = []
    for name, row in train.iterrows():
        past = row.dropna().to_numpy()
        naive = pd.DataFrame({"mean": np.tile(past[-24:], 2)})
        scores.append(score(past, test.loc[name].to_numpy(), naive, [24, 168]))
    means = pd.concat(scores).mean()
    assert means["mase"] == pytest.approx(1.193, abs=5e-4)
    assert means["smape"] == pytest.approx(13.912, abs=5e-4)
