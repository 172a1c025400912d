"""What only a real process shows: start-up, compilation, terminals and pipes."""

import contextlib
import io
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from sarfima.cli import main
from sarfima.cli.outputs import write

COMMAND = [sys.executable, "-m", "sarfima"]
LOG = b'host - - [01/Jun/1995:00:00:59 -0600] "GET /" 200 1\n'


@pytest.mark.parametrize("name", main.commands)
def test_each_help_has_examples_with_real_options(run, name):
    printed = run(name, "--help").stdout.partition("Examples:\n")[2].partition("\n\n")[0]
    examples = [shlex.split(line.partition(">")[0]) for line in printed.splitlines()]
    assert len(examples) >= 2
    for example in examples:
        assert example[:2] == ["sarfima", name]
        for word in example:
            if word.endswith((".csv", ".json", ".gz", ".rwl")):
                Path(word).touch()
        main.commands[name].make_context(name, example[2:])


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "sarfima", "fit", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imports and "numpy" not in imports


@pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing is compiled")
def test_only_the_first_run_compiles(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run(
            [*COMMAND, "aggregate", "-"], input=LOG, capture_output=True, env=environment
        )
        for _ in range(2)
    )
    assert first.stderr.count(b"Compiling") == 1
    assert second.stderr == b""
    assert first.stdout == second.stdout == b"time,count\n1995-06-01,1\n"


def test_a_terminal_gets_progress_and_a_new_file_in_place_of_html(sales):
    pty = pytest.importorskip("pty")
    Path("alone-report.html").write_text("earlier")
    reader, terminal = pty.openpty()
    command = [*COMMAND, "report", "alone.csv", "--method", "exact"]
    with subprocess.Popen(command, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        with os.fdopen(reader, "rb", buffering=0) as screen, contextlib.suppress(OSError):
            while chunk := screen.read(4096):
                shown += chunk
    assert process.returncode == 0
    assert b" s] " in shown and shown.rstrip().endswith(b"\rWrote alone-report-2.html")
    assert Path("alone-report.html").read_text() == "earlier"
    assert Path("alone-report-2.html").read_bytes().startswith(b"<!DOCTYPE html>")


def test_a_closed_pipe_is_no_error_to_report():
    command = [*COMMAND, "aggregate", "-", "--every", "2"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        process.stdout.close()
        assert process.communicate(b"1\n2\n3\n5\n")[1] == b""


@pytest.mark.slow
@pytest.mark.parametrize("unbuffered", ["1", ""])
def test_results_that_are_cut_short_are_an_error(tmp_path, unbuffered):
    resource = pytest.importorskip("resource")
    with (tmp_path / "sums.csv").open("wb") as file:
        run = subprocess.run(
            [*COMMAND, "aggregate", "-", "--every", "2"],
            input=b"1\n2\n3\n5\n" * 100,
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        )
    assert run.returncode == 1
    assert run.stderr.endswith(b"Error: standard output: File too large\n")


def test_standard_output_gets_everything_however_little_one_write_takes(monkeypatch):
    class Narrow(io.BytesIO):
        def write(self, data):
            return super().write(data[:3])

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(taken := Narrow()))
    write("généré\n" * 9, None)
    assert taken.getvalue().decode() == "généré\n" * 9
