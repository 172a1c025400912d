# The functions that the rules use. docs/workflow.md describes each.

import os
import sys
from functools import partial
from pathlib import Path

from snakemake.exceptions import WorkflowError

sys.path.insert(0, str(Path(workflow.basedir, "workflow").resolve()))

from engine.records import job_name
from engine.stamps import changes, stamp
from toolkit.configuration import check_configuration
from toolkit.data import ATTEMPT, Data
from toolkit.files import ROOT, read_json
from toolkit.outputs import RECORDS, Catalogue
from toolkit.session import chunks, hold_the_lock, note_the_folder, say, set_environment

set_environment()
try:
    check_configuration(config)
except ValueError as error:
    raise WorkflowError(str(error)) from None


workdir: config["directory"]


note_the_folder()
DATA, CATALOGUE = Data(config["downloads"], config["data_sets"]), Catalogue()
CHUNKS = chunks(config["replicates"], config["chunk_size"])
KERNELS = "results/kernels.done"
ENVIRONMENT = ".venv-{environment}/sarfima-ready"
CONDA = str(ROOT / "envs/conda.yaml")
PUBLISHED = ROOT / "workflow/published"


def code(name, kernels=True, after=lambda wildcards: []):
    """A rule's stamp. The kernels come first only if the job is stale, and so rerun nothing."""

    def files(wildcards):
        path, stale = stamp(job_name(name, dict(wildcards.items())), rules)
        first = [KERNELS] * (kernels and config["compile_first"]) + after(wildcards)
        return [path, *first] if stale else [path]

    return files


def table(name, caption):
    path = f"paper_tables/{name}.csv"
    return [report(path, **CATALOGUE.marks(path, caption)), f"paper_tables/{name}.tex"]


def figure(name, caption):
    path = f"figures/{name}.png"
    return [f"figures/{name}.pdf", report(path, **CATALOGUE.marks(path, caption))]


def files_of(results, wildcards=None):
    """The files of those results whose data this run has."""
    wait = lambda download: checkpoints.download.get(download=download)
    known = set(DATA.missing)
    have = [r for r in results if all([DATA.obtain(name, wait) for name in r.needs])]
    say(*(DATA.notice(name) for name in DATA.missing if name not in known))
    return [path for result in have for path in result.files]


def available(results):
    """A function each, so that one data set's download holds up no other job."""
    return [lambda wildcards, result=result: files_of([result]) for result in results]


def paper(target, outputs, needs=(), is_study=False, **each):
    return available(CATALOGUE.add(target, is_study, outputs, needs, **each))


study = partial(paper, is_study=True)


def gathered(*names):
    """As ``input.records``: bring the results of some rules or targets up to date first."""
    return lambda wildcards: files_of(CATALOGUE.of(*names))


def listed(*names, kept=()):
    """As ``params.records``: their records and those only ``kept``, and whether each is current."""

    def is_current(result):
        rebuilt = result.target not in kept and False not in map(DATA.is_at_hand, result.needs)
        return rebuilt or not (record := read_json(Path(result.record))) or not changes(record, rules)

    return lambda wildcards: {r.record: is_current(r) for r in CATALOGUE.of(*names, *kept)}


include: "functions.smk"
include: "adapter.smk"
