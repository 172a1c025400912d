"""The example of an author's repository, which also shows what a rebuild keeps and replaces."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from toolkit.files import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("new-paper")]
# No kernel is compiled for these few fits.
PLAIN = {"NUMBA_DISABLE_JIT": "1"}
ELSEWHERE = PLAIN | {"NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4", "OPENBLAS_CORETYPE": "Nehalem"}


@pytest.fixture(scope="module")
def built(project):
    made = project()
    shutil.rmtree(made.root)
    shutil.copytree(ROOT / "examples/new-paper", made.root)
    made.write("data/walk.csv", "value\n" + "".join(f"{t * t + t % 3}\n" for t in range(80)))
    made.env = PLAIN
    made.config = {"sarfima": str(ROOT), "replicates": 10, "sizes": [64, 512]}
    made.config |= {"data_sets": {"mine": {"path": "data/walk.csv"}}}
    made.config["applied_to"] = ["nile-flow", "mine"]
    made.said = made.run()
    return made


@pytest.fixture
def fresh_clone(built, tmp_path):
    made = type(built)(tmp_path / "clone", ELSEWHERE, built.config)
    shutil.copytree(built.root, made.root, ignore=shutil.ignore_patterns("results", ".snakemake"))
    return made


def test_it_builds_its_own_results_and_none_of_ours(built):
    numbers = json.loads((built / "paper_tables/numbers.json").read_bytes())
    assert {key.split("/")[0] for key in numbers} == {"bias", "rmse", "nile-flow", "mine"}
    bias = numbers["bias/d=0.3-n=64"]
    assert (bias["seed"], bias["replicates"], bias["settings"]["sizes"]) == (1, 10, [64, 512])
    assert 0 < bias["mc_se"] < 0.1
    assert "seed" not in numbers["nile-flow/d"]
    assert re.fullmatch(r"\d\.\d × 10⁻.+", numbers["nile-flow/p"]["text"])
    assert r"Bias of \ensuremath{\hat d}" in (built / "paper_tables/bias.tex").read_text()
    assert not [name for name, content in built.outputs().items() if bytes(ROOT) in content]


def test_a_warning_reaches_the_conclusion_and_new_numbers_are_no_differences(built):
    assert "Warning: behind apply.mine, BoundaryWarning" in built.said
    assert "12 of them are new" in built.said
    assert "Differ:" not in built.said


def test_a_number_is_traced_to_its_data(built):
    command = [sys.executable, "-m", "toolkit.trace", "mine/d"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "workflow")}
    said = subprocess.check_output(command, cwd=built.root, env=environment, text=True)
    assert re.search(r"rule apply.*rule series.*data/walk\.csv.*Data set mine", said, re.DOTALL)
    run = json.loads((built / re.search(r"results/runs/\S+json", said)[0]).read_bytes())
    assert "numba" in run["packages"]


@pytest.mark.skipif(not shutil.which("pandoc"), reason="pandoc is not installed")
def test_its_paper_cites_them(built):
    command = ["pandoc", "paper.md", "--lua-filter", "paper_tables/results.lua", "-t", "latex"]
    assert r"\(\hat d\)" in subprocess.check_output(command, cwd=built.root, text=True)


def test_typst_sets_its_mathematics(built):
    import typst

    built.write("paper.typ", '#import "paper_tables/results.typ": *\n#result-table("bias")')
    assert typst.compile(str(built / "paper.typ")).startswith(b"%PDF")


def test_a_fresh_clone_recomputes_all_and_keeps_the_bytes_until_an_edit(built, fresh_clone):
    said = fresh_clone.run()
    assert "12 cited numbers were recomputed" in said
    assert "No committed file has changed" in said
    assert fresh_clone.outputs() == built.outputs()

    fresh_clone.replace("scripts/apply.py", '/d", d,', '/d", d + 0.001,')
    assert "./scripts/apply.py" in fresh_clone.run("--dry-run", "fresh", succeeds=False)
    assert "nile-flow/d: committed" in fresh_clone.run()
    assert fresh_clone.outputs() != built.outputs()
