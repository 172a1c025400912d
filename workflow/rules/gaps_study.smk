# Fits of long series with many gaps, and fills of holes cut in real series.

GAPPED, HOLED = config["gaps_study"]["designs"], config["gaps_study"]["series"]
FILLING_METHODS = {"sarfima": "sarfima", "lines": "Lines", "kalman": "Kalman"}
GAPPED_FITS = "results/gaps-study/{design}.csv"
GAPS_FINGERPRINT = fingerprint("gaps-study", config["gaps_study"], needs=[*HOLED, *(entry["regressor"] for entry in HOLED.values() if "regressor" in entry)])


rule gaps_study_fits:
    """Simulate one design, cut its gaps, and fit each series by default."""
    input:
        fingerprint=GAPS_FINGERPRINT,
        code=code("gaps_study_fits"),
    output:
        fits=GAPPED_FITS,
    params:
        seed=config["seed"],
        design=lambda wildcards: {key: value for key, value in GAPPED[wildcards.design].items() if key != "title"},
        replicates=config["replicates"],
    log:
        "logs/gaps_study_fits.{design}.log",
    resources:
        mem_mb=1200,
        runtime=20,
    priority: 50
    conda:
        CONDA
    script:
        "../scripts/gaps_study/fits.py"


rule gaps_study_estimates:
    """Summarise the fits."""
    input:
        fits=expand(GAPPED_FITS, design=GAPPED),
        fingerprint=GAPS_FINGERPRINT,
        code=code("gaps_study_estimates", kernels=False),
    output:
        table=table("gaps-study-estimates", "The default fit's estimate of d on simulated series with many gaps."),
        record="paper_tables/records/gaps_study_estimates.json",
    params:
        titles={name: design["title"] for name, design in GAPPED.items()},
    log:
        "logs/gaps_study_estimates.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/gaps_study/estimates.py"


rule gaps_study_fills:
    """Cut holes in one series, fill them by each method, and score the results."""
    input:
        series=SERIES,
        regressor=lambda wildcards: expand(SERIES, data_set=HOLED[wildcards.data_set].get("regressor", [])),
        fingerprint=GAPS_FINGERPRINT,
        code=code("gaps_study_fills"),
    output:
        record="paper_tables/records/gaps_study_fills.{data_set}.json",
    params:
        seed=config["seed"],
        periods=lambda wildcards: HOLED[wildcards.data_set]["periods"],
        longest=lambda wildcards: HOLED[wildcards.data_set]["longest"],
        cuts=lambda wildcards: HOLED[wildcards.data_set]["cuts"],
    log:
        "logs/gaps_study_fills.{data_set}.log",
    resources:
        mem_mb=1500,
        runtime=15,
    priority: 50
    conda:
        CONDA
    script:
        "../scripts/gaps_study/fills.py"


rule gaps_study_summary:
    """Set the ways of filling side by side."""
    input:
        records=gathered("gaps_study_fills"),
        fingerprint=GAPS_FINGERPRINT,
        code=code("gaps_study_summary", kernels=False),
    output:
        table=table("gaps-study-fills", "Errors in filling holes cut in real series, relative to sarfima's, and the coverage of 95% intervals."),
        record="paper_tables/records/gaps_study_summary.json",
    params:
        records=listed("gaps_study_fills"),
        methods=FILLING_METHODS,
    log:
        "logs/gaps_study_summary.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/gaps_study/summary.py"


rule gaps_study_figure:
    """Draw the relative errors."""
    input:
        committed="paper_tables/gaps-study-fills.csv",
        code=code("gaps_study_figure", kernels=False),
    output:
        figure=figure("gaps-study-errors", "Each method's error in filling holes, relative to sarfima's, with 95% intervals."),
        record="paper_tables/records/gaps_study_figure.json",
    params:
        titles=titles_of(config["gaps_study"]["series"]),
        methods=FILLING_METHODS | {"lines": "Straight lines", "kalman": "Kalman smoother"},
    log:
        "logs/gaps_study_figure.log",
    resources:
        mem_mb=1000,
        runtime=5,
    localrule: True
    conda:
        CONDA
    script:
        "../scripts/recoveries_figure.py"


rule:
    """A study: estimates from series with many gaps, and fills against lines and a Kalman smoother."""
    name:
        "gaps-study"
    input:
        study("gaps-study", rules.gaps_study_estimates.output),
        study("gaps-study", rules.gaps_study_fills.output, data_set=HOLED),
        study("gaps-study", rules.gaps_study_summary.output),
        drawing("gaps-study", rules.gaps_study_figure.output),
