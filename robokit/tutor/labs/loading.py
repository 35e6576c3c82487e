"""Find a lab by name: one of ours, or a file in the `labs` folder of a lecturer's course."""

import runpy
import traceback
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from robokit.arms.dh import CONVENTIONS
from robokit.engine.checks import check_option
from robokit.engine.package import content_names, load_content
from robokit.tutor.labs.exercises import Definition
from robokit.tutor.labs.manifest import LabManifest


def our_labs() -> list[str]:
    """List the names of the course's own labs."""
    return [x.removeprefix("lab") for x in content_names("labs") if x.startswith("lab")]


def their_labs(course: Path | None, suffix: str = ".py") -> list[str]:
    """List the names of the labs in a lecturer's course folder."""
    files = (course / "labs").glob(f"[!_.]*{suffix}") if course else ()
    return sorted(path.stem for path in files)


def course_around(folder: Path, name: str) -> Path | None:
    """The course with this lab in it, seen from a notebook's folder."""
    for course in [folder.resolve(), *folder.resolve().parents[:2]]:
        if name in their_labs(course) + their_labs(course, ".json"):
            return course
    return None


def find_definition(
    name: str, course: Path | None = None, convention: str = "modified"
) -> Definition:
    """Load a lab by name, in this DH convention unless the lab itself requires one.

    Our names always mean our labs, so a stored mark keeps its meaning.
    """
    check_option("convention", convention, CONVENTIONS)
    if name in our_labs():
        return _our_lab(name, convention)
    both = _in_both_editions(name, course, ())
    return both.in_convention(both.convention or convention)


@cache  # An exercise keeps its cases, so keep the exercises.
def _our_lab(name: str, convention: str) -> Definition:
    return _in_both_editions(name, None, ()).in_convention(convention)


def _in_both_editions(name: str, course: Path | None, extending: tuple[str, ...]) -> Definition:
    if name in our_labs():
        definition: Definition = load_content("labs", f"lab{name}").LAB
        return definition
    if course is None or name not in their_labs(course):
        raise ValueError(unknown_lab(name, course))
    definition = load_checker(course / "labs" / f"{name}.py")
    if definition.extends is None:
        return definition
    if name in extending:
        raise ValueError(f"The lab {name!r} extends itself. Name another lab in `extends`.")
    base = _in_both_editions(definition.extends, course, (*extending, name))
    for id in definition.points:
        check_option(f"An id in the `points` of {name}", id, [x.id for x in base.exercises])
    points = {x.id: definition.points.get(x.id, x.points) for x in base.exercises}
    kept, standard = (
        [x.worth(points[x.id]) for x in exercises if points[x.id] != 0]
        for exercises in (base.exercises, base.standard)
    )
    if not kept and not definition.exercises:
        raise ValueError(f"The lab {name!r} drops every exercise. Keep one, or add your own.")
    return replace(
        definition,
        exercises=[*kept, *definition.exercises],
        standard=[*standard, *definition.standard],
        private=definition.private or base.private,
        convention=definition.convention or base.convention,
    )


def find_private_manifest(name: str, course: Path | None) -> LabManifest | None:
    """Load the manifest of a private lab. Return None if its checker is available."""
    if (
        course is None
        or name in our_labs() + their_labs(course)
        or name not in their_labs(course, ".json")
    ):
        return None
    return LabManifest.from_json((course / "labs" / f"{name}.json").read_text(encoding="utf-8"))


def load_checker(path: Path) -> Definition:
    """Load a lab's file as it is written, without the lab that it extends."""
    try:
        definition = runpy.run_path(str(path)).get("LAB")
    except Exception as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        where = f", line {lines[-1]}" if lines else ""
        raise ValueError(f"{path}{where}: {type(error).__name__}: {error}") from error
    if not isinstance(definition, Definition):
        raise ValueError(
            f"{path} does not set LAB = Definition(title, exercises). "
            "If it is not a lab, start its name with an underscore."
        )
    return definition


def unknown_lab(name: str, course: Path | None) -> str:
    """Write the message for a lab that is private or does not exist."""
    if name in their_labs(course, ".json"):
        return f"The lab {name!r} is private: only its lecturer's course folder can mark it."
    known = our_labs() + their_labs(course)
    close = get_close_matches(str(name), known, n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    return (
        f"There is no lab {name!r}.{guess} The labs are {', '.join(known)}. A lecturer's own "
        "lab needs its `labs` folder beside `exercises`, or --course on the command line."
    )
