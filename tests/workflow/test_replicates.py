"""No result depends on the split into chunks, on the cores, on the folder or on other designs."""

import numpy as np
import pytest

from toolkit.replicates import draw
from toolkit.session import chunks


def noise(n, size, rng):
    return rng.standard_normal((size, n))


@pytest.mark.parametrize("size", [7, 499, 500, 800])
def test_chunks_give_the_same_series_however_they_are_cut(size):
    pieces = [draw(noise, 3, 1, "design", chunk) for chunk in chunks(1201, size)]
    whole = draw(noise, 3, 1, "design", "0-1201")
    np.testing.assert_array_equal(np.concatenate(pieces), whole)
    assert len(np.unique(whole)) == whole.size


def test_each_design_and_seed_has_its_own_series():
    drawn = [draw(noise, 3, seed, design, "0-5") for seed in (1, 2) for design in "ab"]
    assert len(np.unique(drawn)) == np.size(drawn)


@pytest.mark.slow
def test_tables_are_the_same_bytes_from_any_run(project):
    outputs = []
    for cores, chunk_size in [("1", 12), ("2", 7)]:
        run = project("tsai_2006")
        designs = {"sizes": [512], "etas": [0.05, 1.25]}
        run.config = {"replicates": 12, "chunk_size": chunk_size, "tsai_2006": designs}
        run.run("--cores", cores, "tsai-2006-table-1")
        outputs.append(run.outputs())
        del outputs[-1]["paper_tables/records/tsai_2006_tables.json"]  # It hashes the split.
    assert "paper_tables/tsai-2006-table-1.csv" in outputs[0]
    assert outputs[0] == outputs[1]
