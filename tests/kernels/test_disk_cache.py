"""A damaged or unwritable kernel cache, with a toy kernel that compiles quickly."""

import errno
import os
import shutil

import numba
import pytest

from sarfima.kernels.disk_cache import enable_cache

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


def triple(x):
    return 3 * x


def run(folder, value=2):
    """Call the kernel as a new process would, and say whether it came from the cache."""
    compiled = numba.njit(triple)
    enable_cache(compiled, folder)
    assert repr(compiled(value)) == repr(3 * value)
    return bool(compiled.stats.cache_hits)


def fail(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "zeros": lambda data: bytes(len(data)),
    "a hole": lambda data: data[:200] + bytes(64) + data[264:],
    "another pickle": lambda data: b"I7\n.",
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_replaced(tmp_path, damage, suffix):
    assert not run(tmp_path)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [run(tmp_path), run(tmp_path)] == [False, True]


def test_code_for_other_types_is_never_run(tmp_path):
    run(tmp_path)
    (for_integers,) = tmp_path.rglob("*.nbc")
    run(tmp_path, 0.5)
    (for_floats,) = set(tmp_path.rglob("*.nbc")) - {for_integers}
    shutil.copyfile(for_integers, for_floats)
    assert [run(tmp_path, 0.5), run(tmp_path, 0.5), run(tmp_path)] == [False, True, True]


def test_a_write_that_fails_stops_nothing(tmp_path, monkeypatch):
    with monkeypatch.context() as full_disk:
        full_disk.setattr(os, "replace", fail)
        assert not run(tmp_path)
    assert [run(tmp_path), run(tmp_path)] == [False, True]


def test_no_other_folder_stands_in_for_one_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    assert [run(tmp_path / "file"), run(tmp_path / "file")] == [False, False]
