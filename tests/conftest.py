"""Fixtures that every part of the suite shares."""

import contextlib
import functools
import os
from pathlib import Path

import pytest
import yaml

from toolkit.download import DOWNLOADS, UnavailableError, fetch, mirror

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def public_data():
    """A function from a name such as "tsdl/ca531.dat" to the path of that public data file.

    The file comes from SARFIMA_DATA_MIRROR, or else from the address that the workflow uses. If it
    cannot be had the test is skipped; in CI it fails.
    """

    def find(file):
        found = _obtain(file)
        if isinstance(found, Path):
            return found
        give_up = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
        give_up(f"{file} cannot be had: {found}")

    return find


@functools.cache
def _obtain(file):
    """The file's path, or the reason why there is none."""
    with contextlib.chdir(ROOT):
        if (folder := mirror()) is not None:
            path = (folder / file).resolve()
            return path if path.is_file() else "it is not in SARFIMA_DATA_MIRROR"
        configuration = yaml.safe_load(Path("config/config.yaml").read_text(encoding="utf-8"))
        for source in configuration["downloads"].values():
            if source["file"] == file:
                try:
                    fetch(file, source.get("url"), source["sha256"], attempts=2, timeout=10)
                except UnavailableError as error:
                    return f"{source.get('url', file)}: {error}"
                return (DOWNLOADS / file).resolve()
    return "it has no public address; set SARFIMA_DATA_MIRROR to a folder that holds it"
