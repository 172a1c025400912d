# Snakemake loads this profile by itself.
rerun-incomplete: true
show-failed-logs: true
# Snakemake's lock outlives a killed run. The workflow holds one that does not.
nolock: true
# It starts the longest jobs first, and spares a solver's start-up at every step.
scheduler: greedy
