"""One job for each of many series: in this process, in others, or on any executor."""

import math
import multiprocessing
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Collection, Generator, Hashable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Generic, TypeAlias, TypeVar

import loky
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from sarfima.errors import ModelError, SarfimaError, SarfimaWarning
from sarfima.forecasting.many_executors import (
    Pool,
    StoppedError,
    UserExecutor,
    Workers,
    executor_of,
)
from sarfima.series.arguments import whole_number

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
_UNKNOWN_SIZE = 256  # Too many tasks cost an executor little, and too few leave its workers idle.
_PATIENCE = 1.0  # seconds between looks at whether the executor is still there


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """What became of one series: a result or the reason for none, and any warnings."""

    name: Hashable
    result: Result | None = None
    failure: str | None = None
    warnings: tuple[str, ...] = ()
    bad_option: bool = False


_Batch: TypeAlias = list[tuple[Hashable, Item]]
_Outcomes: TypeAlias = Generator[Outcome[Result], None, None]


def run_each(
    job: Callable[[Item], Result],
    items: Iterable[tuple[Hashable, Item]],
    sizes: dict[Hashable, int],
    workers: int | None,
    executor: Executor | str | None,
    progress: Progress,
) -> list[Outcome[Result]]:
    """The outcomes in the order of `sizes`, which has each series' length."""
    workers = None if workers is None else whole_number("workers", workers, 1, 4096)
    cores = min(workers or loky.cpu_count(), len(sizes))
    alone = cores == 1 or (workers is None and _work(sizes) < _WORTH_WORKERS)
    # Numbers travel in place of the ids, which may not come back equal from another process.
    numbers = {name: number for number, name in enumerate(sizes)}
    numbered = ((numbers[name], item) for name, item in items)
    lengths: dict[Hashable, int] = dict(enumerate(sizes.values()))
    outcomes: dict[Hashable, Outcome[Result]] = {}
    with ExitStack() as stack:
        if executor is not None:
            given = executor_of(executor, stack)
            found = _on_executor(job, numbered, lengths, given, workers, cores)
        elif alone or not _may_have_children():
            found = (outcome for item in numbered for outcome in run_batch(job, [item]))
        else:
            # This process has its libraries loaded, so it works while the others load theirs.
            helps = len(sizes) >= _LARGEST_BATCH * cores and max(sizes.values()) <= _SHORT
            found = _on_pool(job, numbered, lengths, cores, helps)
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
    ordered = [replace(outcomes[number], name=name) for name, number in numbers.items()]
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


def _work(sizes: dict[Hashable, int]) -> int:
    return sum(sizes.values()) + _OVERHEAD * len(sizes)


def _may_have_children() -> bool:
    return not multiprocessing.current_process().daemon


def _batches(
    items: Iterable[tuple[Hashable, Item]], sizes: dict[Hashable, int], cores: int
) -> Iterator[_Batch[Item]]:
    """They shrink toward the end, so that the workers finish together."""
    count = len(sizes)
    most = math.ceil(_VALUES_IN_BATCH * count / _work(sizes))
    stream, fewest = iter(items), 1 + (count >= _BATCHES_A_WORKER * cores)
    while count > 0:
        size = min(_LARGEST_BATCH, most, max(fewest, count // (_BATCHES_A_WORKER * cores)))
        yield list(islice(stream, size))
        count -= size


def _on_pool(
    job: Callable[[Item], Result],
    items: Iterable[tuple[Hashable, Item]],
    sizes: dict[Hashable, int],
    cores: int,
    helps: bool = False,
) -> _Outcomes[Result]:
    with Pool(cores - helps, job) as pool, threadpool_limits(1):
        yield from _on_workers(job, _batches(items, sizes, cores), pool, 2 * (cores - helps), helps)


def _on_executor(
    job: Callable[[Item], Result],
    items: Iterable[tuple[Hashable, Item]],
    sizes: dict[Hashable, int],
    executor: UserExecutor,
    workers: int | None,
    cores: int,
) -> _Outcomes[Result]:
    """What is left when the executor breaks runs on up to `cores` processes of our own.

    What is left when it is closed is reported: a cluster's work may be too much for one machine.
    """
    left, size = dict(items), executor.size() or workers or _UNKNOWN_SIZE
    batches = _batches(list(left.items()), sizes, size)
    try:
        with closing(_on_workers(job, batches, executor, len(left))) as found:
            for outcome in found:
                del left[outcome.name]
                yield outcome
    except StoppedError as stop:
        said = f"The executor stopped before it finished this series ({_reason(stop.cause)})."
        if not (isinstance(stop.cause, BrokenExecutor) and _may_have_children()):
            yield from (Outcome(name, failure=f"{said} Run it again.") for name in left)
            return
        # Never in this process: one of these series may be what ended the worker.
        rest, note = {name: sizes[name] for name in left}, f"{said} It ran in a local process."
        with closing(_on_pool(job, left.items(), rest, min(cores, size, len(left)))) as found:
            yield from (replace(outcome, warnings=(*outcome.warnings, note)) for outcome in found)


def _on_workers(
    job: Callable[[Item], Result],
    batches: Iterator[_Batch[Item]],
    workers: Workers,
    most: int,
    helps: bool = False,
) -> _Outcomes[Result]:
    """A batch that is lost with its worker is tried again, a series at a time and alone, so that
    only a series that itself ends a worker is given up.

    `most` batches are out at a time. If it `helps`, this process runs one in place of waiting.
    """
    running: dict[Future[list[Outcome[Result]]], _Batch[Item]] = {}
    suspects: deque[tuple[Hashable, Item]] = deque()
    loss = None
    try:
        while True:
            for batch in islice(batches, 0 if suspects else most - len(running)):
                running[_submit(workers, job, batch)] = batch
            if not running:
                return
            own = next(batches, []) if helps and not suspects else []
            yield from run_batch(job, own)
            for future, error in _ended(running, workers, block=not own):
                batch = running.pop(future)
                if error is None:
                    yield from future.result()
                else:
                    loss = error
                    suspects.extend(batch)
            if loss is not None and not running:
                workers.recover(loss)
                while suspects:
                    yield from _retried(workers, job, *suspects.popleft())
                loss = None
    finally:
        for future in running:
            future.cancel()


def _retried(
    workers: Workers, job: Callable[[Item], Result], name: Hashable, item: Item
) -> list[Outcome[Result]]:
    [(future, error)] = _ended([_submit(workers, job, [(name, item)])], workers, block=True)
    if error is None:
        return future.result()
    workers.recover(error)
    return [Outcome(name, failure=f"Its worker failed. {_reason(error)}")]


def _submit(workers: Workers, job: Callable[[Item], Result], batch: _Batch[Item]) -> Future[Any]:
    """A batch that is refused counts as lost, so that the results of the others are still taken."""
    try:
        return workers.submit(run_batch, job, batch)
    except Exception as error:
        refused: Future[Any] = Future()
        refused.set_exception(error)
        return refused


def _ended(
    futures: Collection[Future[Any]], workers: Workers, block: bool
) -> list[tuple[Future[Any], BaseException | None]]:
    """Those that are finished or lost, each with its error. With `block`, at least one."""
    while True:
        # `wait` does not wake for a future that `shutdown` has cancelled.
        wait(futures, _PATIENCE * block, FIRST_COMPLETED)
        fault = workers.fault()
        ended = [future for future in futures if fault is not None or future.done()]
        if ended or not block:
            return [(future, _loss(future) if future.done() else fault) for future in ended]


def _loss(future: Future[Any]) -> BaseException | None:
    try:
        return future.exception()
    except CancelledError as error:
        return error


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
