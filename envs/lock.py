"""Write requirements.txt and conda.yaml: every package that pyproject.toml needs, pinned.

Present pins stay, unless ``--upgrade`` is given. Nothing is installed.
"""

import json
import subprocess
import sys
from pathlib import Path

LOCK = Path(__file__).with_name("requirements.txt")

keep = ["--constraint", LOCK] if LOCK.exists() and "--upgrade" not in sys.argv else []
resolve = [sys.executable, "-m", "pip", "install", "--dry-run", "--ignore-installed", "--quiet"]
project = f"{LOCK.parents[1].resolve()}[workflow,dev]"
report = subprocess.check_output([*resolve, "--report", "-", *keep, project])
packages = (entry["metadata"] for entry in json.loads(report)["install"])
pins = sorted((p["name"].lower().replace("_", "-"), p["version"]) for p in packages)
lines = (f"{name}=={version}\n" for name, version in pins if name != "sarfima")
LOCK.write_text("# Written by `make lock`.\n" + "".join(lines))

# Snakemake copies this file alone, so it cannot refer to the other.
CONDA = """\
# Written by `make lock`, with the pins of requirements.txt.
# conda env create -f envs/conda.yaml && conda activate sarfima && pip install --no-deps -e .
name: sarfima
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
"""
listed = [line for line in LOCK.read_text().splitlines() if line and not line.startswith("#")]
LOCK.with_name("conda.yaml").write_text(CONDA + "".join(f"      - {pin}\n" for pin in listed))
