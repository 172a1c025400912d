"""Results in Markdown, Word, Typst, the docs and the replication's page."""

import re
import shutil
import subprocess
import zipfile
from collections import Counter
from types import SimpleNamespace

import pandas as pd
import pytest
import typst
import yaml

from scripts.replication import pdf
from scripts.replication.page import verdict
from toolkit.files import ROOT, read_json
from toolkit.latex import typeset
from toolkit.pages import filled, refresh
from toolkit.text import formatted, tex

NUMBERS = read_json(ROOT / "paper_tables/numbers.json")
ETA = NUMBERS["tsai-2006/fertility/eta"]["text"]
PANDOC = ["pandoc", "--lua-filter", ROOT / "paper_tables/results.lua"]
needs_pandoc = pytest.mark.skipif(not shutil.which("pandoc"), reason="pandoc is not installed")


@needs_pandoc
@pytest.mark.slow
def test_the_markdown_example_becomes_a_word_file(tmp_path):
    subprocess.run(
        [*PANDOC, ROOT / "manuscript/manuscript.md", "-o", tmp_path / "a.docx"], check=True
    )
    text = zipfile.ZipFile(tmp_path / "a.docx").read("word/document.xml").decode()
    assert ETA in text
    assert NUMBERS["tsai-2006/table-1/eta=0.05-eta-mean"]["text"] in text.partition("<w:tbl>")[2]


@needs_pandoc
@pytest.mark.slow
@pytest.mark.parametrize("kind", ["result", "result-table"])
def test_an_unknown_key_is_an_error_in_markdown(kind):
    done = subprocess.run(PANDOC, input=f"[no/such]{{.{kind}}}", capture_output=True, text=True)
    assert done.returncode != 0
    assert "No result has the key no/such" in done.stderr


def test_the_typst_example_compiles_and_an_unknown_key_does_not():
    assert typst.compile(str(ROOT / "manuscript/manuscript.typ"), root=ROOT).startswith(b"%PDF")
    start = '#import "/paper_tables/results.typ": *\n'
    typst.compile(
        f'{start}#assert.eq(result("tsai-2006/fertility/eta"), "{ETA}")'.encode(), root=ROOT
    )
    with pytest.raises(typst.TypstError, match="No result has the key no/such"):
        typst.compile(f'{start}#result("no/such")'.encode(), root=ROOT)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("R&D costs $5 or $6", r"R\&D costs \$5 or \$6"),
        ("s.d. of d", r"s.d. of \ensuremath{d}"),
        ("τ " + tex(r"\hat\sigma^2"), r"\ensuremath{\tau} \ensuremath{\hat\sigma^2}"),
        (formatted(3.2e-7, 4, ".1e"), r"3.2 \ensuremath{\times} 10\ensuremath{^{-7}}"),
    ],
)
def test_text_stays_text_beside_mathematics(text, latex):
    assert typeset(text) == latex


def test_the_docs_are_up_to_date():
    assert refresh(ROOT, write=False) == [], "Run `make refresh`."


def test_a_result_in_the_docs_keeps_its_form():
    page = '<span title="a">{}</span>, <span title="a">{}</span> and `<span title="b">1</span>`'
    assert filled(page.format("0.047", "5%"), {"a": -0.0463}, {}) == page.format("−0.046", "−5%")
    with pytest.raises(KeyError):
        filled(page, {}, {})


def test_each_claim_is_tested_unless_it_lacks_its_data():
    chapters = yaml.safe_load((ROOT / "workflow/replication/chapters.yaml").read_bytes())
    keys = set(re.findall(r'n\("([^"]+)"\)|\[([^\]\s]+)\]\{', yaml.dump(chapters, width=9999)))
    unknown = {a or b for a, b in keys} - NUMBERS.keys()
    assert [key for key in unknown if not key.startswith("application/saskatchewan/")] == []
    conditions = ['n("a") < 2', 'n("a") < 1']
    verdicts = [verdict(conditions, {"a": {"value": value}}) for value in (0, 1, 2)]
    assert verdicts == ["Holds", "Holds in part", "Does not hold"]
    assert verdict(conditions, {}) == "Not tested"


def test_the_tables_mark_every_number_that_differs_and_give_only_known_keys():
    tables = read_json(ROOT / "paper_tables/tables.json").values()
    runs = [run for table in tables for row in table["rows"] for cell in row for run in cell]
    runs = [run for run in runs if isinstance(run, dict)]
    marked = Counter(run.get("status") for run in runs)
    ledger = pd.read_csv(ROOT / "paper_tables/ledger.csv")
    listed = ledger[~ledger["item"].str.startswith("saskatchewan")]["status"].value_counts()
    assert marked["differs"] >= listed["differs"]
    assert marked["explained"] >= listed["explained"]
    assert {run["key"] for run in runs if "key" in run} <= NUMBERS.keys()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_page_is_printed(tmp_path):
    files = SimpleNamespace(html=tmp_path / "a page.html", pdf=tmp_path / "a page.pdf")
    files.html.write_text("<p>Text</p>")
    pdf.main(SimpleNamespace(input=files, output=files))
    assert files.pdf.read_bytes().startswith(b"%PDF")
