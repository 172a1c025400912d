# The targets that span the papers, and those that only look.


def default_files(wildcards):
    return files_of(CATALOGUE.of(*CATALOGUE.targets(studies=False)))


def stale_outputs(wildcards):
    faults, notices = CATALOGUE.stale(DATA, lambda record: changes(record, rules))
    say(*(f"Note: {notice}" for notice in notices))
    if faults:
        raise WorkflowError("\n".join(["These outputs are stale. Run `make` and commit.", *faults]))
    return []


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


def declare_targets():
    """Once every rule file is in: the default target, and one for each table and figure."""

    rule all:
        """The default: every paper, the ledger and the numbers."""
        input:
            available(CATALOGUE.of(*CATALOGUE.targets(studies=False))),
        default_target: True

    rule studies:
        """Every study."""
        input:
            available(CATALOGUE.of(*CATALOGUE.targets(studies=True))),

    for exhibit, _, result in CATALOGUE.exhibits():

        rule:
            name:
                exhibit
            input:
                available([result]),


def repeat_notices():
    say(*map(DATA.notice, DATA.missing))
