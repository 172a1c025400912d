"""Real runs of a toy paper: what reruns, what a kill leaves, and Snakemake's own flags."""

import os
import re
import signal
import time

import pytest

from toy_rules import rule, script

pytestmark = pytest.mark.slow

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
    toy.append("workflow/toolkit/job.py", "# Words.\n")
    stale = toy.run("--dry-run", "fresh", succeeds=False)
    assert (
        "show: its code, configuration or inputs have changed: src/sarfima/kernels/inner" in stale
    )
    assert "aside:" not in stale
    assert toy.rules_run() == {"compute", "show", "all"}
    assert (toy / "paper_tables/value.txt").read_text() == "20"

    toy.config["seed"] = 2
    assert "params.seed of compute" in toy.run("--dry-run", "fresh", succeeds=False)
    toy.config["seed"] = 1
    assert "Nothing to be done" in toy.run()


PLAIN_RULES = """
rule typed:
    input: "results/value.txt"
    output: "results/typed.txt"
    shell: "echo one > {output}"
rule scripted:
    input: "results/typed.txt"
    output: "results/scripted.txt"
    script: "workflow/scripts/plain.py"
"""
PLAIN_SCRIPT = "open(snakemake.output[0], 'w').write(open(snakemake.input[0]).read())\n"


def test_an_edit_to_a_rule_reruns_it_and_all_that_it_feeds(toy):
    toy.config["compile_first"] = True
    toy.replace(
        "own.smk", 'input: value="results/value.txt"', 'input: value="results/scripted.txt"'
    )
    toy.append("own.smk", PLAIN_RULES)
    for name in ("plain", "other"):
        toy.write(f"workflow/scripts/{name}.py", PLAIN_SCRIPT)
    toy.write("workflow/scripts/shown.py", script(SCRIPTS["show"]))
    toy.write("workflow/scripts/helper.py", "")
    toy.write("workflow/scripts/compute.py", "import scripts.helper\n" + script(SCRIPTS["compute"]))
    toy.write("workflow/awaiting-rebuild.txt", "slow")
    toy.run()
    edits = [
        ("own.smk", "echo one", "echo two", {"typed", "scripted"}),
        ("own.smk", "scripts/plain.py", "scripts/other.py", {"scripted"}),
        ("workflow/scripts/other.py", ".read()", ".read().upper()", {"scripted"}),
        ("own.smk", "scripts/show.py", "scripts/shown.py", set()),
        ("workflow/scripts/helper.py", "", "LIMIT = 1", {"compute", "typed", "scripted"}),
    ]
    for file, old, new, rerun in edits:
        toy.replace(file, old, new)
        assert "show: its code" in toy.run("--dry-run", "fresh", succeeds=False)
        assert toy.rules_run() == {*rerun, "show", "all"}
    assert (toy / "paper_tables/value.txt").read_text() == "TWO\n"
    toy.run("--dry-run", "fresh")
    states = re.findall(r"^\S+/\S+\t.*\t(.*\t.*)$", toy.run("--summary"), re.M)
    assert set(states) == {"ok\tno update"}


def test_a_study_is_stale_by_its_fingerprint_and_not_by_the_library(toy):
    given = 'fingerprint="workflow/fingerprints/slow.json", '
    for name in ("part", "whole"):
        toy.replace("own.smk", f'code=code("{name}")', f'{given}code=code("{name}")')
    toy.write("workflow/fingerprints/slow.json", "1")
    toy.write("src/sarfima/extra.py", "")
    toy.write("workflow/scripts/whole.py", "import sarfima.extra\n" + script(SCRIPTS["whole"]))
    toy.run("all", "slow")

    toy.write("src/sarfima/extra.py", "RENAMED = 1")
    assert "Nothing to be done" in toy.run("slow")
    toy.write("workflow/awaiting-rebuild.txt", "slow")
    assert "slow is up to date" in toy.run("--dry-run", "fresh", succeeds=False)

    toy.write("workflow/fingerprints/slow.json", "2")
    assert "slow awaits a rebuild" in toy.run("--dry-run", "fresh")
    toy.write("workflow/awaiting-rebuild.txt", "")
    assert "fingerprints/slow.json" in toy.run("--dry-run", "fresh", succeeds=False)
    assert toy.rules_run("slow") == {"part", "whole", "slow"}


def test_a_job_that_starts_inside_a_relative_directory_stays_there(project):
    """Slurm's job step starts Snakemake again from the folder that the job has moved to."""
    rules = """
rule outer:
    shell: "snakemake -s {workflow.main_snakefile:q} -c1 --no-hooks inner --config directory=out"
rule inner:
    output: touch("made")
"""
    toy = project(own_rules=rules)
    toy.config["directory"] = "out"
    toy.run("outer")
    assert [path.relative_to(toy.root).parts for path in toy.root.glob("out/**/made")] == [
        ("out", "made")
    ]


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
