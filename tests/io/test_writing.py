"""Writing a file changes its content and nothing else."""

import errno
import os
import stat
from pathlib import Path

import pytest

import sarfima as sf
from sarfima.cli.outputs import write
from sarfima.io.writing import write_file

RELEASED = Path(__file__).parents[1] / "data/fit-version-1.json"
every_writer = pytest.mark.parametrize(
    "writer", [lambda path: sf.load(RELEASED).save(path), lambda path: write("{}\n", path)]
)


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "old.json").write_text("old")
    return path


@every_writer
@pytest.mark.parametrize("mode", [0o600, 0o664])
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_links_and_permissions_stay(writer, link, mode, old, tmp_path):
    old.chmod(mode)
    link(tmp_path / "link.json", old)
    writer(tmp_path / "link.json")
    assert old.read_text().endswith("}\n") and old.samefile(tmp_path / "link.json")
    assert stat.S_IMODE(old.stat().st_mode) == mode
    assert len(list(tmp_path.iterdir())) == 2


def test_a_new_file_is_made_where_a_link_leads_with_the_usual_permissions(old, tmp_path):
    (tmp_path / "link").symlink_to(long := "n" * 255)
    write_file(tmp_path / "link", b"new")
    assert (tmp_path / long).read_bytes() == b"new"
    assert (tmp_path / long).stat().st_mode == old.stat().st_mode


@pytest.mark.skipif(getattr(os, "geteuid", lambda: 1)(), reason="only root can give a file away")
def test_the_owner_stays(old):
    os.chown(old, 1234, 5678)
    write_file(old, b"new")
    assert (old.stat().st_uid, old.stat().st_gid, old.read_bytes()) == (1234, 5678, b"new")


def test_a_pipe_is_written_to(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(pipe, b"new")
        assert reader.read() == b"new" and pipe.is_fifo()


def test_a_loop_of_links_is_an_error(tmp_path):
    (loop := tmp_path / "loop").symlink_to("loop")
    with pytest.raises(OSError, match="loop'"):
        write_file(loop, b"new")
    assert loop.is_symlink()


def test_a_failure_names_the_file_and_leaves_it_whole(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*old\.json"):
        write_file(old, b"new")
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]
