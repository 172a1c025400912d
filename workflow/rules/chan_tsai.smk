# Chan and Tsai's simulations, in the report of 2008 and the paper of 2012.

CHAN_2008, CHAN_2012 = config["chan_tsai_2008"], config["chan_tsai_2012"]
CHAN_2008_FITS = "results/chan-tsai-2008/fits/{chunk}.csv"
CHAN_2008_TRUNCATED = "results/chan-tsai-2008/truncated/{chunk}.csv"
CHAN_2012_FITS = "results/chan-tsai-2012/fits/{chunk}.csv"


rule chan_tsai_2008_simulate:
    """Simulate and fit the report's four cases, with r and R searched."""
    input:
        code=code("chan_tsai_2008_simulate"),
    output:
        fits=CHAN_2008_FITS,
    params:
        seed=config["seed"],
        sizes=CHAN_2008["sizes"],
    log:
        "logs/chan_tsai_2008_simulate.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=10,
    priority: 30
    conda:
        CONDA
    script:
        "../scripts/chan_tsai/simulate_2008.py"


rule chan_tsai_2008_tables:
    """Summarise the report's simulations."""
    input:
        fits=expand(CHAN_2008_FITS, chunk=CHUNKS),
        published=PUBLISHED / "chan-tsai-2008-tables-1-2.csv",
        code=code("chan_tsai_2008_tables", kernels=False),
    output:
        table_1=table("chan-tsai-2008-table-1", "Whittle estimates of the seasonal limiting model."),
        table_2=table("chan-tsai-2008-table-2", "Whittle estimates of the limiting model with seasonal ARMA terms."),
        record="paper_tables/records/chan_tsai_2008_tables.json",
    log:
        "logs/chan_tsai_2008_tables.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/chan_tsai/tables_2008.py"


rule chan_tsai_2008_truncate:
    """Fit the same series with the spectral sum whole, and cut at each M."""
    input:
        code=code("chan_tsai_2008_truncate"),
    output:
        fits=CHAN_2008_TRUNCATED,
    params:
        seed=config["seed"],
        truncations=CHAN_2008["truncations"],
    log:
        "logs/chan_tsai_2008_truncate.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/chan_tsai/truncate.py"


rule chan_tsai_2008_truncation:
    """Summarise what the truncation changes."""
    input:
        fits=expand(CHAN_2008_TRUNCATED, chunk=CHUNKS),
        code=code("chan_tsai_2008_truncation", kernels=False),
    output:
        table=table("chan-tsai-2008-truncation", "How far cutting the spectral sum at M moves the estimates."),
        record="paper_tables/records/chan_tsai_2008_truncation.json",
    log:
        "logs/chan_tsai_2008_truncation.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/chan_tsai/truncation_table.py"


rule chan_tsai_2012_simulate:
    """Simulate the aggregates, and fit both models."""
    input:
        code=code("chan_tsai_2012_simulate"),
    output:
        fits=CHAN_2012_FITS,
    params:
        seed=config["seed"],
        sizes=CHAN_2012["sizes"],
        phis=CHAN_2012["phis"],
        aggregations=CHAN_2012["aggregations"],
    log:
        "logs/chan_tsai_2012_simulate.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=5,
    priority: 15
    conda:
        CONDA
    script:
        "../scripts/chan_tsai/simulate_2012.py"


rule chan_tsai_2012_tables:
    """Summarise the paper's simulations."""
    input:
        fits=expand(CHAN_2012_FITS, chunk=CHUNKS),
        published=PUBLISHED / "chan-tsai-2012-tables-1-2.csv",
        captions=PUBLISHED / "chan-tsai-2012-captions.csv",
        code=code("chan_tsai_2012_tables", kernels=False),
    output:
        table_1=table("chan-tsai-2012-table-1", "Both models fitted to sums of m values, at (d, D) = (-0.1, 0.3)."),
        table_2=table("chan-tsai-2012-table-2", "Both models fitted to sums of m values, at (d, D) = (0.2, 0.25)."),
        record="paper_tables/records/chan_tsai_2012_tables.json",
    log:
        "logs/chan_tsai_2012_tables.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/chan_tsai/tables_2012.py"


rule:
    """Chan and Tsai (2008): Tables 1-2, the truncation M, and the application."""
    name:
        "chan-tsai-2008"
    input:
        paper("chan-tsai-2008", rules.chan_tsai_2008_tables.output),
        paper("chan-tsai-2008", rules.chan_tsai_2008_truncation.output),
        available(CATALOGUE.of("application")),


rule chan_tsai_2012_figure:
    """Draw the biases."""
    input:
        committed=["paper_tables/chan-tsai-2012-table-1.csv", "paper_tables/chan-tsai-2012-table-2.csv"],
        code=code("chan_tsai_2012_figure", kernels=False),
    output:
        figure=figure("chan-tsai-2012-bias", "The bias of d and D against m for both models, with 95% Monte Carlo intervals."),
        record="paper_tables/records/chan_tsai_2012_figure.json",
    log:
        "logs/chan_tsai_2012_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/chan_tsai/figure_2012.py"


rule:
    """Chan and Tsai (2012): Tables 1-2, the bias against m, and the application."""
    name:
        "chan-tsai-2012"
    input:
        paper("chan-tsai-2012", rules.chan_tsai_2012_tables.output),
        available(CATALOGUE.of("application")),
        drawing("chan-tsai-2012", rules.chan_tsai_2012_figure.output),
