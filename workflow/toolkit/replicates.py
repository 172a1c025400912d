"""Simulated series that depend on the seed, the design and the replicate's number alone."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

# Replicates are drawn in blocks, each from its own seed. Changing this changes every simulation.
_BLOCK = 500


def replicates_of(chunk: str) -> range:
    """The replicates that a ``{chunk}`` wildcard stands for."""
    return range(*map(int, chunk.split("-")))


def design_seed(seed: int, design: str, *more: int) -> np.random.SeedSequence:
    """The seed of one design. Its name must hold all that tells it from the others."""
    name = int.from_bytes(hashlib.sha256(design.encode()).digest()[:16], "big")
    return np.random.SeedSequence([seed, name], spawn_key=more)


def draw(
    simulate: Callable[..., np.ndarray], n: int, seed: int, design: str, chunk: str
) -> np.ndarray:
    """One series a row, for the replicates of a chunk.

    ``simulate(n, size=, rng=)`` is ``process.simulate``, or any function whose row i does not
    depend on ``size``.
    """
    wanted = replicates_of(chunk)
    blocks = []
    for start in range(wanted.start - wanted.start % _BLOCK, wanted.stop, _BLOCK):
        rng = np.random.default_rng(design_seed(seed, design, start // _BLOCK))
        block = simulate(n, size=min(_BLOCK, wanted.stop - start), rng=rng)
        blocks.append(block[max(wanted.start - start, 0) :])
    return np.concatenate(blocks)


def read_chunks(paths: Iterable[Path]) -> pd.DataFrame:
    """Join the chunks' CSV files. List a design's chunks in order, and its rows keep theirs."""
    frames = map(pd.read_csv, paths)
    return pd.concat(frames, ignore_index=True)
