"""Gather the files, their marks and the labs' text into the record that the reports come from."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from robokit.staff.grading import limits
from robokit.staff.grading.catalogue import Assignment, LabCatalogue
from robokit.staff.grading.decisions.work import short_hash
from robokit.staff.grading.downloads import SubmittedFile
from robokit.staff.grading.downloads.plain import plain_origins
from robokit.staff.grading.pictures import as_jpeg_url
from robokit.staff.grading.results import Result
from robokit.staff.grading.submissions import GradedClass, LabText, Lists, Submission
from robokit.tutor.common.personal import normal_id


def graded_class(
    files: Sequence[SubmittedFile], results: Sequence[Result], catalogue: LabCatalogue, lists: Lists
) -> GradedClass:
    """Build the record of a class from its files and their results."""
    pairs = list(zip(files, results, strict=True))
    helpers = _users_of_helpers(pairs)
    not_handed_in = _not_handed_in(files, catalogue) | helpers.keys()
    pairs = [(x, result) for x, result in pairs if x.origin or x.path not in not_handed_in]
    origins = plain_origins(
        {x.path: y.student_id for x, y in pairs if not x.origin}, catalogue.names
    )
    editions = Counter(
        (y.lab, x.notebook.convention)
        for x, y in zip(files, results, strict=True)
        if x.notebook and y.lab
    )
    commonest = dict(sorted(editions, key=editions.__getitem__))  # A later one takes the place.
    labs = {x: catalogue.edition_of(x, commonest[x]).blank.text() for x in sorted(commonest)}
    submissions = []
    for file, result in pairs:
        notebook, answers, pictures = file.notebook, {}, dict[str, list[str]]()
        if notebook and result.lab:
            assignment = catalogue.edition_of(result.lab, notebook.convention)
            answers = assignment.blank.answers(notebook, result.student_id)
            pasted = assignment.blank.pictures(notebook)
            for id, found in pasted.items():  # So a hand mark lapses when a picture changes.
                answers[id] += f"\n\n# Pasted: picture {short_hash(*found)}"
            pictures, result = _shown(pasted, result)
            result = _with_its_convention(result, notebook.convention, assignment)
            result = _left_to_a_person(result, answers, labs[result.lab])
        submissions.append(
            Submission(
                str(file.path),
                file.origin or origins[file.path],
                result,
                is_work=bool(result.lab or file.problem or (notebook and notebook.named_labs)),
                answers=answers,
                notes=[*_notes(file, result, helpers)],
                fingerprint=file.fingerprint,
                pictures=pictures,
            )
        )
    return GradedClass(submissions, labs, catalogue.names, lists)


def _users_of_helpers(
    pairs: Sequence[tuple[SubmittedFile, Result]],
) -> dict[PurePosixPath, set[str]]:
    users = defaultdict(set)
    for file, result in pairs:
        for name in file.notebook.helpers if file.notebook and not file.origin else ():
            users[file.path.parent / name].add(normal_id(result.student_id))
    return users


def _not_handed_in(files: Sequence[SubmittedFile], catalogue: LabCatalogue) -> set[PurePosixPath]:
    """The course's own data files, and the contents page of a system's download."""
    names = {PurePosixPath(x).name for x in catalogue.handouts if not x.endswith(".ipynb")}
    names |= {"index.html"} if any(file.origin for file in files) else set()
    return {file.path for file in files if file.path.name in names}


def _shown(pasted: dict[str, list[str]], result: Result) -> tuple[dict[str, list[str]], Result]:
    """Make the pictures safe to show, and tell the marker of any that cannot be."""
    shown: dict[str, list[str]] = {}
    every = [(id, x) for id, found in pasted.items() for x in found]
    for id, picture in every[: limits.PICTURES]:
        shown.setdefault(id, []).extend(filter(None, [as_jpeg_url(picture)]))
    if missing := len(every) - sum(map(len, shown.values())):
        why = (
            f"{missing} of the pasted pictures cannot be shown here; the notebook has them. Up to "
            f"{limits.PICTURES} are shown, if they are PNG, JPEG, GIF, WebP or BMP."
        )
        result = replace(result, problems=[*result.problems, why], doubts=[*result.doubts, why])
    return shown, result


def _with_its_convention(result: Result, convention: str, assignment: Assignment) -> Result:
    """Tell the marker and the student if marks were lost in a convention that was not required."""
    lost = {x.id for x in result.verdicts if not x and not x.is_pending}
    if convention == assignment.convention or not lost & {
        x.id for x in assignment.definition.standard
    }:
        return result
    why = f"The notebook is in {convention} DH, and was marked in {assignment.convention} DH."
    return replace(result, problems=[*result.problems, why], doubts=[*result.doubts, why])


def _left_to_a_person(result: Result, answers: dict[str, str], lab: LabText) -> Result:
    """Prose in a text cell, or in a string that does not run, is an answer all the same."""
    verdicts = [
        replace(x, status="written", message="", detail="")
        if x.id in lab.questions
        and lab.questions[x.id].rubric
        and not x.is_pending
        and answers[x.id].strip() not in ("", f"{x.id} = ...")
        else x
        for x in result.verdicts
    ]
    return replace(result, verdicts=verdicts)


def _notes(
    file: SubmittedFile, result: Result, helpers: dict[PurePosixPath, set[str]]
) -> Iterator[str]:
    if not (file.notebook and result.verdicts):
        return
    if file.notebook.shown_score > result.summary.score + 0.005:
        cause = f" {result.problems[0]}" if result.problems and not result.doubts else ""
        yield (
            f"The saved notebook shows {file.notebook.shown_score:g} points, but a fresh run earns "
            f"{result.summary.score:g}.{cause} Its feedback says why; changes.csv can mend it."
        )
    for name in file.notebook.helpers:
        if name.endswith(".py") and len(helpers.get(file.path.parent / name, ())) > 1:
            yield f"It uses `{name}`, as others in its folder do. Give each student a folder."
