"""One job for each of many series: in this process, in others, or on any executor."""

import atexit
import gc
import math
import multiprocessing
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Generic, TypeAlias, TypeVar

import loky
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from sarfima.errors import ModelError, SarfimaError, SarfimaWarning
from sarfima.series.arguments import whole_number
from sarfima.series.extras import extra

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress: TypeAlias = bool | Callable[[str], None] | None

_LARGEST_BATCH = 16
_VALUES_IN_BATCH = 20_000
_BATCHES_A_WORKER = 4  # of what is left
_SHORT = 5000  # values of a series that cannot keep the workers waiting, or exhaust the memory
# Starting workers takes about as long as fitting so many values, with 200 more for each series.
_WORTH_WORKERS, _OVERHEAD = 6000, 200
_MESSAGE = "{n:,} of {total:,} series |{bar:20}| {remaining} left"
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """What became of one series: a result or the reason for none, and any warnings."""

    name: Hashable
    result: Result | None = None
    failure: str | None = None
    warnings: tuple[str, ...] = ()
    bad_option: bool = False


_Batch: TypeAlias = list[tuple[Hashable, Item]]


def run_each(
    job: Callable[[Item], Result],
    items: Iterable[tuple[Hashable, Item]],
    sizes: dict[Hashable, int],
    workers: int | None,
    executor: Executor | str | None,
    progress: Progress,
) -> list[Outcome[Result]]:
    """The outcomes in the order of `sizes`, which has each series' length."""
    cores = loky.cpu_count() if workers is None else whole_number("workers", workers, 1, 4096)
    cores, work = min(cores, len(sizes)), sum(sizes.values()) + _OVERHEAD * len(sizes)
    batches = _batches(items, len(sizes), cores, math.ceil(_VALUES_IN_BATCH * len(sizes) / work))
    alone = cores == 1 or (workers is None and work < _WORTH_WORKERS)
    outcomes: dict[Hashable, Outcome[Result]] = {}
    with ExitStack() as stack:
        if executor is not None:
            given = _executor_of(executor, stack)
            found = _on_executor(job, batches, lambda _: given, len(sizes))
        elif alone or multiprocessing.current_process().daemon:  # which may have no children
            found = (outcome for item in items for outcome in run_batch(job, [item]))
        else:
            # This process has its libraries loaded, so it works while the others load theirs.
            helps = len(sizes) >= _LARGEST_BATCH * cores and max(sizes.values()) <= _SHORT
            pool = stack.enter_context(_Pool(cores - helps, job))
            stack.enter_context(threadpool_limits(1))
            found = _on_executor(job, batches, pool.working, 2 * (cores - helps), helps)
        stack.callback(found.close)
        hidden = None if progress is None else progress is not True
        bar = stack.enter_context(
            tqdm(total=len(sizes), unit=" series", disable=hidden, leave=False)
        )
        started = time.monotonic()
        for outcome in found:
            outcomes[outcome.name] = outcome
            bar.update()
            if callable(progress):
                elapsed = time.monotonic() - started
                progress(tqdm.format_meter(len(outcomes), len(sizes), elapsed, bar_format=_MESSAGE))
    ordered = [outcomes[name] for name in sizes]
    if all(outcome.bad_option for outcome in ordered) and len({o.failure for o in ordered}) == 1:
        raise ModelError(str(ordered[0].failure))
    return ordered


def run_batch(job: Callable[[Item], Result], batch: _Batch[Item]) -> list[Outcome[Result]]:
    """What a worker does. No series' error reaches another."""
    outcomes = []
    for name, item in batch:
        with _WARNINGS.collected() as said:
            try:
                outcomes.append(Outcome(name, job(item), warnings=tuple(dict.fromkeys(said))))
            except Exception as error:
                is_option = isinstance(error, ModelError)
                outcomes.append(Outcome(name, failure=_reason(error), bad_option=is_option))
    return outcomes


def _reason(error: BaseException) -> str:
    return str(error) if isinstance(error, SarfimaError) else f"{type(error).__name__}: {error}"


