# Section 6 of Chan and Tsai (2008, 2012), on each data set that has an `application` entry.

APPLIED = {name: entry["application"] for name, entry in config["data_sets"].items() if entry.get("application")}
APPLICATION = "results/application/{data_set}"
APPLICATION_FIT = f"{APPLICATION}/fit.json"
APPLICATION_VALUES = f"{APPLICATION}/values.csv"
APPLICATION_DRAWS = f"{APPLICATION}/draws/{{chunk}}.csv"
ONE_SEASON = {"estimates": f"{APPLICATION}/one-season.csv", "residuals": f"{APPLICATION}/residuals.csv"}
FORECASTS = {name: f"{APPLICATION}/{name}.csv" for name in ("forecasts", "modes")}
APPLICATION_EXACT = f"{APPLICATION}/exact.csv"
APPLICATION_LENGTHS = f"{APPLICATION}/lengths.csv"
APPLICATION_PLOTTED = {
    "plotted_forecasts": "figures/application-{data_set}-figure-2.csv",
    "plotted_residuals": "figures/application-{data_set}-residuals.csv",
}
HOURLY = "saskatchewan-hourly"
PAPERS_HOURS = 4537  # 9,074 half hours


rule application_select:
    """Take logarithms, and fit the limiting model at every order."""
    input:
        series=SERIES,
        code=code("application_select"),
    output:
        values=APPLICATION_VALUES,
        fit=APPLICATION_FIT,
        orders=f"{APPLICATION}/orders.csv",
    params:
        transform=applied("transform"),
        periods=applied("periods"),
        orders=applied("orders"),
        max_order=applied("max_order"),
    log:
        "logs/application_select.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    priority: 20
    group:
        "application"
    conda:
        CONDA
    script:
        "../scripts/application/select.py"


rule application_exact:
    """Refit the selected model by the exact likelihood, with empty intervals missing."""
    input:
        series=SERIES,
        fit=APPLICATION_FIT,
        code=code("application_exact"),
    output:
        exact=APPLICATION_EXACT,
    params:
        transform=applied("transform"),
    log:
        "logs/application_exact.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    group:
        "application"
    conda:
        CONDA
    script:
        "../scripts/application/exact.py"


rule application_bootstrap:
    """Draw from the frequency-domain bootstrap."""
    input:
        fit=APPLICATION_FIT,
        code=code("application_bootstrap"),
    output:
        draws=APPLICATION_DRAWS,
    params:
        seed=config["seed"],
    log:
        "logs/application_bootstrap.{data_set}.{chunk}.log",
    resources:
        mem_mb=CHUNK_MB,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/application/bootstrap.py"


rule application_one_season:
    """Refit Palma and Chan's model, which has the first period alone."""
    input:
        values=APPLICATION_VALUES,
        code=code("application_one_season"),
    output:
        **ONE_SEASON,
    params:
        periods=applied("periods"),
    log:
        "logs/application_one_season.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    group:
        "application"
    conda:
        CONDA
    script:
        "../scripts/application/one_season.py"


rule application_forecast:
    """Forecast the end of the series by the limiting model and by SARFIMA, from each mode."""
    input:
        fit=APPLICATION_FIT,
        code=code("application_forecast"),
    output:
        **FORECASTS,
    params:
        periods=applied("periods"),
        training_share=applied("training_share"),
    log:
        "logs/application_forecast.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    group:
        "application"
    conda:
        CONDA
    script:
        "../scripts/application/forecast.py"


rule application_tables:
    """Write a data set's tables, and compare the paper's own with what it printed."""
    input:
        series=SERIES,
        fit=APPLICATION_FIT,
        exact=APPLICATION_EXACT,
        orders=f"{APPLICATION}/orders.csv",
        draws=expand(APPLICATION_DRAWS, chunk=CHUNKS, allow_missing=True),
        **ONE_SEASON,
        **FORECASTS,
        **PUBLISHED_APPLICATIONS,
        code=code("application_tables", kernels=False),
    output:
        orders=table("application-{data_set}-orders", "AIC of the limiting model at each order: {data_set}."),
        table_3=table("application-{data_set}-table-3", "Estimates, with bootstrap and asymptotic intervals: {data_set}."),
        exact=table("application-{data_set}-exact", "Whittle's estimates beside the exact likelihood's: {data_set}."),
        one_season=table("application-{data_set}-one-season", "Palma and Chan's one-season model: {data_set}."),
        modes=table(
            "application-{data_set}-modes",
            "The modes of both models on the training data, and how well each forecasts: {data_set}.",
        ),
        **APPLICATION_PLOTTED,
        record="paper_tables/records/application_tables.{data_set}.json",
    params:
        title=applied("title"),
        periods=applied("periods"),
    log:
        "logs/application_tables.{data_set}.log",
    resources:
        mem_mb=SUMMARY_MB,
        runtime=SUMMARY_MINUTES,
    conda:
        CONDA
    script:
        "../scripts/application/tables.py"


