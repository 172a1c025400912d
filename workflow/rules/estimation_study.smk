# How far the default fit's estimates and intervals can be trusted.

STUDIED = config["estimation_study"]["designs"]
STUDIED_FITS = "results/estimation-study/{design}/{chunk}.csv"
ESTIMATION_FINGERPRINT = fingerprint("estimation-study", config["estimation_study"])


rule estimation_study_fits:
    """Simulate one design, and fit and forecast each series by each method."""
    input:
        fingerprint=ESTIMATION_FINGERPRINT,
        code=code("estimation_study_fits"),
    output:
        fits=STUDIED_FITS,
    params:
        seed=config["seed"],
        design=lambda wildcards: {key: value for key, value in STUDIED[wildcards.design].items() if key != "title"},
        steps=config["estimation_study"]["steps"],
    log:
        "logs/estimation_study_fits.{design}.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=30,
    priority: 50
    conda:
        CONDA
    script:
        "../scripts/estimation_study/fits.py"


rule estimation_study_summary:
    """Summarise the fits."""
    input:
        fits=expand(STUDIED_FITS, design=STUDIED, chunk=CHUNKS),
        fingerprint=ESTIMATION_FINGERPRINT,
        code=code("estimation_study_summary", kernels=False),
    output:
        table=table(
            "estimation-study-table",
            "Bias, root mean square error and coverage on simulated series, for parameters and forecasts.",
        ),
        record="paper_tables/records/estimation_study_summary.json",
    params:
        replicates=config["replicates"],
        designs={name: {"title": design["title"], "n": design["n"]} for name, design in STUDIED.items()},
    log:
        "logs/estimation_study_summary.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/estimation_study/summary.py"


rule estimation_study_figure:
    """Draw the results for the memory parameters."""
    input:
        committed="paper_tables/estimation-study-table.csv",
        code=code("estimation_study_figure", kernels=False),
    output:
        figure=figure(
            "estimation-study-memory",
            "The memory estimates of the default fit, Whittle's method and CSS, with 95% Monte Carlo intervals.",
        ),
        record="paper_tables/records/estimation_study_figure.json",
    params:
        replicates=config["replicates"],
        titles={name: design["title"] for name, design in STUDIED.items()},
    log:
        "logs/estimation_study_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/estimation_study/figure.py"


rule:
    """A study: bias, error and coverage of the default fit, beside Whittle and CSS."""
    name:
        "estimation-study"
    input:
        study("estimation-study", rules.estimation_study_summary.output),
        drawing("estimation-study", rules.estimation_study_figure.output),
