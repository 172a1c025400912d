"""Spreading independent blocks of work over threads. The kernels release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from sarfima.series.arguments import whole_number

Block = TypeVar("Block")
Result = TypeVar("Result")


def in_threads(
    function: Callable[[Block], Result], blocks: Sequence[Block], workers: int | None
) -> list[Result]:
    """The function of each block, in order."""
    count = _default_workers() if workers is None else whole_number("workers", workers, 1, 4096)
    if min(count, len(blocks)) <= 1:
        return [function(block) for block in blocks]
    pool = ThreadPoolExecutor(count)
    try:
        return list(pool.map(function, blocks))
    finally:
        pool.shutdown(cancel_futures=True)


def _default_workers() -> int:
    # Snakemake and batch systems state a job's share of the cores in this variable.
    if (limit := os.environ.get("OMP_NUM_THREADS", "")).isdecimal() and int(limit) > 0:
        return int(limit)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
