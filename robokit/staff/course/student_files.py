"""What of a course may go to students. Nothing that gives away a private lab goes unsaid."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path

from robokit.files.course_folders import handouts, is_backup, our_course
from robokit.files.notebooks import labs_opened_in, notebook_or_empty
from robokit.staff.course.checkers import Checkers
from robokit.staff.course.leak_check import LARGEST_BYTES, LeakDetector, text_of
from robokit.tutor.labs.loading import their_labs

_ANSWERS = re.compile(r"answer|solution|(?<![a-z])(key|soln?s?)(?![a-z])", re.I)


class StudentFiles:
    """`files` has the lectures, blank labs and data; `checkers` has the `labs` folder.

    Both go by the path in a student's folder. `notes` are for the lecturer to read.
    """

    def __init__(self, course: Path | None, convention: str = "modified") -> None:
        self._course = root = course or our_course()
        self.paths = handouts(course, convention)
        backups = [x for x in self.paths if is_backup(x)]
        checkers = Checkers(root, convention)
        self.checkers, self.checker_notes = checkers.files, checkers.notes
        self.notes = [f"{x} is left out, since it is a backup." for x in backups if course]
        self._private = checkers.private | _sheets_in(root)
        self._leaks = LeakDetector(root, self._private, self.checkers.values())
        self._withheld = {x.read_bytes() for x in checkers.withheld} - {b""}
        self._backups = set(backups)

        self.files = {x: path.read_bytes() for x, path in self.paths.items() if x not in backups}
        code = [content for x, content in self.files.items() if self._is_built(x)]
        self._mentions = "\n".join(map(text_of, [*code, *self.checkers.values()]))
        for name in [*self.files]:
            if (course and self.paths[name].is_relative_to(course)) or self._private:
                self._screen(name)
        self.checker_notes += [
            f"{name} is handed out, but {_quotes(lab)}."
            for name, content in self.checkers.items()
            if (lab := self._leaks.quoted_in(content))
        ]

    def left_in(self, folder: Path, also_given: dict[str, bytes] | None = None) -> list[str]:
        """A warning for each file that is in a handout or a site already, and should not be."""
        if not self._private:
            return []
        if self._course.resolve().is_relative_to(folder.resolve()):
            return [f"{folder} holds your private labs. Give students another folder."]
        given, warnings = self.files | self.checkers | (also_given or {}), []
        for path in _all_files(folder):
            name, content = path.relative_to(folder).as_posix(), path.read_bytes()
            if content != given.get(name) and (why := self._why_not_left(name, path, content)):
                warnings.append(f"Take {path} away before students get this folder: {why}.")
        return warnings

    def _screen(self, name: str) -> None:
        path, content = self.paths[name], self.files[name]
        if self._is_private_lab(name):
            self.files[name] = self._blank(name)
        elif why := self._why_not(name, path, content):
            del self.files[name]
            self.notes.append(f"{name} is left out, since {why}.")
        elif not self._private or not path.is_relative_to(self._course):
            pass
        elif lab := self._leaks.quoted_in(content):
            self.notes.append(f"{name} is handed out, but {_quotes(lab)}.")
        elif _ANSWERS.search(name) and path.suffix != ".ipynb":
            self.notes.append(f"{name} is handed out, since a notebook or a checker names it.")
        if name in self.files and name.startswith("exercises/") and _is_edited(path):
            self.notes.append(f"{name} has been edited. If answers are saved in it, they go too.")

    def _blank(self, name: str) -> bytes:
        """A private lab's notebook, without what it printed if it has been run."""
        path, content = self.paths[name], self.files[name]
        if _is_edited(path) or self._leaks.copied_in(content) == path.stem:
            raise ValueError(
                f"{path} is a private lab, and is not as the build left it, so it may hold "
                "answers. Nothing was written. Move it out of the course, and run: "
                f"robokit build --course {self._course}"
            )
        if "edition" not in notebook_or_empty(path).stamp:
            self.notes.append(f"{name} was not built from a source: see that it holds no answers.")
        if lab := self._leaks.quoted_in(content):
            self.notes.append(f"{name} is handed out, but {_quotes(lab)}.")
        saved = notebook_or_empty(content)
        if not any(cell.outputs for cell in saved.cells):
            return content
        self.notes.append(f"{name} has been run. It is handed out without its outputs.")
        notebook = saved.stored
        notebook["metadata"].pop("widgets", None)
        for cell in notebook["cells"]:
            if "outputs" in cell:
                cell.update(outputs=[], execution_count=None)
        return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()

    def _why_not(self, name: str, path: Path, content: bytes) -> str:
        """Why this file is not for students; "" if it is."""
        if not self._private:
            return ""
        if path.suffix == ".ipynb":
            opened = labs_opened_in(text_of(content).replace("#", ""))  # In comments too.
            if labs := self._private & {str(notebook_or_empty(path).stamp.get("lab")), *opened}:
                return f"it is a copy of the private lab {min(labs)}"
        if self._is_built(name):
            return ""
        if lab := self._leaks.copied_in(content):
            return f"it holds the solution or the checker of the private lab {lab}"
        if path.name in self._mentions:
            return ""
        if content in self._withheld:
            return "it is a copy of a file in `labs` that students do not get"
        return "its name says that it holds answers" if _ANSWERS.search(name) else ""

    def _why_not_left(self, name: str, path: Path, content: bytes) -> str:
        if self._is_private_lab(name):
            may_be_answered = _is_edited(path) or any(
                cell.outputs for cell in notebook_or_empty(content).cells
            )
            is_solved = self._leaks.quoted_in(content)
            return "it may hold a private lab's answers" if may_be_answered or is_solved else ""
        if name.startswith("labs/") and name not in self.checkers and "__pycache__" not in name:
            return "it is not a public checker, and none reads it"
        is_of_private_lab = any(lab in path.name for lab in self._private)
        if name in self._backups or (is_of_private_lab and is_backup(name)):
            return "it is a backup"
        is_page = path.suffix == ".html" and f"lectures/{path.stem}.ipynb" in self.files
        return "" if is_page else self._why_not(name, path, content)

    def _is_private_lab(self, name: str) -> bool:
        return name in (f"exercises/{lab}.ipynb" for lab in self._private)

    def _is_built(self, name: str) -> bool:
        """Whether it is one of our notebooks, or one that has a source in the course."""
        folder, _, file = name.partition("/")
        source = "solutions" if folder == "exercises" else folder
        return file.endswith(".ipynb") and (
            ((our_course() / name).is_file() and self._course != our_course())
            or (self._course / source / "src" / file).with_suffix(".py").is_file()
        )


def _quotes(lab: str) -> str:
    return f"it shares code with the private lab {lab}: see that it gives nothing away"


def _sheets_in(course: Path) -> set[str]:
    """A handout may itself serve as a course, and has only the sheets of private labs."""
    sheets = set(their_labs(course, ".json")) - set(their_labs(course))
    return {x for x in sheets if (course / "exercises" / f"{x}.ipynb").is_file()}


def _is_edited(path: Path) -> bool:
    from robokit.staff.course.sources import (
        is_as_built,  # Slow to load, and students never need it.
    )

    return (
        path.suffix == ".ipynb"
        and "edition" in notebook_or_empty(path).stamp
        and not is_as_built(path)
    )


def _all_files(folder: Path) -> Iterator[Path]:
    """Hidden ones too, such as Jupyter's checkpoints, but not a repository's or Python's own."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(set(folders) - {".git", "site-packages"})
        paths = (Path(parent, name) for name in sorted(files))
        yield from (x for x in paths if x.is_file() and x.stat().st_size < LARGEST_BYTES)
