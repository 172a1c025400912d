"""The one thing that Snakemake lacks: knowing which modules a script has used."""
