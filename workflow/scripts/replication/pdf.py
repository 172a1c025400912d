"""Print the page with a headless browser, so that the PDF and the HTML have one source."""

import os
import shutil
import subprocess
import sys
import tempfile

from toolkit.script import run_job

BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
OPTIONS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --no-pdf-header-footer"
    " --generate-pdf-document-outline"
)


def main(job):
    if not (browser := next(filter(None, map(shutil.which, BROWSERS)), None)):
        sys.exit(f"The PDF needs Chromium or Chrome. Install one, or print {job.input.html}.")
    options = OPTIONS.split() + ["--no-sandbox"] * (os.geteuid() == 0)  # Root cannot have one.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        options += [f"--user-data-dir={profile}", f"--print-to-pdf={job.output.pdf.resolve()}"]
        subprocess.run([browser, *options, job.input.html.resolve().as_uri()], check=True)


if __name__ == "__main__":
    run_job(main, snakemake)
