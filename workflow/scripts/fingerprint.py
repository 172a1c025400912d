"""Measure a study's fingerprint, which ``cases`` in its folder's fingerprint.py defines.

``cases(settings, series)`` yields the name of a data set (or "simulated"), the name of a case, and
that case's estimates and choices. ``series`` maps the names of the data sets at hand to their
values, and those of downloads to None.
"""

import json
import warnings
from importlib import import_module

import sarfima as sf
from toolkit.job import plain
from toolkit.script import run_job
from toolkit.series import load_series


def main(job):
    series = dict.fromkeys(job.params.obtained)
    series |= {path.stem: load_series(path) for path in job.input.series}
    measured = measure(job.wildcards.study, job.params.settings, series)
    measured |= {name: None for name in job.params.needs if name not in series}
    job.output.measured.write_text(json.dumps(measured))


def measure(study: str, settings: dict, series: dict) -> dict[str, dict]:
    # The sizes show a change in how the whole of a series is read.
    found = [
        (name, "series", {"count": y.count(), "mean": y.mean(), "sd": y.std()})
        for name, y in series.items()
        if y is not None
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sf.SarfimaWarning)
        found += import_module(f"scripts.{study.replace('-', '_')}.fingerprint").cases(
            settings, series
        )
    measured: dict[str, dict] = {}
    for part, case, values in found:
        rounded = {f"{case}/{key}": _rounded(plain(value)) for key, value in values.items()}
        measured.setdefault(part, {}).update(rounded)
    return measured


def _rounded(value):
    return float(f"{value:.6g}") if isinstance(value, float) else value


if __name__ == "__main__":
    run_job(main, snakemake)
