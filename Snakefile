"""Rebuild five papers on long memory and aggregation. docs/workflow.md is the manual."""

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.current_basedir}/config/config.yaml"


report: "workflow/report.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/setup.smk"
include: "workflow/rules/upkeep.smk"
# The papers, then the studies.
include: "workflow/rules/tsai_2006.smk"
include: "workflow/rules/application.smk"
include: "workflow/rules/chan_tsai.smk"
include: "workflow/rules/egrioglu_2011.smk"
include: "workflow/rules/shin_lee_1994.smk"
include: "workflow/rules/estimation_study.smk"
include: "workflow/rules/aggregation_study.smk"
include: "workflow/rules/forecast_study.smk"
include: "workflow/rules/gaps_study.smk"
include: "workflow/rules/splitting_study.smk"
include: "workflow/rules/contests.smk"
include: "workflow/rules/memory_study.smk"
# These gather from all those above.
include: "workflow/rules/citing.smk"
include: "workflow/rules/replication.smk"


declare_targets()


onstart:
    begin()


onsuccess:
    conclude()
