"""The types where the tutor's parts meet are real ones: mypy catches a typo at each of them."""

import subprocess
import sys

import pytest
from notebook_tools import ROOT

TYPOS = """\
from robokit.labs import Problem
from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.working.answer_types.base import CheckSoFar
from robokit.tutor.working.answer_types.joint_values import Goal
from robokit.tutor.working.derivation import Step
from robokit.tutor.working.findings import Finding
def typos(step: Step, check: CheckSoFar, finding: Finding, goal: Goal) -> None:
    assert step.form
    step.form.no_such
    check.no_such
    finding.slips[0].no_such
    goal.found.no_such
    Problem.no_such
    Verdict("x", "blnak", 0, 1)
"""


def test_mypy_catches_six_typos(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "typos.py").write_text(TYPOS)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "typos.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert [line for line in range(9, 15) if f"typos.py:{line}: error" not in said] == [], said
