"""The one way in which the library and the command write a file."""

import os
import secrets
import shutil
from pathlib import Path


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Change a file's content and nothing else: its links, owner and permissions stay.

    A failure leaves an earlier file whole, wherever a new file can take its place.
    """
    given, real = Path(path), Path(os.path.realpath(path))
    try:
        # Opening the file itself serves a pipe or a device, and refuses one that is protected.
        is_new = not given.exists() and not real.is_symlink()
        replaceable = is_new or (real.is_file() and os.access(real, os.W_OK))
        if not (replaceable and _replaced(real, data)):
            given.write_bytes(data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _replaced(target: Path, data: bytes) -> bool:
    """Write a draft beside the target and rename it. False if it cannot stand in for the target."""
    draft = target.with_name(f".sarfima-{secrets.token_hex(8)}.partial")
    old = target.stat() if target.exists() else None
    mode = 0o666 if old is None else 0o600  # Private until it has the old file's permissions.
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        # The data fit on the disk, so if the rest fails it is safe to write them in place.
        return _renamed(draft, target, old)
    except PermissionError:  # The folder takes no new file.
        return False
    finally:
        if draft.exists():
            draft.unlink()


def _renamed(draft: Path, target: Path, old: os.stat_result | None) -> bool:
    try:
        if old is not None:
            if old.st_nlink > 1:  # Its other names would keep the old content.
                return False
            new = draft.stat()
            if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                os.chown(draft, old.st_uid, old.st_gid)
            shutil.copystat(target, draft)  # with any access control list
            os.utime(draft)
        draft.replace(target)
    except OSError:  # The file is another user's, or is mounted by itself into a container.
        return False
    return True
