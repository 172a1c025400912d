"""Real runs of a toy paper: what reruns, what a kill leaves, and Snakemake's own flags."""

import os
import signal
import time

import pytest

from toy_rules import rule, script

RULES = (
    rule("compute", outputs='value="results/value.txt"', params='seed=config["seed"]')
    + rule("show", 'value="results/value.txt"', 'text="paper_tables/value.txt"', record=True)
    + rule("aside", outputs='text="paper_tables/aside.txt"', record=True)
    + rule("part", outputs='text="paper_tables/part.txt"', record=True, script="aside")
    + rule("whole", 'records=gathered("part")', params='records=listed("part")', record=True)
    + rule("copied", outputs='text="results/copied.txt"', script="aside").replace(
        '("copied', '("aside'
    )
    + """
rule toy:
    input: paper("toy", rules.show.output), paper("toy", rules.aside.output)
rule slow:
    input: study("slow", rules.part.output), study("slow", rules.whole.output)
"""
)
KERNEL = "from sarfima.kernels.jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
SCRIPTS = {
    "compute": "job.output.value.write_text(str(job.params.seed))",
    "aside": "job.output.text.write_text('aside')",
    "show": """
import pathlib, time
job.output.text.write_text("half")
if pathlib.Path("hang").exists():
    pathlib.Path("hanging").touch()
    time.sleep(60)
job.output.text.write_text(job.input.value.read_text())
""",
    "whole": "job.cite('parts', len(job.gathered))",
    "compile": "job.output.done.touch()",
}


@pytest.fixture
def toy(project):
    made = project(editable=True, own_rules=RULES)
    for name, body in SCRIPTS.items():
        made.write(f"workflow/scripts/{name}.py", script(body))
    return made


def as_a_fresh_clone(toy):
    """It only looks finished."""
    for name in ("value.txt", "aside.txt", "records/show.json", "records/aside.json"):
        toy.write(f"paper_tables/{name}", "{}")


def test_an_edit_to_a_kernels_callee_reruns_its_jobs_on_fresh_code(toy):
    toy.env["NUMBA_CACHE_DIR"] = str(toy / "kernels")
    toy.config["compile_first"] = True
    as_a_fresh_clone(toy)
    uses = "from sarfima.kernels.inner import inner"
    toy.write("src/sarfima/kernels/inner.py", KERNEL.format("", "inner", "1"))
    toy.write("src/sarfima/kernels/outer.py", KERNEL.format(uses, "outer", "10 * inner()"))
    body = "from sarfima.kernels.outer import outer\njob.output.value.write_text(str(outer()))"
    toy.write("workflow/scripts/compute.py", script(body))
    toy.run("paper_tables/value.txt", "paper_tables/aside.txt")  # Files are targets too.
    assert (toy / "paper_tables/value.txt").read_text() == "10"
    assert list(toy.root.glob("kernels/**/outer*.nbc"))

    toy.write("src/sarfima/kernels/inner.py", KERNEL.format("", "inner", "2"))
    toy.write("workflow/scripts/aside.py", f'"""Words."""\n\n# More.\n{script(SCRIPTS["aside"])}')
    stale = toy.run("--dry-run", "fresh", succeeds=False)
    assert (
        "show: its code, configuration or inputs have changed: src/sarfima/kernels/inner" in stale
    )
    assert "aside:" not in stale
    assert toy.rules_run("-R", "compile") == {"compile", "compute", "show", "all"}
    assert (toy / "paper_tables/value.txt").read_text() == "20"

    toy.config["seed"] = 2
    assert "params.seed of compute" in toy.run("--dry-run", "fresh", succeeds=False)
    toy.config["seed"] = 1
    assert toy.rules_run("-R", "compile") == {"compile"}


def test_a_killed_run_resumes_and_an_overwritten_output_is_rebuilt(toy):
    toy.write("hang", "")
    run = toy.start(start_new_session=True)
    try:
        while not (toy / "hanging").exists():
            assert run.poll() is None, run.stdout.read()
            time.sleep(0.05)
        assert "Another run is at work" in toy.run(succeeds=False)
    finally:
        os.killpg(run.pid, signal.SIGKILL)
        run.communicate()
    assert not (toy / "paper_tables/value.txt").exists()
    (toy / "hang").unlink()
    assert "compute" not in toy.rules_run()
    toy.write("paper_tables/aside.txt", "as git or an editor left it")
    assert toy.rules_run() == {"aside", "all"}
    assert (toy / "paper_tables/value.txt").read_text() == "1"
    left = {path.name for path in (toy / "paper_tables").iterdir()}
    assert left == {"aside.txt", "records", "value.txt"}


def test_a_studys_summary_waits_for_its_parts(toy):
    assert toy.rules_run("whole") == {"part", "whole"}
    assert '"value": 1' in (toy / "paper_tables/records/whole.json").read_text()


def test_a_rule_that_tracks_another_rules_code_is_refused(toy):
    assert 'Write code("copied")' in toy.run("copied", succeeds=False)


def test_touch_accepts_a_fresh_clones_outputs(toy):
    as_a_fresh_clone(toy)
    toy.run("--touch")
    assert "Nothing to be done" in toy.run()
    assert (toy / "paper_tables/value.txt").read_text() == "{}"
