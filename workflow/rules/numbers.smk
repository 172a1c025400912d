# The files from which a manuscript cites numbers and tables.


rule numbers:
    """Give every reported number a key, for LaTeX, Markdown and Typst."""
    input:
        records=lambda wildcards: gathered(*citing_rules(studies=False))(wildcards),
        filter=ROOT / "workflow/formats/results.lua",
        functions=ROOT / "workflow/formats/results.typ",
        code=code("numbers", kernels=False),
    output:
        tex="paper_tables/numbers.tex",
        json="paper_tables/numbers.json",
        tables="paper_tables/tables.json",
        filter="paper_tables/results.lua",
        functions="paper_tables/results.typ",
        record="paper_tables/records/numbers.json",
    params:
        records=lambda wildcards: listed(*citing_rules(studies=False), kept=citing_rules(studies=True))(wildcards),
    log:
        "logs/numbers.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/citing/numbers.py"
