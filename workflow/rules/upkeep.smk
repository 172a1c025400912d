# The manuscript, the studies' fingerprints, and the targets that only look.

MEASURED = "results/fingerprints/{study}.json"


rule fingerprint:
    """Run one study's code on a few fixed seeds and series."""
    input:
        series=fingerprinted_series,
        code=code("fingerprint", kernels=False),
    output:
        measured=MEASURED,
    params:
        settings=lambda wildcards: FINGERPRINTS[wildcards.study]["settings"],
        needs=lambda wildcards: FINGERPRINTS[wildcards.study]["needs"],
        obtained=lambda wildcards: obtained(FINGERPRINTS[wildcards.study]["needs"]),
        rounding=os.environ.get("NUMBA_CPU_NAME"),  # So that `make ELSEWHERE=1` measures anew.
    log:
        "logs/fingerprint.{study}.log",
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        CONDA
    script:
        "../scripts/fingerprint.py"


rule measure_fingerprints:
    """Measure every study's fingerprint. `make fingerprints` also compares them."""
    input:
        lambda wildcards: expand(MEASURED, study=FINGERPRINTS),


rule fresh:
    """Fail if a committed table or figure is stale against its code. Builds nothing."""
    input:
        stale_outputs,


rule captions:
    """List every table and figure with its caption. Builds nothing."""
    input:
        lambda wildcards: say(*(f"Caption of {name}: {caption}" for name, caption, _ in CATALOGUE.exhibits())) or [],


rule manuscript:
    """Typeset the example manuscript. It needs LaTeX, with latexmk and booktabs."""
    input:
        results=default_files,
        bibliography=ROOT / "references.bib",
        source=ROOT / "manuscript/manuscript.tex",
    output:
        pdf="results/manuscript/manuscript.pdf",
    params:
        folder=subpath(output.pdf, parent=True),
        root=lambda wildcards, input: Path(input.bibliography).parent,
    log:
        "logs/manuscript.log",
    resources:
        mem_mb=500,
    localrule: True
    conda:
        CONDA
    shell:
        "SOURCE_DATE_EPOCH=0 BIBINPUTS={params.root:q}: latexmk -pdf -g -halt-on-error"
        " -interaction=nonstopmode -outdir={params.folder:q} {input.source:q} > {log:q} 2>&1"
