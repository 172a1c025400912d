"""The branch that needs the raw log, run on a generated one; and a user's own data set."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

import sarfima as sf
from generated_log import write_log
from toolkit.files import ROOT, sha256

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("application")]

LOG = "saskatchewan/usask_access_log.gz"
OUTAGE = 700
MEMORY = {"d": 0.2, "D.24": 0.1, "D.168": 0.1, "sigma": 0.2}


@pytest.fixture(scope="module")
def built(project):
    """The docs' own lines of configuration, and the log's two windows."""
    run = project("application", "citing")
    (run / "mirror/saskatchewan").mkdir(parents=True)
    run.counts = write_log(run / "mirror" / LOG, lines=300_000)

    docs = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")
    run.config = yaml.safe_load(re.search(r"```yaml\n(data_sets:.*?)```", docs, re.S)[1])
    own = run.config["data_sets"]["my-server"]
    own |= {"path": str(run / "my file.csv"), "title": r"R&D at 5% of $\x_1$"}
    logs = sf.LimitingAggregate(seasons=[24, 168]).process(MEMORY).simulate(2003, rng=1)
    times = pd.date_range("2024-01-01", periods=len(logs), freq="h")
    frame = pd.DataFrame({"time": times, own["column"]: np.exp(5 + logs), "other": 1.5})
    frame.loc[OUTAGE, own["column"]] = 0
    frame.to_csv(own["path"], index=False)

    run.config["data_sets"]["electricity"] = {"application": None}
    run.config["downloads"] = {"saskatchewan-log": {"sha256": sha256(run / "mirror" / LOG)}}
    run.config |= {"replicates": 4, "application": {"max_order": 0}}
    run.config["data_sets"]["saskatchewan-whole"] = {"application": {"orders": [0, 0]}}
    run.run()
    return run


def numbers(run):
    return json.loads((run / "paper_tables/numbers.json").read_bytes())


def test_the_log_is_counted_and_windowed(built):
    for name, length in [("saskatchewan", 9074), ("saskatchewan-whole", 10272)]:
        counted = pd.read_csv(built / f"results/series/{name}.csv")["value"]
        np.testing.assert_array_equal(counted, built.counts[:length])
        assert numbers(built)[f"application/{name}/n"]["value"] == length


def test_every_published_number_is_met_and_generated_data_does_not_pass(built):
    ledger = pd.read_csv(built / "paper_tables/ledger.csv").query("paper != 'tsai-2006'")
    assert "no-data" not in set(ledger["status"])
    assert (ledger[ledger["quantity"].str.endswith(" estimate")]["status"] == "differs").all()
    origin = numbers(built)["chan-tsai-2012/table-3/d-estimate"]
    assert origin["rule"] == "application_tables"
    assert origin["data"] == {"saskatchewan": sha256(built / "mirror" / LOG)}


def test_a_users_data_set_needs_only_configuration(built):
    table = pd.read_csv(built / "paper_tables/application-my-server-table-3.csv")
    assert set(table["source"]) == {"ours"}
    table = table.set_index("parameter").loc[list(MEMORY)]
    assert (abs(table["estimate"] - pd.Series(MEMORY)) < 3 * table["asymptotic_se"]).all()
    assert (built / "figures/application-my-server-figure-2.pdf").exists()
    latex = (built / "paper_tables/application-my-server-table-3.tex").read_text()
    assert r"R\&D at 5\% of \$\textbackslash{}x\_1\$" in latex


def test_estimates_at_a_bound_are_marked_in_every_table(built):
    """The generated log has no long memory to speak of, and the user's series lies well inside."""
    for name in ("saskatchewan", "my-server"):
        fit = sf.load(built / f"results/application/{name}/fit.json")
        assert bool(fit.at_bound) == (name == "saskatchewan")
        for kind in ("table-3", "exact"):
            path = built / f"paper_tables/application-{name}-{kind}.csv"
            table = pd.read_csv(path).drop_duplicates("parameter")
            marked = set(table.loc[table["at_bound"], "parameter"])
            assert marked & set(fit.params.index) == set(fit.at_bound)
            assert ("dagger" in path.with_suffix(".tex").read_text()) == bool(fit.at_bound)


def test_the_exact_fit_takes_an_outage_as_missing(built):
    values = np.log(pd.read_csv(built / "my file.csv")["requests"].replace(0, np.nan).to_numpy())
    direct = sf.LimitingAggregate(seasons=[24, 168]).fit(values, method="exact")
    table = pd.read_csv(built / "paper_tables/application-my-server-exact.csv")
    found = table.query("method == 'exact' and mode == 1").set_index("parameter")["estimate"]
    np.testing.assert_allclose(found[list(MEMORY)], direct.params[list(MEMORY)], atol=1e-3)


def test_a_clone_without_the_log_keeps_its_outputs_and_ledger_rows(built, project):
    clone = project("application", "citing")
    clone.config = yaml.safe_load(yaml.safe_dump(built.config))
    clone.config["data_sets"]["my-server"]["application"] = None
    for folder in ("figures", "paper_tables"):
        shutil.copytree(built / folder, clone / folder)
    assert {"ledger", "numbers"} <= clone.rules_run()
    before, after = built.outputs(), clone.outputs()
    kept = [name for name in before if "saskatchewan" in name] + ["paper_tables/ledger.csv"]
    kept += ["figures/ledger-overview.pdf", "figures/ledger-overview.png"]  # Drawn anew.
    assert len(kept) > 20
    assert [name for name in kept if before[name] != after[name]] == []
    key = "application/saskatchewan/d"
    assert numbers(clone)[key]["value"] == numbers(built)[key]["value"]
