# The functions of particular rules. Snakemake's lint wants them out of the rule files.


# setup.smk
def title_of(data_set):
    return config["data_sets"][data_set].get("title", data_set)


def titles_of(data_sets):
    return {name: title_of(name) for name in data_sets}


def source_of(download):
    """As a parameter: what ``toolkit.download.obtain`` needs to give a script the file itself."""
    return config["downloads"][download]


def series_entry(wildcards):
    entry = config["data_sets"][wildcards.data_set]
    return {key: value for key, value in entry.items() if key not in ("title", "application")}


def series_source(wildcards):
    entry = series_entry(wildcards)
    if "download" in entry:
        return [ATTEMPT.format(download=entry["download"])]
    return [str(PROJECT / entry["path"])] if "path" in entry else []


# upkeep.smk
def default_files(wildcards):
    return files_of(CATALOGUE.of(*CATALOGUE.targets(studies=False)))


def stale_outputs(wildcards):
    faults, notices = CATALOGUE.stale(DATA, lambda record: changes(record, workflow), awaiting_rebuild())
    say(*(f"Note: {notice}" for notice in notices))
    if faults:
        raise WorkflowError("\n".join(["These outputs are stale. Run `make refresh` and commit.", *faults]))
    return []


def fingerprinted_series(wildcards):
    names = obtained(FINGERPRINTS[wildcards.study]["needs"])
    return [SERIES.format(data_set=name) for name in names if name in config["data_sets"]]


def declare_targets():
    """After the last include, make the default target, and one for each table and figure."""

    rule:
        """The default: every paper, the ledger, the numbers and results/replication.html."""
        name:
            "all"
        input:
            available(CATALOGUE.of(*CATALOGUE.targets(studies=False))),
            DOCUMENTS,
        default_target: True

    rule:
        """Every study."""
        name:
            "studies"
        input:
            available(CATALOGUE.of(*CATALOGUE.targets(studies=True))),

    rule:
        """Every figure. `make figures` draws them from the committed numbers."""
        name:
            "figures"
        input:
            available([result for result in CATALOGUE.results if result.only_draws]),

    for exhibit, _, result in CATALOGUE.exhibits():

        rule:
            name:
                exhibit
            input:
                available([result]),


def repeat_notices():
    say(*map(DATA.notice, DATA.missing))


# numbers.smk
def citing_rules(studies):
    """The rules listed before `numbers` or, where a module has listed it first, the author's after it."""
    own = CATALOGUE.results.index(CATALOGUE.of("numbers")[0])
    others = CATALOGUE.results[:own] or CATALOGUE.results[own + 1 :]
    results = (r for r in others if r.is_study == studies)
    return list(dict.fromkeys(r.target if studies else r.rule for r in results))


# replication.smk
def shown_exhibits(wildcards):
    """Each paper's tables and figures, with their captions."""
    return [
        {"name": name, "caption": caption, "target": result.target, "data_set": result.wildcards.get("data_set")}
        for name, caption, result in CATALOGUE.exhibits()
        if not result.is_study
    ]


# application.smk
def applied(key):
    """One of a data set's settings, as a parameter."""

    def setting(wildcards):
        defaults = {"transform": "log", "orders": None, "title": title_of(wildcards.data_set)}
        return (config["application"] | defaults | APPLIED[wildcards.data_set])[key]

    return setting


# contests.smk
def contest_records(wildcards):
    """A contest whose data this run lacks keeps its committed scores."""
    return [r.record for r in CATALOGUE.of("contest_scores") if Path(r.record).exists() or files_of([r])]


# forecast_study.smk
def peer_backtests(wildcards):
    """MSTL needs a season. AutoARIMA takes many minutes for one fit with a period past 12."""
    periods = BACKTESTED[wildcards.data_set]["periods"]
    peers = ["naive", "ets"] + ["mstl"] * bool(periods) + ["arima"] * (min(periods, default=1) <= 12)
    return expand(PEER_BACKTEST, data_set=wildcards.data_set, peer=peers)
