# sarfima.auto and sarfima.combine against today's forecasters, from rolling origins.

BACKTESTED = config["forecast_study"]["series"]
BACKTEST = "results/forecast-study/{data_set}/{chooser}.csv"
PEER_BACKTEST = "results/forecast-study/{data_set}/peers/{peer}.csv"
FORECAST_FINGERPRINT = fingerprint("forecast-study", BACKTESTED, needs=BACKTESTED)


rule forecast_study_ours:
    """Backtest sarfima.auto or sarfima.combine on one series."""
    input:
        series=SERIES,
        fingerprint=FORECAST_FINGERPRINT,
        code=code("forecast_study_ours"),
    output:
        forecasts=BACKTEST,
    wildcard_constraints:
        chooser="auto|combine",
    params:
        periods=lambda wildcards: BACKTESTED[wildcards.data_set]["periods"],
        horizon=lambda wildcards: BACKTESTED[wildcards.data_set]["horizons"][-1],
        origins=config["forecast_study"]["origins"],
    log:
        "logs/forecast_study_ours.{data_set}.{chooser}.log",
    resources:
        mem_mb=2000,
        runtime=40,
    priority: 60
    conda:
        CONDA
    script:
        "../scripts/forecast_study/ours.py"


rule forecast_study_peers:
    """Backtest one of statsforecast's methods on one series."""
    input:
        series=SERIES,
        environment=ENVIRONMENT.format(environment="statsforecast"),
        fingerprint=FORECAST_FINGERPRINT,
        code=code("forecast_study_peers", kernels=False),
    output:
        forecasts=PEER_BACKTEST,
    params:
        module="scripts.forecast_study.peers",
        periods=lambda wildcards: BACKTESTED[wildcards.data_set]["periods"],
        horizon=lambda wildcards: BACKTESTED[wildcards.data_set]["horizons"][-1],
        origins=config["forecast_study"]["origins"],
    log:
        "logs/forecast_study_peers.{data_set}.{peer}.log",
    resources:
        mem_mb=1500,
        runtime=30,
    priority: 55
    conda:
        CONDA
    script:
        "../scripts/in_environment.py"


rule forecast_study_scores:
    """Score every method on one series."""
    input:
        ours=expand(BACKTEST, chooser=["auto", "combine"], allow_missing=True),
        peers=peer_backtests,
        fingerprint=FORECAST_FINGERPRINT,
        code=code("forecast_study_scores", kernels=False),
    output:
        record="paper_tables/records/forecast_study_scores.{data_set}.json",
    params:
        horizons=lambda wildcards: BACKTESTED[wildcards.data_set]["horizons"],
    log:
        "logs/forecast_study_scores.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        CONDA
    script:
        "../scripts/forecast_study/scores.py"


rule forecast_study_level:
    """Backtest one model on the Saskatchewan series, with and without a difference and a smooth profile."""
    input:
        series=SERIES,
        fingerprint=FORECAST_FINGERPRINT,
        code=code("forecast_study_level"),
    output:
        record="paper_tables/records/forecast_study_level.{data_set}.json",
    params:
        periods=lambda wildcards: BACKTESTED[wildcards.data_set]["periods"],
        horizon=lambda wildcards: BACKTESTED[wildcards.data_set]["horizons"][-1],
        origins=config["forecast_study"]["origins"],
    log:
        "logs/forecast_study_level.{data_set}.log",
    resources:
        mem_mb=1000,
        runtime=10,
    priority: 30
    conda:
        CONDA
    script:
        "../scripts/forecast_study/level.py"


rule forecast_study_summary:
    """Set the methods side by side."""
    input:
        records=gathered("forecast_study_scores"),
        fingerprint=FORECAST_FINGERPRINT,
        code=code("forecast_study_summary", kernels=False),
    output:
        points=table("forecast-study-points", "Mean absolute errors of sarfima.auto, sarfima.combine and their peers, from rolling origins."),
        intervals=table("forecast-study-intervals", "Interval scores and coverage of the same forecasts' 95% intervals."),
        record="paper_tables/records/forecast_study_summary.json",
    params:
        records=listed("forecast_study_scores"),
    log:
        "logs/forecast_study_summary.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/forecast_study/summary.py"


rule forecast_study_figure:
    """Draw the relative scores."""
    input:
        committed=["paper_tables/forecast-study-points.csv", "paper_tables/forecast-study-intervals.csv"],
        code=code("forecast_study_figure", kernels=False),
    output:
        figure=figure("forecast-study-errors", "Each method's error and interval score, relative to sarfima.auto's, with 95% intervals."),
        record="paper_tables/records/forecast_study_figure.json",
    params:
        titles=titles_of(BACKTESTED),
    log:
        "logs/forecast_study_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/forecast_study/figure.py"


rule:
    """A study: sarfima.auto against statsforecast's methods on seven series."""
    name:
        "forecast-study"
    input:
        study("forecast-study", rules.forecast_study_scores.output, data_set=BACKTESTED),
        study("forecast-study", rules.forecast_study_level.output, data_set=["saskatchewan-hourly"]),
        study("forecast-study", rules.forecast_study_summary.output),
        drawing("forecast-study", rules.forecast_study_figure.output),
