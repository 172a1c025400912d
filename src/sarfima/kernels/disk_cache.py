"""Numba's disk cache, guarded so that a fault in it costs a compilation and nothing else.

Numba has no public hook for this. All that the package knows of the cache's internals is here.
"""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.serialize import dumps


def enable_cache(dispatcher: Any, folder: Path) -> None:
    """Keep a compiled function's code in the folder, or nowhere if that cannot be written."""
    before = dict(vars(dispatcher))
    try:
        _enable_guarded(dispatcher, folder)
    except (OSError, RuntimeError, AttributeError, KeyError):
        # Numba found no folder at all, or its internals have changed. Compile on every run.
        vars(dispatcher).update(before)


def _enable_guarded(dispatcher: Any, folder: Path) -> None:
    settings = vars(numba.config)
    configured, settings["CACHE_DIR"] = settings["CACHE_DIR"], str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        settings["CACHE_DIR"] = configured
    cache = dispatcher._cache
    if not Path(cache.cache_path).is_relative_to(folder):
        cache.disable()  # Numba fell back on a folder of its own, where code could go stale.
    cache._cache_file = _CheckedFiles(cache._cache_file)
    cache.save_overload = _never_failing(cache.save_overload)


def _never_failing(save: Callable[..., None]) -> Callable[..., None]:
    def attempt(*arguments: Any) -> None:
        with suppress(Exception):  # Saving also reads the index, which may still be damaged.
            save(*arguments)

    return attempt


class _CheckedFiles:
    """Stores each entry with a checksum, since damaged machine code would be run as it is.

    An entry also holds its key. Numba writes the index first and takes no lock, so after a failed
    write or a race the index can point to the code for other types.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: object, code: object) -> None:
        entry = dumps((key, code))
        self._files.save(key, (zlib.crc32(entry), entry))

    def load(self, key: object) -> object:
        try:
            checksum, entry = self._files.load(key) or (None, b"")
            if checksum != zlib.crc32(entry):
                return None
            saved_key, code = pickle.loads(entry)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                self.flush()
            return None
        return code if saved_key == key else None
