"""Scratch copies of the workflow, and a way to run Snakemake in them."""

import os
import re
import shutil
import subprocess
import sys
import venv
from dataclasses import dataclass, field
from pathlib import Path

import pytest
import yaml

from toolkit.files import ROOT

PARTS = ("config", "docs", "envs", "profiles", "src", "workflow")
MACHINERY = ("common", "setup", "upkeep")


@dataclass
class Project:
    """A folder with a Snakefile. Its mirror starts empty, so no test reaches a public address."""

    root: Path
    env: dict = field(default_factory=dict)
    config: dict = field(default_factory=dict)

    def __truediv__(self, name):
        return self.root / name

    def start(self, *args, **options):
        (self / "test.yaml").write_text(yaml.safe_dump({"compile_first": False} | self.config))
        command = [sys.executable, "-m", "snakemake", "--configfile", "test.yaml", "--cores", "1"]
        return subprocess.Popen(
            [*command, *args],
            cwd=self.root,
            env=os.environ | {"SARFIMA_DATA_MIRROR": str(self / "mirror")} | self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def run(self, *args, succeeds=True):
        process = self.start(*args)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def rules_run(self, *args):
        return set(re.findall(r"^(?:local)?(?:rule|checkpoint) (\S+):$", self.run(*args), re.M))

    def write(self, name, text):
        (self / name).parent.mkdir(parents=True, exist_ok=True)
        (self / name).write_text(text, encoding="utf-8")

    def append(self, name, text):
        self.write(name, (self / name).read_text(encoding="utf-8") + text)

    def replace(self, name, old, new):
        text = (self / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def fake_environment(self, name):
        """What the rule ``environment`` would leave, with nothing installed."""
        self.write(f"envs/{name}.txt", "")
        venv.create(self / f".venv-{name}", symlinks=True)
        self.write(f".venv-{name}/sarfima-ready", "")

    def make(self, target):
        """Run a target of the Makefile, in this environment as it stands."""
        command = ["make", "-f", ROOT / "Makefile", f"VENV={sys.prefix}", "-o", "env", target]
        environment = os.environ | {"SARFIMA_DATA_MIRROR": str(self / "mirror")} | self.env
        done = subprocess.run(
            command, cwd=self.root, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def outputs(self):
        """The bytes of all that would be committed."""
        paths = [*self.root.glob("figures/**/*"), *self.root.glob("paper_tables/**/*")]
        return {str(p.relative_to(self.root)): p.read_bytes() for p in paths if p.is_file()}


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """Make a project with some of the rule files (by default all), and perhaps one of its own.

    An editable one is a copy. The others link to this checkout, and share its compiled kernels.
    """

    def make(*rule_files, editable=False, own_rules=None):
        made = Project(tmp_path_factory.mktemp("a project"))
        for part in PARTS:
            if editable:
                shutil.copytree(
                    ROOT / part, made / part, ignore=shutil.ignore_patterns("__pycache__")
                )
            else:
                (made / part).symlink_to(ROOT / part)
        snakefile = (ROOT / "Snakefile").read_text()
        if rule_files or own_rules:
            kept = "|".join([*MACHINERY, *rule_files])
            snakefile = re.sub(rf'include: "workflow/rules/(?!({kept})\.smk).*\n', "", snakefile)
        if own_rules:
            made.write("own.smk", own_rules)
            snakefile = snakefile.replace(
                "declare_targets()", 'include: "own.smk"\ndeclare_targets()'
            )
        made.write("Snakefile", snakefile)
        return made

    return make


@pytest.fixture
def clone(project):
    """An editable project with the committed outputs, and nothing under results/."""
    made = project(editable=True)
    made.config["compile_first"] = True
    for part in ("figures", "paper_tables"):
        shutil.copytree(ROOT / part, made / part)
    return made
