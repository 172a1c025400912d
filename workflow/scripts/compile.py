"""Use each estimator on small series, so that the jobs after this one find the kernels compiled."""

import compileall
import warnings

import sarfima as sf
from toolkit.files import ROOT
from toolkit.script import run_job

_METHODS = ("whittle", "exact", "css", "two-stage")


def main(job):
    warnings.simplefilter("ignore", sf.SarfimaWarning)
    model = sf.Sarfima(seasons=[sf.Season(4, P=1)])
    process = model.process({"d": 0, "D.4": 0.2, "ar.S4.L1": 0.3, "sigma": 1})
    rows = process.simulate(81, size=2, rng=1)
    for method in _METHODS:
        model.fit_many(rows, method=method, fixed={"d": 0})
        model.fit(rows[0], method=method, fixed={"d": 0})
    sf.LimitingAggregate().fit_many(rows, method="whittle")
    # Where Python is told to keep no bytecode, each job would translate the library anew.
    compileall.compile_dir(ROOT / "src", quiet=2)
    job.output.done.touch()


if __name__ == "__main__":
    run_job(main, snakemake)
