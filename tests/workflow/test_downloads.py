"""The real HTTP path, against a server of the test's own on the loopback address."""

import gzip
import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from toolkit.download import ChecksumError, UnavailableError, fetch
from toy_rules import rule, script

BODY = "".join(f"{value % 7}\n" for value in range(500)).encode()
CHECKSUM = hashlib.sha256(BODY).hexdigest()
LENGTH, GZIP, PACKED = "Content-Length: {}", "Content-Encoding: gzip", gzip.compress(BODY)
PAGE = b"<!DOCTYPE html><title>Sign in</title>"
ANSWERS = {
    "whole": (BODY, [LENGTH]),
    "whole, no length": (BODY, []),
    "whole, length twice": (BODY, ["Content-Length: 1000, 1000"]),
    "gzip": (PACKED, [LENGTH, GZIP]),
    "cut": (BODY[:100], ["Content-Length: 1000"]),
    "cut, no length": (BODY[:100], []),
    "cut, length twice": (BODY[:100], ["Content-Length: 1000", "Content-Length: 1000, 1000"]),
    "cut chunk": (b"3e8\r\n" + BODY[:100], ["Transfer-Encoding: chunked"]),
    "cut gzip": (PACKED[:-9], [LENGTH, GZIP]),
    "two lengths": (BODY[:100], ["Content-Length: 100, 1000"]),
    "page": (b"Please sign in", [LENGTH, "Content-Type: text/html"]),
    "untyped page": (PAGE, [LENGTH]),
    "gzip page": (gzip.compress(PAGE), [LENGTH, GZIP]),
    "json": (b'{"error": "quota"}', [LENGTH, "Content-Type: application/problem+json"]),
    "untyped json": (b'\xef\xbb\xbf [{"message": "quota"}]', [LENGTH]),
    "gzip json": (gzip.compress(b'{"Note": "quota"}'), [LENGTH, GZIP]),
    "text": (b"Error: over the quota\n", [LENGTH]),
    "table of errors": (b"error\n" + BODY, [LENGTH]),
    "other": (BODY[::-1], [LENGTH]),
    "other gzip": (gzip.compress(BODY[::-1]), [GZIP]),
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        answers = self.server.answers
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if isinstance(answer, int):
            return self.send_error(answer)
        status, body, headers = answer if isinstance(answer, tuple) else (200, *ANSWERS[answer])
        self.send_response_only(status)
        for header in headers:
            self.send_header(*header.format(len(body)).split(": "))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """It gives its ``answers`` in turn, and the last one from then on."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SARFIMA_DATA_MIRROR", "")
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr("toolkit.download._PAUSE", 0)
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.url = 0, f"http://127.0.0.1:{running.server_port}/values.txt"
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


@pytest.mark.parametrize("failure", ["cut", "page", 503])
@pytest.mark.parametrize("success", ["whole", "whole, no length", "whole, length twice", "gzip"])
def test_a_passing_failure_is_retried(server, tmp_path, failure, success):
    server.answers = [failure, success]
    fetch("values.txt", server.url, CHECKSUM, attempts=2, timeout=5)
    assert (tmp_path / "downloads/values.txt").read_bytes() == BODY


@pytest.mark.parametrize(
    ("answer", "error", "words", "requests"),
    [
        ("cut", UnavailableError, "cut off at 100 of 1000", 2),
        ("cut, no length", UnavailableError, "may be cut off", 2),
        ("cut, length twice", UnavailableError, "cut off at 100 of 1000", 2),
        ("cut chunk", UnavailableError, "IncompleteRead", 2),
        ("cut gzip", UnavailableError, "gzip encoding was broken", 2),
        ("two lengths", UnavailableError, "no single length", 2),
        ("page", UnavailableError, "sign in", 2),
        ("untyped page", UnavailableError, "sign in", 2),
        ("gzip page", UnavailableError, "sign in", 2),
        ("json", UnavailableError, "message.*quota", 2),
        ("untyped json", UnavailableError, "message.*quota", 2),
        ("gzip json", UnavailableError, "message.*quota", 2),
        ("text", UnavailableError, "message.*quota", 2),
        ((429, b"", ["Retry-After: 86400"]), UnavailableError, "429.*wait of 86400 s", 1),
        ("table of errors", ChecksumError, CHECKSUM, 1),
        ("other gzip", ChecksumError, CHECKSUM, 1),
        (404, UnavailableError, "404", 1),
        ("other", ChecksumError, CHECKSUM, 1),
    ],
)
def test_a_failure_leaves_no_file(server, tmp_path, answer, error, words, requests):
    server.answers = [answer]
    with pytest.raises(error, match=words):
        fetch("values.txt", server.url, CHECKSUM, attempts=2, timeout=5)
    assert not list((tmp_path / "downloads").iterdir())
    assert server.requests == requests


@pytest.mark.parametrize(
    ("status", "headers", "wait"),
    [
        (429, ["Retry-After: 7"], 7),
        (503, ["Date: Sun, 06 Nov 1994 08:49:07 GMT", "Retry-After: Sun Nov  6 08:49:37 1994"], 30),
        (429, ["Retry-After: Sun, 06 Nov 1994 08:49:37 GMT"], 1),
        (429, ["Retry-After: soon"], 10),
        (202, ["Retry-After: 3"], 3),
    ],
)
def test_it_waits_as_long_as_the_server_asks(server, monkeypatch, status, headers, wait):
    waits = []
    monkeypatch.setattr("toolkit.download._PAUSE", 1)
    monkeypatch.setattr("time.sleep", waits.append)
    server.answers = [(status, b"", headers), "whole"]
    fetch("values.txt", server.url, CHECKSUM, attempts=2, timeout=5)
    assert sum(waits) == wait


@pytest.fixture
def toy(server, project):
    outputs = 'text="paper_tables/{data_set}.csv"'
    rules = rule("copy", "series=SERIES", outputs, record=True, stem=".{data_set}")
    rules += 'rule toy:\n    input: paper("toy", rules.copy.output, data_set=["far", "near"])\n'
    toy = project(editable=True, own_rules=rules)
    body = "job.output.text.write_bytes(job.input.series.read_bytes())"
    toy.write("workflow/scripts/copy.py", script(body))
    toy.write("near.txt", BODY.decode())
    toy.write("paper_tables/far.csv", "as committed")
    toy.env["SARFIMA_DATA_MIRROR"] = ""
    toy.config = {
        "downloads": {"far": {"file": "values.txt", "url": server.url, "sha256": CHECKSUM}},
        "data_sets": {"far": {"download": "far"}, "near": {"path": "near.txt"}},
    }
    return toy


def test_touch_in_a_fresh_clone_downloads_nothing(server, toy):
    toy.write("paper_tables/records/copy.far.json", "{}")
    toy.run("--touch")
    assert server.requests == 0
    assert (toy / "paper_tables/far.csv").read_text() == "as committed"


@pytest.mark.slow
def test_a_missing_data_set_stops_nothing_and_a_wrong_one_stops_all(server, toy):
    server.answers = [404, 503, "other", "whole"]

    output = toy.run()
    assert "Missing data set far: HTTP Error 404" in output
    assert str(toy / "downloads/values.txt") in output
    assert (toy / "paper_tables/far.csv").read_text() == "as committed"
    built = (toy / "paper_tables/near.csv").read_text()

    assert "Nothing to be done" in toy.run()
    assert server.requests == 2
    assert "Wrong checksum" in toy.run(succeeds=False)
    assert "Missing data set" not in toy.run()
    assert (toy / "paper_tables/far.csv").read_text() == built

    toy.write("downloads/values.txt", "damaged")
    toy.run("-R", "download", "--until", "download")
    assert server.requests == 5
    assert (toy / "downloads/values.txt").read_bytes() == BODY
