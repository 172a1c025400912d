"""Run the script of a rule that ``job()`` declared."""

from toolkit.script import describe, run_module

order, declared = describe(snakemake), snakemake.params.job
order["input"] = declared["input"]
order["output"] = declared["output"]
order["params"] = declared["params"]
run_module(declared["module"], order, snakemake.input.environment)
