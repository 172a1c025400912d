"""Which of the real workflow's results an edit reaches, by their committed records."""

from toolkit.files import ROOT, read_json


def reached(module):
    records = map(read_json, ROOT.glob("paper_tables/records/*.json"))
    rules = {r["rule"] for r in records if any(p.endswith(module) for p in r.get("code", ()))}
    assert rules
    return rules


def test_the_figures_style_reaches_only_what_draws():
    rules = reached("toolkit/figures.py")
    assert {"application_figures", "tsai_2006_tree_rings"} <= rules
    assert not {"application_tables", "application_summary", "tsai_2006_tables"} & rules


def test_the_css_estimator_leaves_tsai_and_the_application_alone():
    rules = reached("estimation/css.py")
    assert "egrioglu_2011_tables" in rules
    assert not [rule for rule in rules if rule.startswith(("tsai_2006", "application"))]


def test_a_kernel_reaches_what_its_users_feed():
    rules = reached("kernels/whittle.py")
    assert {"tsai_2006_tables", "application_figures"} <= rules
    assert "shin_lee_1994_tables" not in rules


def test_a_convenience_method_reaches_only_its_callers():
    rules = reached("inference/bootstrap.py")
    assert "application_tables" in rules
    assert not {"application_figures", "tsai_2006_tables"} & rules
