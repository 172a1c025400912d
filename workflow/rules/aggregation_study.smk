# Whether modelling the aggregation helps, on the designs of Chan and Tsai (2012).

AGGREGATION_FITS = "results/aggregation-study/{table}/{n}/{chunk}.csv"
AGGREGATION_FINGERPRINT = fingerprint("aggregation-study", config["chan_tsai_2012"])


rule aggregation_study_fits:
    """Simulate one table's designs at one length, and fit each model."""
    input:
        fingerprint=AGGREGATION_FINGERPRINT,
        code=code("aggregation_study_fits"),
    output:
        fits=AGGREGATION_FITS,
    params:
        seed=config["seed"],
        phis=config["chan_tsai_2012"]["phis"],
        aggregations=config["chan_tsai_2012"]["aggregations"],
    log:
        "logs/aggregation_study_fits.{table}.{n}.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=10,
    priority: 40
    conda:
        CONDA
    script:
        "../scripts/aggregation_study/fits.py"


rule aggregation_study_summary:
    """Summarise the fits."""
    input:
        fits=expand(AGGREGATION_FITS, table=[1, 2], n=config["chan_tsai_2012"]["sizes"], chunk=CHUNKS),
        fingerprint=AGGREGATION_FINGERPRINT,
        code=code("aggregation_study_summary", kernels=False),
    output:
        table=table(
            "aggregation-study-table",
            "Bias and root mean square error of d under each model, on simulated sums of m values.",
        ),
        record="paper_tables/records/aggregation_study_summary.json",
    log:
        "logs/aggregation_study_summary.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/aggregation_study/summary.py"


rule aggregation_study_figure:
    """Draw the biases."""
    input:
        committed="paper_tables/aggregation-study-table.csv",
        code=code("aggregation_study_figure", kernels=False),
    output:
        figure=figure("aggregation-study-bias", "The bias of d under each model, on simulated sums of m values, with 95% Monte Carlo intervals."),
        record="paper_tables/records/aggregation_study_figure.json",
    params:
        replicates=config["replicates"],
    log:
        "logs/aggregation_study_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/aggregation_study/figure.py"


rule:
    """A study: the bias of d under each model of aggregation."""
    name:
        "aggregation-study"
    input:
        study("aggregation-study", rules.aggregation_study_summary.output),
        drawing("aggregation-study", rules.aggregation_study_figure.output),
