# The replication as one document. Include this file after citing.smk.

DOCUMENT = ROOT / "workflow/replication"


rule replication_html:
    """Write the replication as one self-contained page."""
    input:
        results=default_files,
        numbers=rules.numbers.output.json,
        tables=rules.numbers.output.tables,
        chapters=DOCUMENT / "chapters.yaml",
        template=DOCUMENT / "page.html",
        style=DOCUMENT / "style.css",
        ledger=ROOT / "docs/ledger.md",
        code=code("replication_html", kernels=False),
    output:
        html="results/replication.html",
    params:
        exhibits=shown_exhibits,
        titles=titles_of(config["data_sets"]),
        seed=config["seed"],
        replicates=config["replicates"],
    log:
        "logs/replication_html.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/replication/page.py"


rule replication:
    """Print the replication as results/replication.pdf. It needs Chromium or Chrome."""
    input:
        html=rules.replication_html.output.html,
    output:
        pdf="results/replication.pdf",
    log:
        "logs/replication.log",
    resources:
        mem_mb=2000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/replication/pdf.py"


DOCUMENTS += rules.replication_html.output
