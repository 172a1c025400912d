# sarfima.combine and sarfima.auto in the M3 and M4 contests, by their own rules.

CONTESTS = config["contests"]["periods"]
CONTEST_FORECASTERS = ["combine", "combine-without-memory", "auto", "naive"]
CONTEST_ERRORS = "results/contests/{contest}/{forecaster}.csv"
M4_FILES = ["m4-hourly-train", "m4-hourly-test"]
CONTESTS_FINGERPRINT = fingerprint("contests", {"periods": CONTESTS, "m4": source_of(M4_FILES[0])}, needs=M4_FILES[:1])


rule contest_errors:
    """Forecast every series of one contest in one way."""
    input:
        fingerprint=CONTESTS_FINGERPRINT,
        code=code("contest_errors"),
    output:
        errors=CONTEST_ERRORS,
    params:
        periods=lambda wildcards: CONTESTS[wildcards.contest],
        every=config["contests"]["every"],
        m4=[source_of(name) for name in M4_FILES],
    log:
        "logs/contest_errors.{contest}.{forecaster}.log",
    resources:
        mem_mb=1000,
        runtime=30,
    priority: 50
    conda:
        CONDA
    script:
        "../scripts/contests/errors.py"


rule contest_scores:
    """Score each forecaster in one contest."""
    input:
        errors=expand(CONTEST_ERRORS, forecaster=CONTEST_FORECASTERS, allow_missing=True),
        fingerprint=CONTESTS_FINGERPRINT,
        code=code("contest_scores", kernels=False),
    output:
        record="paper_tables/records/contest_scores.{contest}.json",
    params:
        forecasters=CONTEST_FORECASTERS,
    log:
        "logs/contest_scores.{contest}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/contests/scores.py"


rule contests_summary:
    """Set the contests side by side."""
    input:
        records=gathered("contest_scores"),
        fingerprint=CONTESTS_FINGERPRINT,
        code=code("contests_summary", kernels=False),
    output:
        table=table("contests-scores", "Errors and coverage in the M3 contest and on M4's hourly series."),
        record="paper_tables/records/contests_summary.json",
    params:
        records=listed("contest_scores"),
    log:
        "logs/contests_summary.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/contests/summary.py"


rule contests_figure:
    """Draw what long memory adds."""
    input:
        committed=contest_records,
        code=code("contests_figure", kernels=False),
    output:
        figure=figure("contests-memory", "What long memory adds to the combination, by the steps ahead."),
        record="paper_tables/records/contests_figure.json",
    log:
        "logs/contests_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/contests/figure.py"


rule:
    """A study: sarfima.combine and sarfima.auto in the M3 and M4 contests."""
    name:
        "contests"
    input:
        study("contests", rules.contest_scores.output, contest=[c for c in CONTESTS if c.startswith("m4")], needs=M4_FILES),
        study("contests", rules.contest_scores.output, contest=[c for c in CONTESTS if c.startswith("m3")]),
        study("contests", rules.contests_summary.output),
        drawing("contests", rules.contests_figure.output),
