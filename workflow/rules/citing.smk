# What draws on every paper: the ledger and the named numbers. Include this file last.

PAPERS, STUDIES = CATALOGUE.targets(studies=False), CATALOGUE.targets(studies=True)


rule ledger:
    """Gather every published number beside ours into paper_tables/ledger.csv."""
    input:
        records=gathered(*PAPERS),
        **PUBLISHED_APPLICATIONS,
        code=code("ledger", kernels=False),
    output:
        ledger="paper_tables/ledger.csv",
        summary=table("ledger-summary", "How many of each paper's numbers have each status in the ledger."),
        held_out=table("ledger-held-out", "What the searched variants explain in designs outside the search."),
        record="paper_tables/records/ledger.json",
    params:
        records=listed(*PAPERS),
    log:
        "logs/ledger.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/citing/ledger.py"


rule findings:
    """Derive the numbers that the documents quote from the tables of the papers and studies."""
    input:
        records=gathered(*PAPERS, "ledger"),
        code=code("findings", kernels=False),
    output:
        record="paper_tables/records/findings.json",
    params:
        records=listed(*PAPERS, "ledger", kept=STUDIES),
    log:
        "logs/findings.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/citing/findings.py"


include: "numbers.smk"


rule ledger_figure:
    """Draw the ledger."""
    input:
        committed="paper_tables/ledger.csv",
        code=code("ledger_figure", kernels=False),
    output:
        figure=figure("ledger-overview", "The whole ledger: one square for each published number."),
        record="paper_tables/records/ledger_figure.json",
    log:
        "logs/ledger_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/citing/figure.py"


rule:
    """The ledger, and the numbers for a manuscript."""
    name:
        "citing"
    input:
        paper("citing", rules.ledger.output),
        paper("citing", rules.findings.output),
        paper("citing", rules.numbers.output),
        drawing("citing", rules.ledger_figure.output),
