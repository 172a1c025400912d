"""Run Snakemake with a line a job, and end with a conclusion: ``python -m toolkit.progress ARGS``.

Only lines that are known to be routine are held back, so an error is always shown whole.
"""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from toolkit.conclusion import conclusion
from toolkit.session import FOLDER_NOTE

_ONLY_LOOKS = re.compile(
    r"-[pq]*n\w*|--(dry-?run|list.*|summary|lint|help|dag|.*graph|touch)|-[hlSt]"
)
_ROUTINE_BLOCK = re.compile(r"(local)?(rule|checkpoint) \S+:$|SNAKEMAKE$|Provided resources")
_ROUTINE = re.compile(
    r"$|\[\w{3} \w{3} [ \d:]+\]$|=+$|-+ +-+$|Using (workflow specific profile|shell)|host: |"
    r"Assuming unrestricted|Building DAG|Provided cores|Rules claiming more|Job stats:|"
    r"\S+ +(\d+|count)$|Select jobs|Execute \d+ jobs|DAG of jobs will be|Updating checkpoint|"
    r"Touching output file|Complete log|Elapsed time|Nothing to be done|Conda environments: ign|"
    r"Config file \S+ is extended"
)


@dataclass
class Run:
    """What the log has told."""

    jobs: list[str] = field(default_factory=list)
    missing: dict[str, None] = field(default_factory=dict)

    def shown(self, lines: Iterable[str]) -> Iterator[str]:
        in_block = failed = False
        for line in map(str.rstrip, lines):
            failed = failed or ("Error" in line and not line.startswith("Missing data set"))
            in_block = bool(_ROUTINE_BLOCK.match(line)) or (in_block and line[:1] in (" ", "="))
            if found := re.match(r"Finished jobid: \S+ \(Rule: (\S+)\)", line):
                self.jobs.append(found[1])
                failed = False
            elif found := re.match(r"(\d+) of (\d+) steps", line):
                yield f"[{found[1]:>{len(found[2])}}/{found[2]}] {''.join(self.jobs[-1:])}"
            elif (found := re.fullmatch(r"total +(\d+)", line)) and not failed:
                yield f"{found[1]} jobs to run. Each writes its log in logs/."
            elif line.startswith("Missing data set"):
                self.missing[line] = None
            elif not in_block and (failed or not _ROUTINE.match(line)):
                yield line


def main(arguments: list[str]) -> int:
    command = [sys.executable, "-m", "snakemake", *arguments]
    if any(map(_ONLY_LOOKS.fullmatch, arguments)):
        return subprocess.run(command).returncode
    run, started = Run(), time.time()
    with tempfile.NamedTemporaryFile("r") as note:
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "errors": "replace"}
        with subprocess.Popen(
            command, env=os.environ | {FOLDER_NOTE: note.name}, **options
        ) as child:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # Snakemake has it too, and tidies up.
            signal.signal(signal.SIGTERM, lambda *_: child.terminate())
            for line in run.shown(child.stdout):
                print(line, flush=True)
        folder = Path(note.read())
    if child.returncode:
        print("\nThe run failed: see above. What had finished is kept, so mend it and run again.")
    else:
        print("", *conclusion(folder, run.jobs, list(run.missing), started), sep="\n")
    return child.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
