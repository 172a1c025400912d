# How often sarfima.memory, R/S, DFA and GPH say "long memory", when it is there and when it is not.

MEMORY_STUDY = config["memory_study"]
MEMORY_CELLS = [(cell["n"], name) for cell in MEMORY_STUDY["lengths"] for name in cell["conditions"]]
VERDICTS = "results/memory-study/{n}/{condition}.csv"
MEMORY_FINGERPRINT = fingerprint("memory-study", MEMORY_STUDY, needs=MEMORY_STUDY["series"])


rule memory_study_verdicts:
    """Simulate every design at one length and under one condition, and ask each method."""
    input:
        fingerprint=MEMORY_FINGERPRINT,
        code=code("memory_study_verdicts"),
    output:
        verdicts=VERDICTS,
    params:
        seed=config["seed"],
        replicates=config["replicates"],
        share=lambda wildcards: next(c["share"] for c in MEMORY_STUDY["lengths"] if c["n"] == int(wildcards.n)),
    log:
        "logs/memory_study_verdicts.{n}.{condition}.log",
    resources:
        mem_mb=1000,
        runtime=20,
    priority: 40
    conda:
        CONDA
    script:
        "../scripts/memory_study/verdicts.py"


rule memory_study_summary:
    """Count the verdicts."""
    input:
        verdicts=[VERDICTS.format(n=n, condition=condition) for n, condition in MEMORY_CELLS],
        fingerprint=MEMORY_FINGERPRINT,
        code=code("memory_study_summary", kernels=False),
    output:
        table=table("memory-study-table", "How often each method says long memory, in percent of simulated series."),
        record="paper_tables/records/memory_study_summary.json",
    log:
        "logs/memory_study_summary.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/memory_study/summary.py"


rule memory_study_real:
    """Ask each method about one real series."""
    input:
        series=SERIES,
        fingerprint=MEMORY_FINGERPRINT,
        code=code("memory_study_real"),
    output:
        record="paper_tables/records/memory_study_real.{data_set}.json",
    params:
        scales=lambda wildcards: MEMORY_STUDY["series"][wildcards.data_set],
    log:
        "logs/memory_study_real.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/memory_study/real.py"


rule memory_study_real_table:
    """Set the real series side by side."""
    input:
        records=gathered("memory_study_real"),
        fingerprint=MEMORY_FINGERPRINT,
        code=code("memory_study_real_table", kernels=False),
    output:
        table=table("memory-study-real", "The verdict on real series, beside the peers' estimates of d."),
        record="paper_tables/records/memory_study_real_table.json",
    params:
        records=listed("memory_study_real"),
    log:
        "logs/memory_study_real_table.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/memory_study/real_table.py"


rule memory_study_figure:
    """Draw the shares of the verdicts."""
    input:
        committed="paper_tables/memory-study-table.csv",
        code=code("memory_study_figure", kernels=False),
    output:
        figure=figure("memory-study-rates", "The verdicts on simulated series, and how often the peers say long memory."),
        record="paper_tables/records/memory_study_figure.json",
    log:
        "logs/memory_study_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/memory_study/figure.py"


rule:
    """A study: the verdict on long memory against R/S, DFA and GPH."""
    name:
        "memory-study"
    input:
        study("memory-study", rules.memory_study_summary.output),
        study("memory-study", rules.memory_study_real.output, data_set=MEMORY_STUDY["series"]),
        study("memory-study", rules.memory_study_real_table.output),
        drawing("memory-study", rules.memory_study_figure.output),
