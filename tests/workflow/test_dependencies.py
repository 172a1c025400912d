"""Which of the real workflow's results an edit reaches, by their committed records."""

import re

import pytest

from engine.syntax import tree
from toolkit.files import ROOT, read_json

RECORDS = [read_json(path) for path in ROOT.glob("paper_tables/records/*.json")]
DRAWING = {r["rule"] for r in RECORDS if r["rule"].endswith(("_figure", "_figures"))}


def reached(module):
    rules = {r["rule"] for r in RECORDS if any(p.endswith(module) for p in r.get("code", ()))}
    assert rules
    return rules


def test_the_css_estimator_leaves_tsai_and_the_application_alone():
    rules = reached("estimation/css.py")
    assert "egrioglu_2011_tables" in rules
    assert not [rule for rule in rules if rule.startswith(("tsai_2006", "application"))]


def test_a_kernel_reaches_what_its_users_feed():
    rules = reached("kernels/whittle.py")
    assert {"tsai_2006_tables", "application_tables"} <= rules
    assert "shin_lee_1994_tables" not in rules


def test_a_convenience_method_reaches_only_its_callers():
    rules = reached("inference/bootstrap.py")
    assert "application_tables" in rules
    assert not {"application_lengths_numbers", "tsai_2006_tables"} & rules


@pytest.mark.parametrize(
    ("folder", "before", "after", "counts"),
    [
        ("src", 'raise DataError("No.")', 'raise DataError(f"Not {n}.")', False),
        ("src", 'raise DataError("No.")', 'raise ModelError("No.")', True),
        ("src", 'fault = f"{x} is too large"', 'fault = "It must be smaller."', False),
        ("src", 'method = "exact"', 'method = "whittle"', True),
        ("src", '"jan feb mar".split()', '"jan feb apr".split()', True),
        ("src", 'text == "no such thing"', 'text == "some such thing"', True),
        ("src", 'def f():\n    """Words."""\n    return 1', "def f(): return 1  # Why.", False),
        ("workflow", 'sys.exit("It is empty.")', 'sys.exit("It has no rows.")', False),
        ("workflow", 'notes = ["Means of the fits"]', 'notes = ["Medians of the fits"]', True),
    ],
)
def test_a_message_is_not_code(tmp_path, monkeypatch, folder, before, after, counts):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("engine.syntax.ROOT", tmp_path)
    (tmp_path / folder).mkdir()
    old, new = tmp_path / folder / "old.py", tmp_path / folder / "new.py"
    old.write_text(before)
    new.write_text(after)
    assert (tree(old) != tree(new)) == counts


@pytest.mark.slow
def test_rewording_errors_and_a_print_width_leave_all_up_to_date(clone):
    reworded = 0
    for path in (clone / "src").rglob("*.py"):
        text, count = re.subn(r'(Error\(\s*f?")', r"\1Sorry. ", path.read_text("utf-8"))
        path.write_text(text, "utf-8")
        reworded += count
    assert reworded > 100
    clone.replace("src/sarfima/forecasting/combination.py", "_WIDTH = 78", "_WIDTH = 100")
    assert "its code" not in clone.run("--dry-run", "fresh")


@pytest.mark.slow
def test_the_palette_outdates_each_figure_and_nothing_else(clone):
    clone.replace("workflow/toolkit/figures.py", "#0072B2", "#0000FF")
    said = clone.run("--dry-run", "fresh", succeeds=False)
    assert set(re.findall(r"(\w+)[.\w-]*: its code", said)) == DRAWING
    drawn = {path for r in RECORDS if r["rule"] in DRAWING for path in r["files"]}
    assert drawn == {f"figures/{path.name}" for path in ROOT.glob("figures/*.p*")}


@pytest.mark.slow
def test_a_fresh_clone_redraws_its_figures_and_fits_nothing(clone):
    """With no data at hand, all but the figures that show a data set itself are redrawn."""
    clone.replace("workflow/toolkit/figures.py", "#0072B2", "#0000FF")
    before = clone.outputs()
    ran = set(re.findall(r"^\[[ \d/]+\] (\S+)$", clone.make("figures"), re.M))
    assert ran - DRAWING == {"figures", "series"}
    changed = {name for name, content in clone.outputs().items() if content != before[name]}
    assert {"figures/memory-study-rates.png", "figures/chan-tsai-2012-bias.png"} <= changed
    assert not [name for name in changed if name.endswith((".csv", ".tex"))]
