"""The workers that run many series: our own processes, or a user's executor."""

import atexit
import gc
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, Protocol

import loky

from sarfima.errors import ModelError
from sarfima.series.extras import extra

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class Workers(Protocol):
    def submit(self, *call: Any) -> Future[Any]: ...

    def fault(self) -> BaseException | None:
        """Why unfinished tasks will never finish, if that is known."""

    def recover(self, loss: BaseException) -> None:
        """Be ready for more tasks after one was lost, or raise `StoppedError`."""


class StoppedError(Exception):
    """A user's executor takes no more tasks."""

    def __init__(self, cause: BaseException) -> None:
        self.cause = cause


class Pool:
    """Worker processes that need no `__main__` guard, and are replaced after one of them dies."""

    def __init__(self, count: int, job: object) -> None:
        self._start = partial(
            loky.ProcessPoolExecutor, count, initializer=_settle, initargs=[job], env=_ONE_THREAD
        )
        self._pool = self._start()

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self._pool.shutdown(kill_workers=error is not None)

    def submit(self, *call: Any) -> Future[Any]:
        return self._pool.submit(*call)

    def fault(self) -> None:
        return None

    def recover(self, loss: BaseException) -> None:
        try:
            self._pool.submit(int).result()
        except BrokenExecutor:
            self._pool.shutdown(kill_workers=True)
            self._pool = self._start()


def _settle(job: object) -> None:
    """Receiving the job has loaded its libraries. They hold no garbage, but loky would search
    them for some every second, and Python again at exit."""
    gc.freeze()
    atexit.register(gc.freeze)


class UserExecutor:
    """An executor that is not ours to restart. It may break or be closed at any time."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._client: Any = getattr(executor, "_client", None)  # Dask has no public way to it.
        self._refusal: BaseException | None = None
        self._has_accepted = False

    def size(self) -> int | None:
        """How many tasks it runs at once, if it says."""
        with suppress(Exception):  # It may have no cluster behind it, or one that has gone.
            if self.fault() is None and hasattr(self._client, "nthreads"):
                return sum(self._client.nthreads().values())
        # No public attribute has this. Dask reads the same one from the standard executors.
        size = getattr(self._executor, "_max_workers", None)
        return size if isinstance(size, int) else None

    def submit(self, *call: Any) -> Future[Any]:
        if (fault := self._refusal or self.fault()) is not None:
            raise fault
        try:
            future = self._executor.submit(*call)
        except RuntimeError as error:  # as `Executor.shutdown` documents
            self._refusal = error
            raise
        self._has_accepted = True
        return future

    def fault(self) -> BaseException | None:
        # A Dask client that has closed may leave its futures pending for ever.
        if getattr(self._client, "status", None) in ("connecting", "closing", "closed"):
            return ConnectionError("the Dask client has closed, or lost its cluster")
        # So may a process pool of Python 3.11, if it breaks while it is being given a task.
        if isinstance(reason := getattr(self._executor, "_broken", None), str):
            return BrokenExecutor(reason)
        return None

    def recover(self, loss: BaseException) -> None:
        cause = loss if isinstance(loss, BrokenExecutor) else self._refusal or self.fault()
        if cause is None:
            return
        if not self._has_accepted and not isinstance(cause, BrokenExecutor):
            raise ModelError(f"The executor takes no tasks ({cause}). Give one that is running.")
        raise StoppedError(cause)


def executor_of(given: Any, stack: ExitStack) -> UserExecutor:
    """From an executor, a Dask client or an address. `stack` closes a client that is made here."""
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
        given = given.get_executor(pure=False)
    if not hasattr(given, "submit"):
        raise ModelError(f"executor must be a concurrent.futures.Executor, not {given!r}.")
    return UserExecutor(given)
