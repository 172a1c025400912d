"""The committed tables, figures, ledger and manuscript."""

import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from toolkit.files import ROOT

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")


def test_they_are_not_stale():
    command = [sys.executable, "-m", "snakemake", "--dry-run", "fresh"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_they_name_no_path_of_the_machine_that_built_them():
    files = [*ROOT.glob("figures/*"), *ROOT.glob("paper_tables/**/*.*")]
    pattern = re.compile(rb"/(home|root|tmp|work|Users)/|CreationDate")
    assert files
    assert [file.name for file in files if pattern.search(file.read_bytes())] == []


def test_the_ledger_has_a_row_for_each_of_tsais_numbers_and_the_applications():
    def read(name):
        return pd.read_csv(ROOT / f"workflow/published/{name}.csv", dtype=str)

    cells = [
        read("applications")[["value"]],
        read("chan-tsai-2012-table-3").loc[:, "estimate":],
        read("tsai-2006-tables-1-3").loc[:, "mean":],
        read("tsai-2006-tables-1-3-by-r").loc[:, "percent":],
    ]
    ledger = pd.read_csv(ROOT / "paper_tables/ledger.csv", dtype=str)
    applied = ledger["paper"].str.startswith("chan") & ledger["item"].str.match("table 3|sask")
    entered = ledger[applied | (ledger["paper"] == "tsai-2006")]["published"]
    assert sorted(entered) == sorted(value for table in cells for value in table.stack())


def test_the_rule_graph_shows_every_rule_that_publishes():
    graph = (ROOT / "docs/rule-graph.svg").read_text()
    rules = {path.name.split(".")[0] for path in ROOT.glob("paper_tables/records/*.json")}
    assert rules
    assert [rule for rule in rules if f">{rule}<" not in graph] == [], "Run `make graph`."


def typeset(source, folder):
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", f"-output-directory={folder}"]
    result = subprocess.run([*command, source], cwd=ROOT, capture_output=True)
    return result.returncode, result.stdout.decode(errors="replace")


def document(folder, body):
    preamble = r"\documentclass{article}\usepackage[margin=1in]{geometry}"
    preamble += r"\usepackage{booktabs,longtable}\input{paper_tables/numbers}"
    (folder / "test.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    return folder / "test.tex"


@needs_latex
def test_the_manuscript_typesets_within_its_margins(tmp_path):
    status, log = typeset("manuscript/manuscript.tex", tmp_path)
    assert status == 0, log
    assert "Overfull" not in log


@needs_latex
def test_every_table_fits_the_page(tmp_path):
    tables = sorted(path.stem for path in ROOT.glob("paper_tables/*.tex") if path.stem != "numbers")
    body = "".join(
        f"\\small\\noindent\\input{{paper_tables/{name}}}\n\\clearpage\n" for name in tables
    )
    for _ in range(2):  # A long table learns its widths on the first pass.
        status, log = typeset(document(tmp_path, body), tmp_path)
    assert status == 0, log
    assert "Overfull" not in log, log


@needs_latex
def test_an_unknown_key_is_an_error(tmp_path):
    body = r"\result{tsai-2006/fertility/eta} \result{tsai-2006/fertility/zeta}"
    status, log = typeset(document(tmp_path, body), tmp_path)
    assert status != 0
    assert re.findall(r"No result has the key (\S+)\.", log) == ["tsai-2006/fertility/zeta"]
