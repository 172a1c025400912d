# Snakemake loads this profile by itself.
rerun-incomplete: true
show-failed-logs: true
# Snakemake's lock outlives a killed run. The workflow holds one that does not.
nolock: true
# It starts the longest jobs first, and spares a solver's start-up at every step.
scheduler: greedy
# code() stands in for the other two: `code` would rerun a job for a comment in its script, and
# `input` for the kernels, which only have to come first.
rerun-triggers: [mtime, params, software-env]
