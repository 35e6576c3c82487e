"""How often does a check help with a wrong answer, how often does it mislead, and how fast is it?

    python benchmarks/slips.py ANSWERS.json [--show] [--only ID ...]

The file has {"setup": {lab: code}, "answers": [...]}. An answer has its "lab", "id", "code", the
"call" that checks it, whether it is "right", its "kind", and the "lines" that must change.
Helped: any of these three. Named: a known mistake is named. Located: a faulty line is shown, among
at most two for each slip. Explained: a broken property or a NumPy trap is stated.
Astray: lines are shown, and none is faulty. Cautioned: it passed, with a caution.
"""

import argparse
import json
import statistics
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.labs.advice.faulty_line import variant_runner
from robokit.tutor.labs.loading import find_definition

START = "import numpy as np, sympy as sp, robokit as rk\nlab = rk.Lab({!r}, student='trial')\n"


class Outcome(NamedTuple):
    answer: dict[str, Any]
    verdict: Verdict | None  # None if the answer's own cell raised.
    seconds: float

    @property
    def shown(self) -> set[int]:
        return set() if self.verdict is None else set(self.verdict.lines)

    @property
    def is_named(self) -> bool:
        return self.verdict is not None and bool(self.verdict.mistake)

    @property
    def is_located(self) -> bool:
        faulty = set(self.answer.get("lines", ()))
        slips = 2 if self.answer.get("kind") == "two-slips" else 1
        return bool(self.shown & faulty) and len(self.shown) <= 2 * max(slips, len(faulty))

    @property
    def is_explained(self) -> bool:
        return self.verdict is not None and bool(self.verdict.reasons)

    @property
    def is_cautioned(self) -> bool:
        return self.verdict is not None and bool(self.verdict.caution)

    @property
    def is_helped(self) -> bool:
        return self.is_named or self.is_located or self.is_explained

    @property
    def is_astray(self) -> bool:
        faulty = self.answer.get("lines")  # A number or a formula may have no labelled line.
        return bool(faulty and self.shown) and self.shown.isdisjoint(faulty or ())


def checked(shell: Any, setup: str, answer: dict[str, Any]) -> Outcome:
    shell.reset(new_session=False)
    with capture_output():
        shell.run_cell(START.format(answer["lab"]) + setup, store_history=True).raise_error()
        shell.run_cell(answer["code"], store_history=True)
        began = variant_runner.clock()
        shell.run_cell(f"verdict = {answer['call']}", store_history=True)
    return Outcome(answer, shell.user_ns.get("verdict"), variant_runner.clock() - began)


def row(title: str, outcomes: Sequence[Outcome]) -> str:
    times = [x.seconds for x in outcomes]
    counts = [
        len(outcomes),
        *(sum(getattr(x, f"is_{what}") for x in outcomes) for what in COUNTED),
        sum(bool(x.verdict) for x in outcomes),
    ]
    cells = [*map(str, counts), f"{statistics.median(times):.3f}", f"{max(times):.2f}"]
    return f"{title:28}" + "".join(x.rjust(10) for x in cells)


COUNTED = ("helped", "named", "located", "explained", "astray", "cautioned")


def report(outcomes: Sequence[Outcome]) -> None:
    wrong = [x for x in outcomes if not x.answer["right"]]
    functions = [x for x in wrong if callable_answer(x.answer)]
    groups = {"wrong answers": wrong, "wrong functions": functions}
    for key in ("lab", "kind"):
        for value in sorted({str(x.answer.get(key)) for x in wrong}):
            groups[f"  {value}"] = [x for x in wrong if str(x.answer.get(key)) == value]
    groups["right answers"] = [x for x in outcomes if x.answer["right"]]
    print(" " * 28 + "".join(x.rjust(10) for x in ("n", *COUNTED, "passed", "median s", "most s")))
    print("\n".join(row(title, group) for title, group in groups.items() if group))


def callable_answer(answer: dict[str, Any]) -> bool:
    return find_definition(answer["lab"])[answer["id"]].kind == "function"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--only", nargs="+", help="these labs or exercises alone")
    parser.add_argument("--show", action="store_true", help="print the replies that did not help")
    parser.add_argument("--cpu", action="store_true", help="go by CPU time, on a busy machine")
    options = parser.parse_args()
    if options.cpu:
        variant_runner.clock = time.process_time
    data = json.loads(options.file.read_text(encoding="utf-8"))
    shell = InteractiveShell.instance(config=Config(HistoryManager={"hist_file": ":memory:"}))
    outcomes = []
    for answer in data["answers"]:
        if options.only and {answer["lab"], answer["id"]}.isdisjoint(options.only):
            continue
        outcomes.append(x := checked(shell, data["setup"].get(answer["lab"], ""), answer))
        if options.show and not answer["right"] and (x.is_astray or not x.is_helped):
            print(f"{answer['id']}, lines {answer.get('lines')}: {answer.get('slip')}")
            print(f"{x.verdict!r}\n")
    report(outcomes)


if __name__ == "__main__":
    main()
