"""Which files of a lecturer's `labs` folder students may have: only what public checkers use."""

import ast
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

from robokit.files.course_folders import data_files, is_backup
from robokit.tutor.labs.exercises import Computed, Definition
from robokit.tutor.labs.loading import find_definition, load_checker, their_labs
from robokit.tutor.labs.manifest import LabManifest

_listeners: list[set[Path]] = []


class Checkers:
    """`files` is the students' `labs` folder, where a sheet stands in for each private lab."""

    def __init__(self, course: Path, convention: str = "modified") -> None:
        candidates = list(data_files(course / "labs"))
        backups = {x for x in candidates if is_backup(_place(x, course))}
        sources = {x: course / "labs" / f"{x}.py" for x in their_labs(course)}
        labs: dict[str, Definition] = {}
        uses: dict[str, set[Path]] = {}
        for name, source in sources.items():
            with _files_opened() as opened:
                labs[name] = find_definition(name, course, convention)
                _try_references(labs[name])
            uses[name] = {x for x in candidates if x.resolve() in opened}
            for code in {source, *(x for x in uses[name] if x.suffix == ".py")}:
                uses[name] |= _files_named(code, candidates)

        self.notes: list[str] = []
        self.private = {name for name, source in sources.items() if load_checker(source).private}
        public_sources = {sources[x] for x in labs.keys() - self.private}
        theirs = {path for name in self.private for path in uses[name]} - public_sources
        secret_code = {x for x in theirs if x.suffix == ".py"}
        for name in sorted(labs.keys() - self.private):
            if needed := uses[name] & secret_code:
                self.private.add(name)
                self.notes.append(
                    f"labs/{name}.py needs {min(needed).name}, which belongs to a private lab, "
                    "so it is handed out as private too. Give it private=True."
                )

        given = {path for name in labs.keys() - self.private for path in uses[name]}
        given -= {sources[x] for x in self.private}
        if not self.private:
            given |= {x for x in candidates if x.suffix != ".py"} - backups
        self.withheld = [x for x in candidates if x not in given and x not in sources.values()]
        self.notes += [
            f"{_place(x, course)} is handed out, since a public checker reads it. "
            "So does a private one: see that it holds no answers."
            for x in sorted(given & theirs)
        ]
        self.notes += [
            f"{_place(x, course)} is left out, since it is a backup."
            if x in backups
            else f"{_place(x, course)} is left out, since no public checker was seen to read it. "
            "If one does, write the file's whole name in that checker."
            for x in self.withheld
        ]
        self.files = {_place(x, course): x.read_bytes() for x in sorted(given)}
        for name in sorted(self.private):
            self.files[f"labs/{name}.json"] = (
                LabManifest.with_statements(labs[name]).to_json().encode()
            )


def _place(path: Path, course: Path) -> str:
    return path.relative_to(course).as_posix()


def _try_references(definition: Definition) -> None:
    """A checker may not open its data until it is asked for cases or for a right answer."""
    for exercise in definition.exercises:
        with suppress(Exception):  # `robokit check` reports a checker's faults.
            if isinstance(exercise, Computed):
                for case in exercise.trials(0, ""):
                    exercise.reference(**case)


def _files_named(source: Path, candidates: list[Path]) -> set[Path]:
    """The source, and what its code names: "a.csv", "pose_*.csv", f"pose_{i}.csv", a module."""
    names, patterns = set(), set()
    for node in ast.walk(ast.parse(source.read_bytes())):
        match node:
            case ast.Constant(value=str(text)):
                names |= {text.rpartition("/")[2], f"{text}.py"}
                patterns.add(text)
            case ast.JoinedStr(values=parts):
                pieces = (str(x.value) if isinstance(x, ast.Constant) else "*" for x in parts)
                patterns.add("".join(pieces))
            case ast.alias(name=module) | ast.ImportFrom(module=str(module)):
                names.add(f"{module.rpartition('.')[2]}.py")
    # "*.csv" would take in a private lab's answers as well.
    patterns = {f"*/{x}" for x in patterns if re.search(r"^\w.*\*.*\.\w+$", x)}
    return {source} | {
        path
        for path in candidates
        if path.name in names or any(fnmatchcase(path.as_posix(), x) for x in patterns)
    }


@contextmanager
def _files_opened() -> Iterator[set[Path]]:
    _listen()
    _listeners.append(set())
    try:
        yield _listeners[-1]
    finally:
        _listeners.pop()


@cache
def _listen() -> None:
    """Python cannot take an audit hook away again, so there is one for all listeners."""

    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if _listeners and event == "open" and not isinstance(arguments[0], int):
            _listeners[-1].add(Path(os.fsdecode(arguments[0])).resolve())

    sys.addaudithook(hear)
