# snakemake --profile profiles/slurm
# Where your cluster needs them, add --default-resources slurm_account=NAME slurm_partition=NAME.
# Where it keeps no accounts, add --slurm-no-account --slurm-status-command squeue.
executor: slurm
jobs: 100
latency-wait: 30
# The most that one group of short jobs asks of a node; its jobs run in turn on these cores.
cores: 2
