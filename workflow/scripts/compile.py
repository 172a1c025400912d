"""Use each estimator on small series, so that the jobs after this one find the kernels compiled."""

import compileall
import warnings

import numpy as np

import sarfima as sf
from toolkit.files import ROOT
from toolkit.script import run_job

_METHODS = ("whittle", "exact", "css", "two-stage")


def main(job):
    warnings.simplefilter("ignore", sf.SarfimaWarning)
    # The order leaves autocovariances till late, since the jobs beside this one compile them first.
    rows = np.random.default_rng(1).standard_normal((2, 81))
    sf.LimitingAggregate().fit_many(rows, method="whittle")
    sf.FiniteAggregate(2, p=1).process({"d": 0.2, "ar.L1": 0.3, "sigma": 1}).acvf(2)
    model = sf.Sarfima(seasons=[sf.Season(4, P=1)])
    for method in _METHODS:
        model.fit_many(rows, method=method, fixed={"d": 0})
        model.fit(rows[0], method=method, fixed={"d": 0})
    # Where Python is told to keep no bytecode, each job would translate the library anew.
    for folder in ("src", "workflow"):
        compileall.compile_dir(ROOT / folder, quiet=2)
    job.output.done.touch()


if __name__ == "__main__":
    run_job(main, snakemake)
