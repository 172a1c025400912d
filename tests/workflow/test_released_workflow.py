"""What users of a release rely on: targets, configuration keys, file names and their rule files."""

import json
import re
import shutil

import pandas as pd
import pytest
import yaml

from toolkit.configuration import check_configuration
from toolkit.files import ROOT

DATA = ROOT / "tests/data"
RELEASED = json.loads((DATA / "workflow-5b8c5eb.json").read_text())

TABLES = """
from toolkit.figures import figure
from toolkit.ledger import compare, mean_of, read_published
from toolkit.replicates import read_chunks
from toolkit.tables import write_table

def main(job):
    fits = read_chunks(job.input.fits)
    printed = read_published(job.input.published)["mean"][0]
    compare(job, "my-paper", "table 1", "d", printed, mean_of(fits["d"]))
    write_table(job, "my-paper-table-1", fits.groupby("n", as_index=False)["d"].mean())
    with figure(job, "my-paper-bias") as canvas:
        canvas.subplots().plot(fits["d"])
"""
EVERY_OTHER_ARGUMENT = """
target("more", "More.", default=False, also=["my-paper"])
job("first", "", script="toy", output={"copy": "results/first.txt"}, params={"index": 0})
job("middle", "", script="toy", input={"series": SERIES}, params={"index": 0},
    output={"copy": "results/middle/{data_set}.txt"})
job("part", "", script="toy", target="more", each={"data_set": ["tree-rings"]},
    input={"items": "results/middle/{data_set}.txt"}, output={"copy": "results/{data_set}.txt"})
job("peer", "", script="toy", target="more", each={"k": [1]}, environment="toy",
    output={"copy": "paper_tables/peer-{k}.txt"}, params=lambda w: {"index": w.k},
    input=lambda w: {"source": "Snakefile"}, after=["results/first.txt"],
    estimators=lambda w: [], seconds=lambda w: 30, mem_mb=100, threads=1)
job("whole", "", script="toy", target="more", gathers=["more"], params={"index": 0},
    output={"copy": "paper_tables/whole.txt"})
"""
TOY = """
import sys
def main(job):
    job.output.copy.write_text(f"{job.params.index} {len(job.gathered)} {sys.executable}")
"""
# A copy shares no compiled kernels, and compiling takes longer than these few fits do in Python.
UNCOMPILED = {"NUMBA_DISABLE_JIT": "1"}


def test_every_released_target_remains(project):
    listed = project().run("--list-target-rules")
    assert set(RELEASED["targets"]) - set(re.findall(r"^\S+", listed, re.M)) == set()
    made = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.M)
    assert set(RELEASED["make"]) - set(made) == set()
    assert [name for name in RELEASED["files"] if not (ROOT / name).is_file()] == []


def test_every_released_configuration_key_remains():
    check_configuration(yaml.safe_load((DATA / "config-5b8c5eb.yaml").read_bytes()))
    schemas = {p.stem: yaml.safe_load(p.read_bytes()) for p in ROOT.glob("workflow/schemas/*.yaml")}
    for key in RELEASED["keys"]:
        schema = {"properties": schemas["config"]["properties"] | schemas}
        for part in key.split("."):
            schema = schema["additionalProperties"] if part == "*" else schema["properties"][part]


@pytest.mark.slow
def test_a_rule_file_written_with_job_and_target_runs(project):
    """my-paper is the released manual's example, word for word."""
    toy = project(
        own_rules=(DATA / "my-paper.smk").read_text() + EVERY_OTHER_ARGUMENT, editable=True
    )
    toy.write("workflow/scripts/my_paper/fits.py", (DATA / "my-paper-fits.txt").read_text())
    toy.write("workflow/scripts/my_paper/tables.py", TABLES)
    toy.write("workflow/scripts/toy.py", TOY)
    toy.write("workflow/published/my-paper-table-1.csv", "mean\n0.20\n")
    toy.write("workflow/schemas/my_paper.yaml", "type: object")
    toy.fake_environment("toy")
    toy.env = UNCOMPILED
    toy.config = {"replicates": 30, "my_paper": {"sizes": [256], "memories": [0.2]}}

    assert "Missing data set tree-rings" in toy.run("more")
    assert abs(pd.read_csv(toy / "paper_tables/my-paper-table-1.csv")["d"][0] - 0.2) < 0.05
    assert (toy / "figures/my-paper-bias.pdf").exists()
    assert (toy / "results/first.txt").exists()
    assert (toy / "paper_tables/peer-1.txt").read_text() == f"1 0 {toy / '.venv-toy/bin/python'}"
    assert (toy / "paper_tables/whole.txt").read_text().startswith("0 1 ")
    assert "Nothing to be done" in toy.run("more", "my-paper-bias")


@pytest.mark.slow
def test_the_manuals_example_runs(project, public_data):
    rules, script = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/workflow.md").read_text(), re.S
    )
    toy = project(own_rules=rules.replace("../scripts", "workflow/scripts"), editable=True)
    toy.write("workflow/scripts/my_paper/table.py", script)
    toy.write("mirror/other/nile.csv", "")
    shutil.copy(public_data("other/nile.csv"), toy / "mirror/other")
    toy.env = UNCOMPILED
    toy.run("my-paper-table-1")
    record = json.loads((toy / "paper_tables/records/my_paper_table.json").read_text())
    assert record["numbers"][0]["value"] == pytest.approx(0.4055, abs=1e-3)  # Beran's Nile minima.
