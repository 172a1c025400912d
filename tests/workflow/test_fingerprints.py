"""The studies' fingerprints: how they are compared, and which changes they catch."""

import json

import pytest
import yaml

from scripts.fingerprint import measure
from toolkit.files import ROOT, read_json
from toolkit.fingerprints import COMMITTED_FINGERPRINTS, compare, differences

CONFIG = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
COMMITTED = {"simulated": {"d": 0.3, "verdict": "long"}, "river": {"d": 0.4}}


@pytest.mark.parametrize(
    ("simulated", "changes"),
    [
        ({"d": 0.30001, "verdict": "long"}, False),
        ({"d": 0.31, "verdict": "long"}, True),
        ({"d": None, "verdict": "long"}, True),
        ({"d": 0.3, "verdict": "unclear"}, True),
        ({"d": 0.3}, True),
    ],
)
def test_only_a_real_change_is_accepted_and_missing_data_keep_their_values(
    tmp_path, simulated, changes
):
    (tmp_path / "measured").mkdir()
    measured, committed = tmp_path / "measured/study.json", tmp_path / "study.json"
    measured.write_text(json.dumps({"simulated": simulated, "river": None}))
    committed.write_text(json.dumps(COMMITTED))
    assert compare([measured], tmp_path, accept=False) == changes
    assert read_json(committed) == COMMITTED
    compare([measured], tmp_path, accept=True)
    assert read_json(committed) == COMMITTED | ({"simulated": simulated} if changes else {})


def changed(study, settings):
    """What differs, of the cases that need no download."""
    committed = read_json(COMMITTED_FINGERPRINTS / f"{study}.json")
    measured = measure(study, settings, {})
    return list(differences(committed, dict.fromkeys(committed) | measured))


VERDICT = "memory-study", CONFIG["memory_study"]
YEARLY = "contests", {"periods": {"m3-yearly": []}}
MONTHLY = "contests", {"periods": {"m3-monthly": [12]}}


@pytest.mark.slow
@pytest.mark.parametrize("study", [VERDICT, YEARLY, MONTHLY])
def test_the_library_as_it_is_has_its_fingerprints(study):
    assert changed(*study) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "name", "value"),
    [
        (VERDICT, "long_memory.judging._MARGIN", 0.0),
        (VERDICT, "long_memory.judging._MARGIN", 5.0),
        (VERDICT, "long_memory.judging._BOUNDARY_MARGIN", 0.0),
        (VERDICT, "long_memory.judging._MOST_D_FOR_SHORT", 10.0),
        (VERDICT, "long_memory.judging._mostly_high_frequency", lambda *_: False),
        (VERDICT, "long_memory.judging._hannan_quinn_winner", lambda *_: None),
        (VERDICT, "long_memory.comparison._MEMORY_LEFT", 0.0),
        (YEARLY, "forecasting.weights._SHARPNESS", 1.4),
        (YEARLY, "forecasting.weights._ONE_STEP_SHARE", 0.3),
        (MONTHLY, "forecasting.combination.HIGH_MARGIN", 0.0),
    ],
)
def test_a_changed_rule_is_caught(monkeypatch, study, name, value):
    monkeypatch.setattr(f"sarfima.{name}", value)
    assert changed(*study)
