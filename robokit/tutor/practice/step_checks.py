"""Check a step on the way to a wrong part, and say where to look next. It earns no marks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.working.diagnosis import Diagnosis
from robokit.tutor.working.feedback import verdict_on
from robokit.tutor.working.question import Question


def check_step(question: Question, name: str, answers: Mapping[str, Any]) -> Verdict:
    """Judge the step `name`. `answers` has it, the wrong part, and the steps checked since."""
    check = Diagnosis(question.work, question.samples)
    findings = check.of_all(answers)
    own = next(x for x in findings if x.name == name)
    verdict = verdict_on(findings if own.status == "right" else [own], check)
    if own.status == "right":
        later = "That is right, so the error is in a later step." * bool(verdict.message)
        message = f"{later} {verdict.message}".strip()
        verdict = replace(verdict, status="right", mistake="", message=message)
    return replace(verdict, id=name, score=0, max_score=0, detail="")
