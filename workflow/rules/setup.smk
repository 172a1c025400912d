# What comes before the papers: downloads, series, compiled kernels and peers' environments.

SERIES = "results/series/{data_set}.csv"
PUBLISHED_APPLICATIONS = {
    "applications": PUBLISHED / "applications.csv",
    "table_3": PUBLISHED / "chan-tsai-2012-table-3.csv",
}
# A job's peak is under 400 MB at 1,000 replicates, and on a cluster Snakemake adds up to 400 MB. These
# grow with the replicates: a chunk's job by up to 100 MB a thousand, and a summary by up to 50 MB.
CHUNK_MB = 800 + min(config["chunk_size"], config["replicates"]) // 5
SUMMARY_MB = 800 + config["replicates"] // 10
SUMMARY_MINUTES = 5 + config["replicates"] // 5000


checkpoint download:
    """Fetch a public file into downloads/ and check it, or say why it cannot be had."""
    output:
        failure=touch(ATTEMPT),
    params:
        source=lambda wildcards: source_of(wildcards.download),
    log:
        "logs/download.{download}.log",
    resources:
        mem_mb=600,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/data/download.py"


rule series:
    """Read a data set, or count a log's requests, into one series."""
    input:
        source=series_source,
        code=code("series", kernels=False),
    output:
        series=SERIES,
    params:
        entry=series_entry,
        download=lambda wildcards: config["downloads"].get(series_entry(wildcards).get("download")),
    log:
        "logs/series.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    priority: 100
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/data/series.py"


rule compile:
    """Compile the kernels once, before the jobs that use them fan out."""
    # With code() here, an edit to any part of the library would rerun all that waits for this rule.
    output:
        done=KERNELS,
    log:
        "logs/compile.log",
    resources:
        mem_mb=1500,
        runtime=15,
    priority: 100
    conda:
        CONDA
    script:
        "../scripts/compile.py"


rule environment:
    """Install envs/NAME.txt in an environment of its own, for a peer that ours cannot hold."""
    input:
        requirements=ROOT / "envs" / "{environment}.txt",
    output:
        ready=touch(ENVIRONMENT),
    params:
        folder=subpath(output.ready, parent=True),
    log:
        "logs/environment.{environment}.log",
    resources:
        mem_mb=1000,
    localrule: True
    conda:
        CONDA
    shell:
        "(python -m venv --clear {params.folder:q}"
        " && {params.folder:q}/bin/python -m pip install -r {input.requirements:q}) > {log:q} 2>&1"
