import pytest
import yaml
from snakemake.utils import update_config

from toolkit.configuration import check_configuration
from toolkit.files import ROOT


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"replicate": 10}, "replicate: no such key. Did you mean replicates?"),
        ({"tsai_2006": {"size": [512]}}, "tsai_2006.size: no such key. Did you mean sizes?"),
        ({"replicates": "many"}, "replicates: 'many' is not of type 'integer'"),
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
