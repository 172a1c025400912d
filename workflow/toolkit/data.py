"""Which data sets and public files a run has, and what to say of those that it lacks."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from toolkit.download import DOWNLOADS, UnavailableError, fetch, mirror
from toolkit.files import PROJECT, write_atomically

# The download rule's output: empty, or why it failed.
ATTEMPT = "results/downloads/{download}.txt"


@dataclass
class Data:
    """The configuration's two sections. A name is a data set's, or else a download's."""

    downloads: dict[str, dict[str, Any]]
    data_sets: dict[str, dict[str, Any]]
    missing: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._to_retry = {name for name in self.downloads if _attempt(name).exists()}
        self._failures: dict[str, str] = {}
        for name, entry in self.data_sets.items():
            if "download" in entry and entry["download"] not in self.downloads:
                raise ValueError(f"data_sets.{name}.download: downloads has no {entry['download']}")

    def obtain(self, name: str, await_download: Callable[[str], Any]) -> bool:
        """Whether this run has it. A download that failed in an earlier run is tried once more."""
        entry = self._entry(name)
        if self.is_at_hand(name):
            return True
        if "path" in entry:
            self.missing[name] = f"there is no such file. Put it at {PROJECT / entry['path']}"
        elif reason := self._failure(entry["download"], await_download):
            source = self.downloads[entry["download"]]
            place = (DOWNLOADS / source["file"]).resolve()
            self.missing[name] = (
                f"{reason}. Get {source.get('url', 'the file')} and put it at {place}"
            )
        return name not in self.missing

    def is_at_hand(self, name: str) -> bool | None:
        """The same without touching the network: None where only a download would tell."""
        entry = self._entry(name)
        if "download" not in entry:
            return "path" not in entry or (PROJECT / entry["path"]).is_file()
        file = self.downloads[entry["download"]]["file"]
        if any((folder / file).is_file() for folder in (DOWNLOADS, mirror()) if folder):
            return True
        has_address = "url" in self.downloads[entry["download"]] and not mirror()
        return None if has_address and not _attempt(entry["download"]).exists() else False

    def notice(self, name: str) -> str:
        return f"Missing data set {name}: {self.missing[name]}. Its outputs are left as they are."

    def _entry(self, name: str) -> dict[str, Any]:
        if name not in self.data_sets and name not in self.downloads:
            raise ValueError(f"Neither data_sets nor downloads has {name}.")
        return self.data_sets.get(name, {"download": name})

    def _failure(self, download: str, await_download: Callable[[str], Any]) -> str:
        source = self.downloads[download]
        if mirror():
            return f"the mirror has no {source['file']}"
        if download not in self._to_retry:
            await_download(download)
            if not _attempt(download).exists():  # --touch has only pretended to run the job.
                write_atomically(_attempt(download), b"")
            return _attempt(download).read_text(encoding="utf-8")
        if download not in self._failures:
            try:
                fetch(source["file"], source.get("url"), source["sha256"], attempts=1, timeout=5)
            except UnavailableError as error:
                self._failures[download] = str(error)
        return self._failures.get(download, "")


def _attempt(download: str) -> Path:
    return Path(ATTEMPT.format(download=download))
