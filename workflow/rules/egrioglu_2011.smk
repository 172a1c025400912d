# Egrioglu, Aladag and Kadilar (2011), The CSS and the two-staged methods for parameter estimation
# in SARFIMA models.

EGRIOGLU = config["egrioglu_2011"]
EGRIOGLU_FITS = "results/egrioglu-2011/fits/{table}/{chunk}.csv"
EGRIOGLU_IMITATED = "results/egrioglu-2011/as-published/{chunk}.csv"
EGRIOGLU_READINGS = "results/egrioglu-2011/readings/{chunk}.csv"
EGRIOGLU_PUBLISHED = PUBLISHED / "egrioglu-2011-tables-1-2.csv"


rule egrioglu_2011_simulate:
    """Simulate one table's designs, and fit them by three methods."""
    input:
        code=code("egrioglu_2011_simulate"),
    output:
        fits=EGRIOGLU_FITS,
    params:
        seed=config["seed"],
        memories=EGRIOGLU["memories"],
        coefficients=EGRIOGLU["coefficients"],
        sizes=EGRIOGLU["sizes"],
    log:
        "logs/egrioglu_2011_simulate.{table}.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=10,
    priority: 35
    conda:
        CONDA
    script:
        "../scripts/egrioglu_2011/simulate.py"


rule egrioglu_2011_imitate:
    """Simulate and fit every design with the slips that the paper likely made."""
    input:
        code=code("egrioglu_2011_imitate", kernels=False),
    output:
        fits=EGRIOGLU_IMITATED,
    params:
        seed=config["seed"],
        memories=EGRIOGLU["memories"],
        coefficients=EGRIOGLU["coefficients"],
        sizes=EGRIOGLU["sizes"],
    log:
        "logs/egrioglu_2011_imitate.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=5,
    priority: 12
    conda:
        CONDA
    script:
        "../scripts/egrioglu_2011/imitate.py"


rule egrioglu_2011_tables:
    """Summarise the simulations."""
    input:
        fits=expand(EGRIOGLU_FITS, table=[1, 2], chunk=CHUNKS),
        imitated=expand(EGRIOGLU_IMITATED, chunk=CHUNKS),
        published=EGRIOGLU_PUBLISHED,
        code=code("egrioglu_2011_tables", kernels=False),
    output:
        table_1=table("egrioglu-2011-table-1", "Estimates of SARFIMA(1, D, 0) with period 4, by three methods."),
        table_2=table("egrioglu-2011-table-2", "Estimates of SARFIMA(0, D, 1) with period 4, by three methods."),
        record="paper_tables/records/egrioglu_2011_tables.json",
    log:
        "logs/egrioglu_2011_tables.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/egrioglu_2011/tables.py"


rule egrioglu_2011_read:
    """Try each reading of the paper's methods, at the largest D and the middle length."""
    input:
        code=code("egrioglu_2011_read", kernels=False),
    output:
        fits=EGRIOGLU_READINGS,
    params:
        seed=config["seed"],
        coefficients=EGRIOGLU["coefficients"],
        memory=max(EGRIOGLU["memories"]),
        n=sorted(EGRIOGLU["sizes"])[len(EGRIOGLU["sizes"]) // 2],
    log:
        "logs/egrioglu_2011_read.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=5,
    priority: 18
    conda:
        CONDA
    script:
        "../scripts/egrioglu_2011/read.py"


rule egrioglu_2011_readings:
    """Score each reading against the published numbers."""
    input:
        fits=expand(EGRIOGLU_READINGS, chunk=CHUNKS),
        published=EGRIOGLU_PUBLISHED,
        code=code("egrioglu_2011_readings", kernels=False),
    output:
        table=table("egrioglu-2011-readings", "Readings of the paper's two methods, and how near each comes."),
        record="paper_tables/records/egrioglu_2011_readings.json",
    log:
        "logs/egrioglu_2011_readings.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/egrioglu_2011/readings_table.py"


rule egrioglu_2011_figure:
    """Draw the methods' errors."""
    input:
        committed=["paper_tables/egrioglu-2011-table-1.csv", "paper_tables/egrioglu-2011-table-2.csv"],
        code=code("egrioglu_2011_figure", kernels=False),
    output:
        figure=figure("egrioglu-2011-methods", "Root mean square errors of the three methods. Points average over the true D, and bars span its values."),
        record="paper_tables/records/egrioglu_2011_figure.json",
    log:
        "logs/egrioglu_2011_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/egrioglu_2011/figure.py"


rule:
    """Egrioglu, Aladag and Kadilar (2011): Tables 1-2, with the exact likelihood added."""
    name:
        "egrioglu-2011"
    input:
        paper("egrioglu-2011", rules.egrioglu_2011_tables.output),
        paper("egrioglu-2011", rules.egrioglu_2011_readings.output),
        drawing("egrioglu-2011", rules.egrioglu_2011_figure.output),
