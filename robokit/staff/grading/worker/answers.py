"""Find each answer in a running notebook, and report it as plain numbers."""

import copy
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import robokit.labs
import robokit.tutor.labs.lab
from robokit.staff.grading.worker.jobs import LabSetup
from robokit.tutor.common.statements import Statement
from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.labs.manifest import LabManifest
from robokit.tutor.labs.probes import Report, arguments, is_untouched

_RealLab = robokit.labs.Lab


class AnswerCollector:
    """An answer is taken at its check. One that no check saw is looked for by its name."""

    def __init__(
        self,
        setup: LabSetup,
        namespace: dict[str, Any],
        try_out: Callable[[str, object], Report],
        send: Callable[..., None],
    ) -> None:
        self._setup, self._namespace, self._try_out, self._send = setup, namespace, try_out, send
        self._attempted: set[str] = set()
        self._first_values: dict[str, Any] = {}

    def stand_in_for_lab(self) -> None:
        collector, setup = self, self._setup

        class Lab(_RealLab):
            def _open(self, name: str) -> tuple[LabManifest, None]:
                collector._send(student=self.student)
                return setup.sheet, None

            def _watch(self) -> None:
                return None

            def demo(self, function: Callable[..., object]) -> None:
                """It earns no marks, and sets no variable."""

            def check(self, id: str, answer: object) -> Verdict:
                points = self._entry(id).points
                collector._at_check(id, answer, self.student)
                return Verdict(id, "right", points, points)  # Only so that the cell goes on.

            def problem(self, id: str) -> Statement:
                return Statement("", "")  # Nobody is here to read it.

            def inputs(self, id: str) -> list[Any]:
                return arguments(setup.probes[id].cases[0])

        for module in (robokit, robokit.labs, robokit.tutor.labs.lab):
            vars(module)["Lab"] = Lab

    def after_cell(self) -> None:
        """A name may be used again further down, so keep what it first held."""
        for id in self._setup.probes.keys() - self._attempted - self._first_values.keys():
            with suppress(Exception):
                if not is_untouched(value := self._namespace.get(id, ...)):
                    self._first_values[id] = copy.copy(value)

    def after_notebook(self) -> None:
        for id in self._setup.probes:
            if id not in self._attempted and (id in self._namespace or id in self._first_values):
                last = self._namespace.get(id, ...)
                self._report(id, last, self._first_values.get(id, last))

    def _at_check(self, id: str, answer: object, student: str) -> None:
        # An edited check may pass something else, so the variable itself is tried too.
        self._report(id, answer, self._namespace.get(id, answer), student=student)

    def _report(self, id: str, answer: object, other: object, **more: str) -> None:
        reports = [self._try_out(id, x) for x in ([answer] if other is answer else [answer, other])]
        attempts = [report for report in reports if "blank" not in report]
        if attempts:
            self._attempted.add(id)
        if attempts or id not in self._attempted:  # A blank copy never undoes an answer.
            self._send(exercise=id, reports=attempts or reports, **more)