rule application_figures:
    """Draw a data set's figures."""
    input:
        series=SERIES,
        committed=list(APPLICATION_PLOTTED.values()),
        code=code("application_figures", kernels=False),
    output:
        figure_1=figure(
            "application-{data_set}-figure-1",
            "The series, its autocorrelations and its periodogram: {data_set}.",
        ),
        figure_2=figure(
            "application-{data_set}-figure-2",
            "Forecast efficiency of the limiting model against SARFIMA, and their prediction variances: {data_set}. The dotted line is one period.",
        ),
        residuals=figure(
            "application-{data_set}-residuals",
            "Residual autocorrelations of the one-season model: {data_set}.",
        ),
        record="paper_tables/records/application_figures.{data_set}.json",
    params:
        periods=applied("periods"),
        transform=applied("transform"),
    log:
        "logs/application_figures.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/application/figures.py"


rule application_lengths:
    """Refit the selected model to the first n values, for many n, by both likelihoods."""
    input:
        fit=APPLICATION_FIT,
        exact=APPLICATION_EXACT,
        code=code("application_lengths"),
    output:
        estimates=APPLICATION_LENGTHS,
    params:
        periods=applied("periods"),
        named=[PAPERS_HOURS],
    log:
        "logs/application_lengths.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    priority: 10
    conda:
        CONDA
    script:
        "../scripts/application/lengths.py"


rule application_lengths_numbers:
    """Keep the estimates against n, for the hourly Saskatchewan counts."""
    input:
        estimates=APPLICATION_LENGTHS.format(data_set=HOURLY),
        code=code("application_lengths_numbers", kernels=False),
    output:
        plotted="figures/application-lengths.csv",
        record="paper_tables/records/application_lengths_numbers.json",
    params:
        named=[PAPERS_HOURS],
    log:
        "logs/application_lengths_numbers.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/application/lengths_numbers.py"


rule application_lengths_figure:
    """Draw the estimates against n, for the hourly Saskatchewan counts."""
    input:
        committed=rules.application_lengths_numbers.output.plotted,
        code=code("application_lengths_figure", kernels=False),
    output:
        figure=figure("application-lengths", "The memory estimates from the first n hourly Saskatchewan counts. The dotted line is the papers' length."),
        record="paper_tables/records/application_lengths_figure.json",
    params:
        periods=lambda wildcards: APPLIED[HOURLY]["periods"],
        named=[PAPERS_HOURS],
    log:
        "logs/application_lengths_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/application/lengths_figure.py"


rule application_published_errors:
    """Check Table 3's standard errors at the paper's own estimates, which needs no data."""
    input:
        **PUBLISHED_APPLICATIONS,
        code=code("application_published_errors"),
    output:
        table=table("chan-tsai-2012-table-3-errors", "Asymptotic standard errors at the published estimates of Table 3."),
        record="paper_tables/records/application_published_errors.json",
    log:
        "logs/application_published_errors.log",
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/application/published_errors.py"


rule application_summary:
    """Set the data sets side by side."""
    input:
        records=gathered("application_tables"),
        code=code("application_summary", kernels=False),
    output:
        fits=table("application-fits", "The selected model and its goodness of fit on each data set."),
        forecasts=table(
            "application-forecasts",
            "Whether the limiting model outforecasts SARFIMA on each data set, and what the modes have to do with it.",
        ),
        record="paper_tables/records/application_summary.json",
    params:
        records=listed("application_tables"),
    log:
        "logs/application_summary.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/application/summary.py"


rule:
    """Chan and Tsai's application, on each of its data sets."""
    name:
        "application"
    input:
        paper("application", rules.application_tables.output, data_set=APPLIED),
        drawing("application", rules.application_figures.output, data_set=APPLIED),
        paper("application", rules.application_lengths_numbers.output, needs=[HOURLY]) if HOURLY in APPLIED else [],
        drawing("application", rules.application_lengths_figure.output, needs=[HOURLY]) if HOURLY in APPLIED else [],
        paper("application", rules.application_published_errors.output),
        paper("application", rules.application_summary.output),
