import sys

import pytest
import yaml
from snakemake.cli import parse_config
from snakemake.utils import update_config

from engine.records import provenance
from toolkit.configuration import check_configuration
from toolkit.files import ROOT


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"replicate": 10}, "replicate: no such key. Did you mean replicates?"),
        ({"tsai_2006": {"size": [512]}}, "tsai_2006.size: no such key. Did you mean sizes?"),
        ({"replicates": "many"}, "replicates: 'many' is not of type 'integer'"),
        ({"replicates": 2.5}, "replicates: 2.5 is not of type 'integer'"),
        ({"data_sets": {"mine": {"title": "Mine"}}}, "data_sets.mine: give one source"),
        ({"data_sets": {"my data": {"path": "a.csv"}}}, "only letters, digits"),
        (
            {"data_sets": {"taxi": {"application": {"period": [48]}}}},
            "data_sets.taxi.application.period: no such key. Did you mean periods?",
        ),
    ],
)
def test_a_fault_is_named(change, message):
    config = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    check_configuration(config)
    update_config(config, change)
    with pytest.raises(ValueError) as raised:
        check_configuration(config)
    assert message in str(raised.value)


def test_the_command_lines_values_take_their_types():
    config = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    given = [
        "replicates=1e5",
        "compile_first=false",
        "directory=2024",
        "tsai_2006={sizes: [64, 1e3], etas: [0.25, 1], sigma: 1.5}",
        "data_sets={taxi: {application: null, title: 12, read: {wrapped: true}}}",
    ]
    update_config(config, parse_config(given))
    check_configuration(config)
    assert repr([config[key] for key in ("replicates", "compile_first")]) == "[100000, False]"
    assert config["directory"] == "2024"
    designs = [config["tsai_2006"][key] for key in ("sizes", "etas", "sigma")]
    assert repr(designs) == "[[64, 1000], [0.25, 1], 1.5]"
    taxi = config["data_sets"]["taxi"]
    assert (taxi["application"], taxi["title"], taxi["read"]) == (None, "12", {"wrapped": True})


def test_the_conda_file_stands_alone_and_has_the_pins():
    """With --sdm conda, Snakemake installs from a copy of that one file."""
    pins = yaml.safe_load((ROOT / "envs/conda.yaml").read_bytes())["dependencies"][-1]["pip"]
    locked = (ROOT / "envs/requirements.txt").read_text().splitlines()
    assert pins == [line for line in locked if "==" in line], "Run `make lock`."


@pytest.mark.parametrize(
    ("prefix", "is_code"), [("workflow/toolkit", False), (".", True), ("..", True)]
)
def test_an_environment_inside_the_repository_is_not_its_code(
    prefix, is_code, monkeypatch, tmp_path
):
    """With --sdm conda, Python's own library lies under .snakemake."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "prefix", str((ROOT / prefix).resolve()))
    code = provenance("job", [], 0.0, has_fingerprint=False)["code"]
    assert "workflow/engine/records.py" in code
    assert ("workflow/toolkit/files.py" in code) == is_code
