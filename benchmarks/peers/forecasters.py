"""One of statsforecast's methods on a file of series, in that package's own environment."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from statsforecast.models import MSTL, AutoARIMA, AutoETS

name, path = sys.argv[1:]
task = json.loads(Path(path).read_text())
periods = task["periods"]
model = {
    "AutoARIMA": lambda: AutoARIMA(season_length=periods[0]),
    "AutoETS": lambda: AutoETS(season_length=periods[0]),
    "MSTL": lambda: MSTL(season_length=periods),
}[name]


def forecast(y):
    return model().forecast(np.array(y), task["steps"], level=[95])["mean"].tolist()


forecast(task["series"][0][-3 * periods[-1] :])
started = time.process_time()
forecasts = [forecast(y) for y in task["series"]]
print(json.dumps([time.process_time() - started, forecasts]))
