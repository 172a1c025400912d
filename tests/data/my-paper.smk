target("my-paper", "Author (1999): Table 1.")  # default=False makes it a study

FITS = "results/my-paper/fits/{n}/{chunk}.csv"

job(
    "my_paper_fits",
    "Simulate and fit every design of one length.",
    script="my_paper/fits",
    output={"fits": FITS},
    params={"seed": config["seed"], "memories": config["my_paper"]["memories"]},
    estimators=["whittle"],
    seconds=12,
)

job(
    "my_paper_tables",
    "Summarise the fits.",
    script="my_paper/tables",
    target="my-paper",
    input={
        "fits": expand(FITS, n=config["my_paper"]["sizes"], chunk=CHUNKS),
        "published": "workflow/published/my-paper-table-1.csv",
    },
    tables={"my-paper-table-1": "Means of the estimates of d, beside the published ones."},
    figures={"my-paper-bias": "The bias of d against the length."},
)
