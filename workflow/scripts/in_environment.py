"""Run ``main`` of the module ``params.module`` with the Python of ``input.environment``."""

from toolkit.script import describe, run_module

run_module(snakemake.params.module, describe(snakemake), snakemake.input.environment)
