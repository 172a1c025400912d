"""Each method's answer on simulated series. Only the peers are told the period."""

import numpy as np
import pandas as pd

import sarfima as sf
from scripts.memory_study import peers
from scripts.memory_study.designs import DESIGNS, PERIOD, simulate
from toolkit.replicates import design_seed
from toolkit.script import run_job


def main(job):
    n, condition, rows = int(job.wildcards.n), job.wildcards.condition, []
    count = max(1, round(job.params.replicates * job.params.share))
    for name, design in DESIGNS.items():
        for replicate in range(count * (3 if name == "long" else 1)):
            y = replicate_of(name, condition, n, job.params.seed, replicate)
            found = sf.memory(y)
            lower, upper = found.conf_int()
            others = peers.answers(peers.prepared(y, PERIOD if condition == "seasons" else None))
            rows.append(
                {"n": n, "condition": condition, "design": name, "verdict": found.verdict}
                | {"covered": lower <= design.d <= upper}
                | {peer: says_long for peer, (_, says_long) in others.items()}
            )
    pd.DataFrame(rows).to_csv(job.output.verdicts, index=False)


def replicate_of(name: str, condition: str, n: int, seed: int, replicate: int) -> np.ndarray:
    own_seed = design_seed(seed, f"memory-study {name} {condition} n={n}", replicate)
    return simulate(DESIGNS[name], condition, n, np.random.default_rng(own_seed))


if __name__ == "__main__":
    run_job(main, snakemake)
