# Real series, summed and split again.

SPLIT = config["splitting_study"]["series"]
SPLITTING_METHODS = {"default": "sarfima", "equal": "Equal", "spline": "Spline", "denton": "Denton", "chow-lin": "Chow-Lin"}
SPLITTING_FINGERPRINT = fingerprint("splitting-study", SPLIT, needs=[*SPLIT, *(entry["indicator"] for entry in SPLIT.values() if "indicator" in entry)])


rule splitting_study_scores:
    """Sum one series, split it by each method, and score the results."""
    input:
        series=SERIES,
        indicator=lambda wildcards: expand(SERIES, data_set=SPLIT[wildcards.data_set].get("indicator", [])),
        fingerprint=SPLITTING_FINGERPRINT,
        code=code("splitting_study_scores"),
    output:
        record="paper_tables/records/splitting_study_scores.{data_set}.json",
    params:
        parts=lambda wildcards: SPLIT[wildcards.data_set]["parts"],
    log:
        "logs/splitting_study_scores.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/splitting_study/scores.py"


rule splitting_study_summary:
    """Set the methods side by side."""
    input:
        records=gathered("splitting_study_scores"),
        fingerprint=SPLITTING_FINGERPRINT,
        code=code("splitting_study_summary", kernels=False),
    output:
        table=table("splitting-study-table", "Errors in splitting sums of real series, relative to the default's, and the coverage of 95% intervals."),
        record="paper_tables/records/splitting_study_summary.json",
    params:
        records=listed("splitting_study_scores"),
        methods=SPLITTING_METHODS,
    log:
        "logs/splitting_study_summary.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/splitting_study/summary.py"


rule splitting_study_figure:
    """Draw the relative errors."""
    input:
        committed="paper_tables/splitting-study-table.csv",
        code=code("splitting_study_figure", kernels=False),
    output:
        figure=figure("splitting-study-errors", "Each method's error in splitting sums, relative to the default's, with 95% intervals."),
        record="paper_tables/records/splitting_study_figure.json",
    params:
        titles=titles_of(config["splitting_study"]["series"]),
        methods=SPLITTING_METHODS,
    log:
        "logs/splitting_study_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/recoveries_figure.py"


rule:
    """A study: sarfima.disaggregate against equal shares, a spline, Denton and Chow-Lin."""
    name:
        "splitting-study"
    input:
        study("splitting-study", rules.splitting_study_scores.output, data_set=SPLIT),
        study("splitting-study", rules.splitting_study_summary.output),
        drawing("splitting-study", rules.splitting_study_figure.output),
