"""Fetch a public file, from its address or from the folder that SARFIMA_DATA_MIRROR names.

Libraries such as pooch call every wrong checksum a fault of the file. Here a transfer that failed
must be told from a file that has changed, which takes the response's own headers.
"""

import http.client
import json
import os
import re
import shutil
import time
import urllib.error
import urllib.request
import zlib
from email.message import Message
from email.utils import mktime_tz, parsedate_tz
from gzip import GzipFile
from pathlib import Path

from toolkit.files import discard_drafts, draft_of, sha256

DOWNLOADS = Path("downloads")
_WORTH_RETRYING = {401, 403, 407, 408, 425, 429, 500, 502, 503, 504, 511}
_PAGE = re.compile(rb"\W*?<(\?xml|!doctype|!--|html|head|body|meta|script|form|title)", re.I)
_COMPLAINT = re.compile(
    rb"\W*(error|sorry|(access |permission )denied|forbidden|unauthori[sz]ed|(404 )?not found"
    rb"|too many requests|(api )?rate.?limit|service (temporarily )?unavailable)\b",
    re.I,
)
_PAUSE = 0.5  # seconds before the second attempt
_SLOWER = 10  # times the pause, if a server says "too many requests" and gives no time
_LONGEST_WAIT = 120  # seconds that a server may ask for
_LONGEST_MESSAGE = 1 << 16  # bytes
_GZIP = b"\x1f\x8b"


class UnavailableError(Exception):
    """The file cannot be had now."""


class ChecksumError(Exception):
    """The file is not the one that the configuration describes."""


def mirror() -> Path | None:
    folder = os.environ.get("SARFIMA_DATA_MIRROR")
    return Path(folder) if folder else None


def obtain(source: dict[str, str], anew: bool = False) -> Path:
    """The checked file of an entry of ``downloads``."""
    fetch(source["file"], source.get("url"), source["sha256"], attempts=3, timeout=20, anew=anew)
    return DOWNLOADS / source["file"]


def fetch(
    file: str, url: str | None, checksum: str, attempts: int, timeout: float, anew: bool = False
) -> None:
    """Put the whole, checked file at downloads/FILE, or leave what is there."""
    destination = DOWNLOADS / file
    if destination.exists() and not anew:
        verify(destination, checksum, str(destination))
        return
    discard_drafts(destination)
    draft = draft_of(destination)
    try:
        if folder := mirror():
            if not (folder / file).is_file():
                raise UnavailableError(f"the mirror has no {file}")
            shutil.copyfile(folder / file, draft)
        elif url:
            _download(url, draft, checksum, attempts, timeout)
        else:
            raise UnavailableError("it has no public address")
        verify(draft, checksum, str(folder / file) if folder else url)
        draft.replace(destination)
    finally:
        draft.unlink(missing_ok=True)


def verify(path: Path, checksum: str, origin: str) -> None:
    if (found := sha256(path)) != checksum:
        raise ChecksumError(
            f"Wrong checksum: {origin} has SHA-256 {found}, and the configuration gives {checksum}."
        )


def _download(url: str, path: Path, checksum: str, attempts: int, timeout: float) -> None:
    wait = 0.0
    for attempt in range(1, attempts + 1):
        time.sleep(wait)
        wait, asked = _PAUSE * (2**attempt - 1), None
        try:
            with urllib.request.urlopen(url, timeout=timeout) as response, path.open("wb") as file:
                shutil.copyfileobj(response, file)
            if not (reason := _fault_in_transit(response.headers, path, checksum)):
                return
            asked = _retry_after(response.headers)
        except urllib.error.HTTPError as error:
            reason, asked = str(error), _retry_after(error.headers)
            if error.code not in _WORTH_RETRYING:
                break
            if error.code == http.HTTPStatus.TOO_MANY_REQUESTS and asked is None:
                wait *= _SLOWER
        except (OSError, http.client.HTTPException, ValueError) as error:
            reason = str(error) or type(error).__name__
        if asked is not None:
            reason += f"; the server asks for a wait of {asked:.0f} s"
            if asked > _LONGEST_WAIT:
                break
            wait = max(wait, asked)
    raise UnavailableError(reason)


def _retry_after(headers: Message) -> float | None:
    """The seconds to wait, from a number of them or a date (RFC 9110, section 10.2.3)."""
    given = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", given):
        return float(given)
    if (then := _instant(given)) is None:
        return None
    # By the server's own clock, since this machine's may differ.
    return max(0.0, then - (_instant(headers.get("Date", "")) or time.time()))


def _instant(date: str) -> float | None:
    try:
        return mktime_tz(parts) if (parts := parsedate_tz(date)) else None
    except (OverflowError, ValueError):
        return None


def _fault_in_transit(headers: http.client.HTTPMessage, path: Path, checksum: str) -> str | None:
    """Why the body may not be the server's whole file. An encoded body is decoded in place."""
    if sha256(path) == checksum:
        return None
    size = path.stat().st_size
    lengths = {n.strip() for line in headers.get_all("Content-Length", []) for n in line.split(",")}
    is_whole = "chunked" in headers.get("Transfer-Encoding", "").lower()  # urllib saw its end.
    if lengths and not is_whole:
        if len(lengths) > 1 or not (promised := lengths.pop()).isdecimal():
            return "the server gave no single length for it"
        if size < int(promised):  # urllib ends a body that was cut off as it ends a whole one.
            return f"the body was cut off at {size} of {promised} bytes"
        is_whole = True
    encoding = headers.get("Content-Encoding", "identity").lower()
    if "gzip" in encoding:
        try:
            with GzipFile(path) as packed:
                body = packed.read()
        except (OSError, EOFError, zlib.error) as error:
            return f"its gzip encoding was broken ({error})"
        path.write_bytes(body)
        if sha256(path) == checksum:
            return None
        is_whole = True
    elif encoding != "identity":
        return f"it came in the encoding {encoding}"
    with path.open("rb") as file:
        start = file.read(_LONGEST_MESSAGE)
    if "html" in headers.get("Content-Type", "").lower() or _PAGE.match(start):
        return "a web page came in its place, perhaps to sign in"
    if _is_message(start, headers.get_content_type(), wants_json="json" in path.suffix.lower()):
        words = " ".join(start[:200].decode(errors="replace").split())
        return f"a message came in its place: {words!r}"
    if start.startswith(_GZIP) and path.suffix not in (".gz", ".tgz"):
        return "it was compressed in transit, and not marked so"
    if "Content-Range" in headers or not start:
        return "only a part of it came"
    return (
        None
        if is_whole
        else f"it ended after {size} bytes with no length given, and may be cut off"
    )


def _is_message(start: bytes, content_type: str, wants_json: bool) -> bool:
    """Whether the body is a server's report of an error, which some send with the status 200."""
    try:
        parsed = json.loads(start)
    except (ValueError, RecursionError):
        parsed = None
    if not wants_json and (isinstance(parsed, dict | list | str) or content_type.endswith("json")):
        return True
    if isinstance(parsed, dict):
        return any(key.lower().startswith(("error", "message", "detail")) for key in parsed)
    # A table may begin with the same word, but has many lines.
    return bool(_COMPLAINT.match(start)) and start.count(b"\n") < 5
