# Shin and Lee (1994), Effects of temporal aggregation on Hannan-Rissanen procedure.

SHIN_LEE = config["shin_lee_1994"]
SHIN_LEE_FITS = "results/shin-lee-1994/fits/{chunk}.npz"


rule shin_lee_1994_theory:
    """The roots of the aggregates' ARMA forms, and their approach to white noise."""
    input:
        published=PUBLISHED / "shin-lee-1994-table-1.csv",
        code=code("shin_lee_1994_theory", kernels=False),
    output:
        table=table("shin-lee-1994-table-1", "The AR and MA roots of sums of m values of an AR(2) process."),
        plotted="figures/shin-lee-1994-theorem-1.csv",
        record="paper_tables/records/shin_lee_1994_theory.json",
    params:
        roots=SHIN_LEE["roots"],
        aggregations=SHIN_LEE["aggregations"],
    log:
        "logs/shin_lee_1994_theory.log",
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/shin_lee_1994/theory.py"


rule shin_lee_1994_simulate:
    """Simulate every design, estimate it by regression under each reading, and predict."""
    input:
        code=code("shin_lee_1994_simulate", kernels=False),
    output:
        fits=SHIN_LEE_FITS,
    params:
        seed=config["seed"],
        **SHIN_LEE,
    log:
        "logs/shin_lee_1994_simulate.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=10,
    priority: 30
    conda:
        CONDA
    script:
        "../scripts/shin_lee_1994/simulate.py"


rule shin_lee_1994_tables:
    """Summarise the simulations."""
    input:
        fits=expand(SHIN_LEE_FITS, chunk=CHUNKS),
        table_3=PUBLISHED / "shin-lee-1994-table-3.csv",
        table_4=PUBLISHED / "shin-lee-1994-table-4.csv",
        code=code("shin_lee_1994_tables", kernels=False),
    output:
        table_2=table("shin-lee-1994-table-2", "Forecasts of single series. The draws are ours, not the paper's."),
        table_3=table("shin-lee-1994-table-3", "Estimates outside the stationary and invertible region, in 1,000."),
        table_4=table(
            "shin-lee-1994-table-4",
            "Mean square errors of one-step forecasts, from the true and the selected model.",
        ),
        readings=table(
            "shin-lee-1994-readings",
            "Readings of the procedure and the root test, and how near each comes to Table 3.",
        ),
        record="paper_tables/records/shin_lee_1994_tables.json",
    params:
        **SHIN_LEE,
    log:
        "logs/shin_lee_1994_tables.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/shin_lee_1994/tables.py"


rule shin_lee_1994_figure:
    """Draw the approach to white noise."""
    input:
        committed=rules.shin_lee_1994_theory.output.plotted,
        code=code("shin_lee_1994_figure", kernels=False),
    output:
        figure=figure("shin-lee-1994-theorem-1", "Sums of an AR(2) process tend to white noise as m grows."),
        record="paper_tables/records/shin_lee_1994_figure.json",
    log:
        "logs/shin_lee_1994_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/shin_lee_1994/figure.py"


rule:
    """Shin and Lee (1994): Tables 1-4, and a figure of Theorem 1."""
    name:
        "shin-lee-1994"
    input:
        paper("shin-lee-1994", rules.shin_lee_1994_theory.output),
        paper("shin-lee-1994", rules.shin_lee_1994_tables.output),
        drawing("shin-lee-1994", rules.shin_lee_1994_figure.output),
