"""Fetch one file. Failing to get it is a result, and stops nothing else."""

import sys
from pathlib import Path

from toolkit.download import ChecksumError, UnavailableError, obtain
from toolkit.script import describe

describe(snakemake)
failure = Path(snakemake.output.failure)
# The first job takes a file that is already there. A later one has been forced, as by -R download.
ran_before = failure.with_suffix(".tried")
try:
    obtain(snakemake.params.source, anew=ran_before.exists())
except UnavailableError as error:
    print(error)
    failure.write_text(str(error), encoding="utf-8")
except ChecksumError as error:
    sys.exit(str(error))
finally:
    ran_before.touch()
