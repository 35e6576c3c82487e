"""`robokit gradescope`: an autograder for one lab, and what it does on each submission."""

import json
import secrets
from pathlib import Path
from typing import Any

from robokit.files.course_folders import data_files
from robokit.files.writing import zipped
from robokit.staff.course.wheels import repacked_wheel
from robokit.staff.grading.catalogue import LabCatalogue
from robokit.staff.grading.check import check
from robokit.staff.grading.downloads import read_download
from robokit.staff.grading.results import Result
from robokit.tutor.common.personal import digest
from robokit.tutor.labs.loading import find_definition

_SETUP = """#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "$0")/.."
python=python3
if ! python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))'; then
  export DEBIAN_FRONTEND=noninteractive
  apt-get update
  apt-get install -y python3-venv
  if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    apt-get install -y python3.11-venv
    python=python3.11
  fi
fi
"$python" -m venv venv
venv/bin/python -m pip install source/robokit-*.whl
"""

_RUN = """#!/usr/bin/env bash
set -euo pipefail
mkdir -p results
# Without a sandbox, a notebook runs as the user "nobody", and this keeps it out.
chmod go-rwx source results submission
# Gradescope's default, in case the container does not show its limit.
export ROBOKIT_ASSUMED_MEMORY_MB=768
exec venv/bin/python -I -c 'from robokit.staff.grading.gradescope import main; main()'
"""


def autograder(lab: str, course: Path | None, timeout: float) -> bytes:
    """Build the zip that Gradescope takes as the autograder of one lab."""
    find_definition(lab, course)
    name, wheel = repacked_wheel()
    settings = {"lab": lab, "timeout": timeout, "secret": secrets.token_hex(16)}
    files = {
        "setup.sh": _SETUP.encode(),
        "run_autograder": _RUN.encode(),
        "settings.json": json.dumps(settings).encode(),
        name: wheel,
    }
    if course:
        for folder in ("labs", "lectures", "exercises"):
            for path in data_files(course / folder):
                files[f"course/{path.relative_to(course).as_posix()}"] = path.read_bytes()
    return zipped(files)


def main() -> None:
    """Mark the submission in /autograder. Each gets new cases, and a rerun the same ones."""
    source, submission, results = (Path(x).resolve() for x in ("source", "submission", "results"))
    settings = json.loads((source / "settings.json").read_bytes())
    lab = settings["lab"]
    try:
        files = [x for x in read_download(submission) if x.notebook or x.problem]
    except ValueError as error:
        files, found = [], [Result.unmarked("unreadable", str(error))]
    else:
        found = []
    seed = digest(settings["secret"], *(x.notebook.code for x in files if x.notebook))
    catalogue = LabCatalogue(source / "course", seed)
    wanted = [x for x in files if catalogue.recognise(x).lab in (lab, "")]
    found += check(wanted, catalogue, settings["timeout"], [source, submission, results])
    found.append(Result.unmarked("no lab", f"No notebook for the lab {lab} was handed in."))
    best = max(found, key=lambda result: (bool(result.verdicts), result.summary.score))
    # A student can submit again and again, so a private lab shows its marks only when published.
    visibility = "after_published" if catalogue[lab].definition.private else "visible"
    report = _report(best, visibility) | {"extra_data": {"seed": str(seed)}}
    (results / "results.json").write_text(json.dumps(report, indent=1), encoding="utf-8")


def _report(result: Result, visibility: str) -> dict[str, Any]:
    tests = [
        {
            "name": x.id,
            "number": str(number),
            "score": x.score,
            "max_score": x.max_score,
            "status": "passed" if x else "failed",
            "output": x.feedback,
            "output_format": "text",
            "visibility": visibility,
        }
        for number, x in enumerate(result.verdicts, 1)
    ]
    who = [f"Student id: {result.student_id or 'none given'}"] if result.verdicts else []
    return {
        "score": result.summary.score,
        "output": "\n".join([*who, *result.problems]),
        "output_format": "text",  # The default is HTML, and these lines quote the student.
        "stdout_visibility": "hidden",
        "tests": tests,
    }