def _batches(
    items: Iterable[tuple[Hashable, Item]], count: int, cores: int, most: int
) -> Iterator[_Batch[Item]]:
    """They shrink toward the end, so that the workers finish together."""
    stream, fewest = iter(items), 1 + (count >= _BATCHES_A_WORKER * cores)
    while count > 0:
        size = min(_LARGEST_BATCH, most, max(fewest, count // (_BATCHES_A_WORKER * cores)))
        yield list(islice(stream, size))
        count -= size


def _on_executor(
    job: Callable[[Item], Result],
    batches: Iterator[_Batch[Item]],
    executor: Callable[[bool], Executor],
    most: int,
    helps: bool = False,
) -> Generator[Outcome[Result], None, None]:
    """A batch that is lost with its worker is tried again, a series at a time and alone, so that
    only a series that itself ends a worker is given up. `executor(True)` follows such a loss.

    `most` batches are out at a time. If it `helps`, this process runs one in place of waiting.
    """
    running: dict[Future[list[Outcome[Result]]], _Batch[Item]] = {}
    suspects: deque[tuple[Hashable, Item]] = deque()

    def submit(batch: _Batch[Item], after_loss: bool = False) -> Future[list[Outcome[Result]]]:
        try:
            return executor(after_loss).submit(run_batch, job, batch)
        except BrokenExecutor as error:
            refused: Future[list[Outcome[Result]]] = Future()
            refused.set_exception(error)
            return refused

    try:
        while True:
            for batch in islice(batches, 0 if suspects else most - len(running)):
                running[submit(batch)] = batch
            if not running and not suspects:
                return
            own = next(batches, []) if helps and not suspects else []
            yield from run_batch(job, own)
            for future in wait(running, 0 if own else None, FIRST_COMPLETED).done:
                batch = running.pop(future)
                if _loss(future) is None:
                    yield from future.result()
                else:
                    suspects.extend(batch)
            while suspects and not running:
                name, item = suspects.popleft()
                future = submit([(name, item)], after_loss=True)
                if (error := _loss(future)) is None:
                    yield from future.result()
                else:
                    yield Outcome(name, failure=f"Its worker failed. {_reason(error)}")
            if not running:
                executor(True)
    finally:
        for future in running:
            future.cancel()


def _loss(future: Future[Any]) -> BaseException | None:
    try:
        return future.exception()
    except CancelledError as error:
        return error


def _executor_of(given: Any, stack: ExitStack) -> Executor:
    if isinstance(given, str):
        if "://" not in given and given != "dask":
            raise ModelError(
                f'executor is an Executor, "dask" for the current Dask client, or the address of a '
                f"Dask scheduler such as tcp://host:8786, not {given!r}."
            )
        dask = extra("dask.distributed", "A Dask cluster")
        try:
            given = (
                dask.get_client()
                if given == "dask"
                else stack.enter_context(dask.Client(given, set_as_default=False))
            )
        except (OSError, ValueError) as error:
            raise ModelError(
                f"No Dask cluster answers at {given!r} ({error}). Start one."
            ) from None
    if hasattr(given, "get_executor"):  # a Dask client
        return given.get_executor(pure=False)
    if not hasattr(given, "submit"):
        raise ModelError(f"executor must be a concurrent.futures.Executor, not {given!r}.")
    return given


class _Pool:
    """Worker processes that need no `__main__` guard, and are replaced after one of them dies."""

    def __init__(self, count: int, job: object) -> None:
        self._start = partial(
            loky.ProcessPoolExecutor, count, initializer=_settle, initargs=[job], env=_ONE_THREAD
        )
        self._pool = self._start()

    def __enter__(self) -> "_Pool":
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self._pool.shutdown(kill_workers=error is not None)

    def working(self, after_loss: bool) -> Executor:
        if after_loss:
            try:
                self._pool.submit(int).result()
            except BrokenExecutor:
                self._pool.shutdown(kill_workers=True)
                self._pool = self._start()
        return self._pool


def _settle(job: object) -> None:
    """Receiving the job has loaded its libraries. They hold no garbage, but loky would search
    them for some every second, and Python again at exit."""
    gc.freeze()
    atexit.register(gc.freeze)


class _Warnings:
    """Collects each thread's warnings apart. `catch_warnings` alone is not safe among threads."""

    def __init__(self) -> None:
        self._lock, self._stack = threading.Lock(), ExitStack()
        self._lists: dict[int, list[str]] = {}

    @contextmanager
    def collected(self) -> Iterator[list[str]]:
        with self._lock:
            if not self._lists:
                self._stack.enter_context(warnings.catch_warnings())
                warnings.simplefilter("always", SarfimaWarning)
                self._show, warnings.showwarning = warnings.showwarning, self._take
            said = self._lists[threading.get_ident()] = []
        try:
            yield said
        finally:
            with self._lock:
                del self._lists[threading.get_ident()]
                if not self._lists:
                    self._stack.close()

    def _take(self, message: Warning | str, *details: Any, **more: Any) -> None:
        if (said := self._lists.get(threading.get_ident())) is None:
            self._show(message, *details, **more)
        else:
            said.append(str(message))


_WARNINGS = _Warnings()
