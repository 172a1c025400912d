"""The decorator that compiles a kernel, with a disk cache that cannot go stale."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.extending import is_jitted, typeof_impl

from sarfima.kernels.disk_cache import enable_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordered sums let loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}
_FEW_SEARCHES = ContextVar("few_searches", default=False)
_KERNEL_IMPORT = re.compile(rb"^from sarfima\.kernels\.(\w+) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function on first use. It is serial and releases the GIL.

    One with a private name is for other kernels alone, which spares compiling a way in from Python.
    """
    private = function.__name__.startswith("_")
    return _compile(function, fastmath=_FAST_MATH, no_cpython_wrapper=private)


def driver(function: Function) -> Function:
    """A kernel that loops over parameters, and leaves the loops over data to other kernels.

    A few searches never repay its compilation, so within `few_searches` it runs as Python. The
    kernels that it calls must therefore be public, or drivers too.
    """
    return cast(Function, update_wrapper(_Driver(function), function))


class _Driver:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.compiled = function, kernel(function)

    def __call__(self, *arguments: Any) -> Any:
        if not _FEW_SEARCHES.get():
            return self.compiled(*arguments)
        with np.errstate(all="ignore"):
            return self.function(*arguments)


@typeof_impl.register(_Driver)
def _type_of_driver(value: _Driver, context: Any) -> Any:
    """Other kernels see the compiled function."""
    return typeof_impl(value.compiled, context)


@contextmanager
def few_searches() -> Iterator[None]:
    """For a process that handles one series and ends."""
    token = _FEW_SEARCHES.set(True)
    try:
        yield
    finally:
        _FEW_SEARCHES.reset(token)


def inlined(function: Function) -> Function:
    """A function that a kernel compiles as a part of itself.

    Numba optimises all that a kernel calls anew, so a long chain of calls compiles slowly.
    """
    return cast(Function, numba.njit(inline="always")(function))


def elementwise(function: Function) -> Function:
    """Compile a scalar function into the loops that call it, its operations in the order given."""
    return _compile(function, fastmath={"contract"}, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    if is_jitted(compiled) and (root := _cache_root()) is not None:
        # Numba checks only the file that defines a kernel, and would serve old code after an edit
        # to a callee. So each state of the sources gets a folder.
        enable_cache(compiled, root / _fingerprint(Path(function.__code__.co_filename)))
    return cast(Function, compiled)


@cache
def _fingerprint(path: Path) -> str:
    """Hash a kernel file and every kernel file that it imports, directly or not."""
    source = path.read_bytes()
    digest = hashlib.sha256(source)
    for name in _KERNEL_IMPORT.findall(source):
        digest.update(_fingerprint(path.with_name(f"{name.decode()}.py")).encode())
    return digest.hexdigest()[:16]


@cache
def _cache_root() -> Path | None:
    """The first writable folder of NUMBA_CACHE_DIR and the user's cache, or None."""
    for folder in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir()):
        if not folder:
            continue
        root = Path(folder) / "sarfima"
        try:
            root.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root).close()
        except OSError:
            continue
        return root
    return None
