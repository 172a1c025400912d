"""The Python examples in the README and the manual run, and their links lead somewhere.

Run as a script, it redraws the tutorial's pictures.
"""

import contextlib
import re
import shutil
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
WITH_EXAMPLES = [
    "docs/files.md",
    "docs/many.md",
    "docs/memory.md",
    "README.md",
    "docs/tutorial.md",
    "docs/forecasting.md",
    "docs/interface.md",
    "docs/extending.md",
    "docs/sums-and-gaps.md",
]


def run_examples(page, folder):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)
    assert blocks
    with contextlib.chdir(folder):
        exec(compile("\n".join(blocks), page, "exec"), {"__name__": __name__})


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_examples_run(page, tmp_path):
    run_examples(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run_examples("docs/tutorial.md", scratch)
        for picture in Path(scratch).glob("*.png"):
            shutil.copy(picture, ROOT / "docs/images")
