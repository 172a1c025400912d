"""Steps 1-4 of Chan and Tsai (2008), section 6, for one chunk of draws."""

import sarfima as sf
from toolkit.replicates import design_seed, replicates_of
from toolkit.script import run_job


def main(job):
    seed = design_seed(job.params.seed, f"bootstrap {job.wildcards.data_set}")
    result = sf.load(job.input.fit).bootstrap(replicates_of(job.wildcards.chunk), rng=seed)
    draws = result.draws.assign(statistic=result.statistics, observed=result.statistic)
    draws["failures"] = [result.failures] + [0] * (len(draws) - 1)  # To be summed over chunks.
    draws.to_csv(job.output.draws, index=False)


if __name__ == "__main__":
    run_job(main, snakemake)
