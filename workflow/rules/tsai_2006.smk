# Tsai (2006), Quasi-maximum likelihood estimation of long-memory limiting aggregate processes.

TSAI = config["tsai_2006"]
TSAI_FITS = "results/tsai-2006/fits/{chunk}.csv"
TSAI_EXAMPLE = "results/tsai-2006/examples/{data_set}.csv"
TSAI_FIGURES = {
    1: ("tree-rings", "California tree rings, and their autocorrelations."),
    2: ("fertility", "Swedish fertility rates, and their autocorrelations."),
    3: ("internet-users", "The number of Internet users, and its changes."),
    4: ("internet-users", "Autocorrelations of the changes in the number of Internet users."),
}


rule tsai_2006_simulate:
    """Simulate and fit every design, with the right spectral sum and with the paper's."""
    input:
        code=code("tsai_2006_simulate"),
    output:
        fits=TSAI_FITS,
    params:
        seed=config["seed"],
        **TSAI,
    log:
        "logs/tsai_2006_simulate.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=5,
    priority: 10
    conda:
        CONDA
    script:
        "../scripts/tsai_2006/simulate.py"


rule tsai_2006_tables:
    """Summarise the simulations."""
    input:
        fits=expand(TSAI_FITS, chunk=CHUNKS),
        overall=PUBLISHED / "tsai-2006-tables-1-3.csv",
        by_r=PUBLISHED / "tsai-2006-tables-1-3-by-r.csv",
        code=code("tsai_2006_tables", kernels=False),
    output:
        tables=[
            table(f"tsai-2006-table-{number}{part}", f"Whittle estimates of η and σ at N = {n}, {which}.")
            for number, n in enumerate(TSAI["sizes"], start=1)
            for part, which in [("", "over all replicates"), ("-by-r", "by the estimate of r")]
        ],
        record="paper_tables/records/tsai_2006_tables.json",
    params:
        sigma=TSAI["sigma"],
        sizes=TSAI["sizes"],
    log:
        "logs/tsai_2006_tables.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/tsai_2006/tables.py"


rule tsai_2006_fit_example:
    """Fit the limiting model and its competitors to one example."""
    input:
        series=SERIES,
        published=PUBLISHED / "applications.csv",
        code=code("tsai_2006_fit_example"),
    output:
        results=TSAI_EXAMPLE,
    params:
        max_r=TSAI["max_r"],
    log:
        "logs/tsai_2006_fit_example.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    priority: 15
    group:
        "tsai_example"
    conda:
        CONDA
    script:
        "../scripts/tsai_2006/fit_example.py"


rule tsai_2006_tree_rings:
    """Write the table of the example on tree rings."""
    input:
        results=TSAI_EXAMPLE.format(data_set="tree-rings"),
        published=PUBLISHED / "applications.csv",
        code=code("tsai_2006_tree_rings", kernels=False),
    output:
        table=table("tsai-2006-tree-rings", "The limiting model and its competitors on the tree rings."),
        record="paper_tables/records/tsai_2006_tree_rings.json",
    params:
        example="tree-rings",
        title=lambda wildcards: title_of("tree-rings"),
    log:
        "logs/tsai_2006_tree_rings.log",
    resources:
        mem_mb=1000,
        runtime=5,
    group:
        "tsai_example"
    conda:
        CONDA
    script:
        "../scripts/tsai_2006/show_example.py"


rule tsai_2006_fertility:
    """Write the table of the example on fertility."""
    input:
        results=TSAI_EXAMPLE.format(data_set="fertility"),
        published=PUBLISHED / "applications.csv",
        code=code("tsai_2006_fertility", kernels=False),
    output:
        table=table("tsai-2006-fertility", "The limiting model and its competitors on the fertility rates."),
        record="paper_tables/records/tsai_2006_fertility.json",
    params:
        example="fertility",
        title=lambda wildcards: title_of("fertility"),
    log:
        "logs/tsai_2006_fertility.log",
    resources:
        mem_mb=1000,
        runtime=5,
    group:
        "tsai_example"
    conda:
        CONDA
    script:
        "../scripts/tsai_2006/show_example.py"


rule tsai_2006_internet_users:
    """Write the table of the example on Internet users."""
    input:
        results=TSAI_EXAMPLE.format(data_set="internet-users"),
        published=PUBLISHED / "applications.csv",
        code=code("tsai_2006_internet_users", kernels=False),
    output:
        table=table("tsai-2006-internet-users", "The limiting model and its competitors on the Internet users."),
        record="paper_tables/records/tsai_2006_internet_users.json",
    params:
        example="internet-users",
        title=lambda wildcards: title_of("internet-users"),
    log:
        "logs/tsai_2006_internet_users.log",
    resources:
        mem_mb=1000,
        runtime=5,
    group:
        "tsai_example"
    conda:
        CONDA
    script:
        "../scripts/tsai_2006/show_example.py"


for number, (example, caption) in TSAI_FIGURES.items():

    rule:
        """Draw one of Figures 1-4."""
        name:
            f"tsai_2006_{number}_figure"
        input:
            series=SERIES.format(data_set=example),
            code=code(f"tsai_2006_{number}_figure", kernels=False),
        output:
            figure=figure(f"tsai-2006-figure-{number}", caption),
            record=f"paper_tables/records/tsai_2006_{number}_figure.json",
        params:
            number=number,
        log:
            f"logs/tsai_2006_{number}_figure.log",
        resources:
            mem_mb=1000,
            runtime=5,
        localrule: True
        conda:
            CONDA
        script:
            "../scripts/tsai_2006/figure.py"


rule:
    """Tsai (2006): Tables 1-3, the three examples and Figures 1-4."""
    name:
        "tsai-2006"
    input:
        paper("tsai-2006", rules.tsai_2006_tables.output),
        paper("tsai-2006", rules.tsai_2006_tree_rings.output, needs=["tree-rings"]),
        paper("tsai-2006", rules.tsai_2006_fertility.output, needs=["fertility"]),
        paper("tsai-2006", rules.tsai_2006_internet_users.output, needs=["internet-users"]),
        drawing("tsai-2006", rules.tsai_2006_1_figure.output, needs=["tree-rings"]),
        drawing("tsai-2006", rules.tsai_2006_2_figure.output, needs=["fertility"]),
        drawing("tsai-2006", rules.tsai_2006_3_figure.output, needs=["internet-users"]),
        drawing("tsai-2006", rules.tsai_2006_4_figure.output, needs=["internet-users"]),
