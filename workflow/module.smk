"""The machinery without the papers, for another repository's `module`. See examples/new-paper."""

import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

os.environ["SARFIMA_PROJECT"] = str(Path(workflow.basedir).resolve())
sys.path.insert(0, str(Path(str(workflow.current_basedir)).resolve()))

from toolkit.configuration import with_defaults

config = with_defaults(config)


include: "rules/common.smk"
include: "rules/setup.smk"
include: "rules/numbers.smk"


NUMBERS = paper("citing", rules.numbers.output)


rule fresh:
    """Fail if a committed table or figure is stale against its code. Builds nothing."""
    input:
        stale_outputs,
