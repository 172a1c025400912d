# The functions that the rules use. docs/workflow.md describes each.

import os
import sys
import time
from functools import partial
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.io import flag

sys.path.insert(0, str(Path(str(workflow.current_basedir)).resolve().parent))

from engine.records import job_name
from engine.stamps import changes, stamp
from toolkit.check import keep_baseline
from toolkit.conclusion import findings
from toolkit.configuration import check_configuration
from toolkit.data import ATTEMPT, Data
from toolkit.files import PROJECT, ROOT, read_json
from toolkit.fingerprints import COMMITTED_FINGERPRINTS
from toolkit.outputs import RECORDS, Catalogue, awaiting_rebuild
from toolkit.runs import note_the_run
from toolkit.session import chunks, hold_the_lock, note_the_folder, output_folder, say, set_environment

set_environment()
try:
    check_configuration(config)
except ValueError as error:
    raise WorkflowError(str(error)) from None


workdir: output_folder(config["directory"])


UNDER_MAKE, STARTED = note_the_folder(), time.time()
DATA, CATALOGUE = Data(config["downloads"], config["data_sets"]), Catalogue()
CHUNKS = chunks(config["replicates"], config["chunk_size"])
KERNELS = "results/kernels.done"
ENVIRONMENT = ".venv-{environment}/sarfima-ready"
CONDA = str(ROOT / "envs/conda.yaml")
FINGERPRINTS = {}
DOCUMENTS = []  # What the default target builds and no one commits.
PUBLISHED = ROOT / "workflow/published"


def code(name, kernels=True, after=lambda wildcards: []):
    """A rule's stamp, which is renewed when code that its job has used is edited."""
    first = [KERNELS] * (kernels and config["compile_first"])

    def files(wildcards):
        # Snakemake takes a file as it stands if the job that writes it lacks an input.
        if not config["recompute"] and CATALOGUE.computed(name):
            return "results/set recompute to true"
        return [stamp(job_name(name, dict(wildcards.items())), workflow), *first, *after(wildcards)]

    return files


def fingerprint(study, settings, needs=()):
    """Declare a study's fingerprint, and return the file to give its rules as ``input.fingerprint``."""
    FINGERPRINTS[study] = {"settings": settings, "needs": list(needs)}
    return str(COMMITTED_FINGERPRINTS / f"{study}.json")


def table(name, caption):
    path = f"paper_tables/{name}.csv"
    return [report(path, **CATALOGUE.marks(path, caption)), flag(f"paper_tables/{name}.tex", "caption", caption)]


def figure(name, caption):
    path = f"figures/{name}.png"
    return [f"figures/{name}.pdf", report(path, **CATALOGUE.marks(path, caption))]


def obtained(names):
    """Those of some data sets or downloads that this run has."""
    known = set(DATA.missing)
    have = [name for name in names if DATA.obtain(name, lambda download: checkpoints.download.get(download=download))]
    say(*(DATA.notice(name) for name in DATA.missing if name not in known))
    return have


def files_of(results, wildcards=None):
    """The files of those results whose data this run has."""
    return [path for result in results if obtained(result.needs) == result.needs for path in result.files]


def available(results):
    """A function each, so that one data set's download holds up no other job."""
    return [lambda wildcards, result=result: files_of([result]) for result in results]


def paper(target, outputs, needs=(), is_study=False, **each):
    return available(CATALOGUE.add(target, is_study, outputs, needs, **each))


study = partial(paper, is_study=True)


def drawing(target, outputs, needs=(), **each):
    return available(CATALOGUE.add_drawing(target, outputs, needs, **each))


def gathered(*names):
    """As ``input.records``: bring the results of some rules or targets up to date first."""
    return lambda wildcards: files_of(CATALOGUE.computed(*names))


def listed(*names, kept=()):
    """As ``params.records``: their records and those only ``kept``, and whether each is current."""

    def is_current(result):
        rebuilt = result.target not in kept and False not in map(DATA.is_at_hand, result.needs)
        return rebuilt or not (record := read_json(Path(result.record))) or not changes(record, workflow)

    return lambda wildcards: {r.record: is_current(r) for r in CATALOGUE.computed(*names, *kept)}


def begin():
    """For ``onstart``."""
    hold_the_lock()
    keep_baseline()
    note_the_run(config)


def conclude():
    """For ``onsuccess``."""
    repeat_notices()
    if not UNDER_MAKE:
        say(*findings(Path(), STARTED))


include: "functions.smk"
include: "adapter.smk"
