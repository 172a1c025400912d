"""Fetch one file. Failing to get it is a result, and stops nothing else."""

import sys
from pathlib import Path

from toolkit.download import DOWNLOADS, ChecksumError, UnavailableError, obtain
from toolkit.files import checksum
from toolkit.script import describe

describe(snakemake)
source, failure = snakemake.params.source, Path(snakemake.output.failure)
# The first job takes a file that is already there. A later one has been forced, as by -R download.
ran_before = failure.with_suffix(".tried")
anew = ran_before.exists()
ran_before.touch()
try:
    obtain(source, anew)
except UnavailableError as error:
    print(error)
    failure.write_text(str(error), encoding="utf-8")
except ChecksumError as error:
    if checksum(DOWNLOADS / source["file"]) in (None, source["sha256"]):
        ran_before.unlink()  # The address is at fault, so the next job takes the user's own copy.
    sys.exit(str(error))
