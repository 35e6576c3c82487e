"""`robokit grade`: from what a class handed in to its marks, feedback and report."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from tqdm import tqdm

from robokit.engine.checks import check_option
from robokit.files.names import id_key, letters, pieces, spellings
from robokit.files.tables import Table
from robokit.staff.grading import limits
from robokit.staff.grading.catalogue import LabCatalogue
from robokit.staff.grading.class_record import graded_class
from robokit.staff.grading.decisions.csv_files import offer_blank_files, read_decision_files
from robokit.staff.grading.decisions.syncing import Decisions
from robokit.staff.grading.downloads import SubmittedFile, read_download
from robokit.staff.grading.lists.gradebooks import Gradebook
from robokit.staff.grading.lists.rosters import Person, Roster, check_encoding, read_list
from robokit.staff.grading.marksheet import ClassEvidence
from robokit.staff.grading.pool import mark_all
from robokit.staff.grading.reports import write_reports
from robokit.staff.grading.results import Result
from robokit.staff.grading.running.isolation import choose_isolation
from robokit.staff.grading.store import Store
from robokit.staff.grading.submissions import GradedClass, Lists, Submission
from robokit.tutor.labs.loading import course_around, our_labs, their_labs


@dataclass(frozen=True, kw_only=True)
class Request:
    """The command's options."""

    source: Path
    out: Path
    course: Path | None = None
    roster: Path | None = None
    gradebook: Path | None = None
    encoding: str | None = None
    convention: str | None = None  # One to require, or "either". None is as last time.
    column: str | None = None
    lab: str | None = None
    points: Sequence[tuple[str, float]] = ()
    replace: bool | None = None  # None leaves it as it was last time.
    no_sandbox: bool = False
    timeout: float = limits.CELL_SECONDS
    jobs: int | None = None


def grade(request: Request) -> list[str]:
    """Mark whatever has no mark yet, write all the reports, and return the closing lines."""
    if request.out.resolve() == request.source.resolve():
        raise ValueError("--out is the folder of submissions; expected a folder of its own.")
    store = Store(request.out)
    before = store.graded_class()
    remembered = before.lists if before else Lists()
    request, lines = _with_course(request, before)
    request = replace(request, convention=request.convention or remembered.convention)
    required = None if request.convention == "either" else request.convention
    catalogue = LabCatalogue(request.course, store.seed, required)
    ours = [x for x in (request.out, request.roster, request.gradebook) if x]
    roster, gradebook = (
        read_list(x, request.encoding) if x else None for x in (request.roster, request.gradebook)
    )
    people = Roster.of(gradebook or remembered.gradebook, roster or remembered.roster)
    files = read_download(request.source, leave_out=ours, roster=people)
    results = [catalogue.recognise(file) for file in files]
    if not any(file.notebook or file.problem or file.origin for file in files):
        raise ValueError(f"There is no notebook (.ipynb) in {request.source}.")
    # These may ask a question, so they come before the wait.
    lists, about_lists = _lists(request, remembered, roster, gradebook, results, catalogue)
    for table in filter(None, [lists.roster, lists.gradebook]):
        about_lists += check_encoding(table, lambda person: _has_a_file(person, files))
    read_decision_files(request.out)

    results = _marked(request, store, catalogue, files, results)
    graded = graded_class(files, results, catalogue, lists)
    decisions = Decisions(store)
    with store.lock:
        sheet = decisions.read(ClassEvidence(graded), ClassEvidence(before) if before else None)
        store.save_class(graded)
        offer_blank_files(request.out)
        lines += [*about_lists, *_lost_since(before, graded), *decisions.remarks]
        return [*lines, *write_reports(sheet, store)]


def _with_course(request: Request, before: GradedClass | None) -> tuple[Request, list[str]]:
    """The request with the course folder of last time, if it names none; and what to say."""
    theirs = sorted(before.labs.keys() - {*our_labs()}) if before else []
    if request.course or not (before and theirs):
        return request, []
    for course in filter(None, [before.lists.course, course_around(Path.cwd(), theirs[0])]):
        if theirs[0] in their_labs(Path(course)):
            return replace(request, course=Path(course)), [f"Using the course in {course}."]
    was = f", which was in {before.lists.course}" if before.lists.course else ""
    raise ValueError(
        f"This class has the lab {theirs[0]!r} of your own course{was}. Give its folder with "
        "--course. Nothing was changed, and `robokit review` works without it."
    )


def _has_a_file(person: Person, files: list[SubmittedFile]) -> bool:
    """Tell whether a file bears this person's id or whole name, so that it goes to nobody else."""
    ids = (person.id_keys | {person.number}) - {""}
    names = {x for name in person.names for x in spellings(name)}
    for file in files:
        path, typed = str(file.path), file.notebook.typed_id if file.notebook else ""
        parts = pieces(path)
        runs = {"".join(parts[i:j]) for j in range(len(parts) + 1) for i in range(j)}
        if ids & {*map(id_key, [typed, *runs])} or names & {letters(typed), *runs}:
            return True
    return False


def _lists(
    request: Request,
    before: Lists,
    roster: Table | None,
    gradebook: Table | None,
    results: list[Result],
    catalogue: LabCatalogue,
) -> tuple[Lists, list[str]]:
    """The options given now, and else those given before; and what to say of them."""
    lines = [x.remark for x in (roster, gradebook) if x and x.remark]
    if kept := [
        old.name
        for old, new in [(before.roster, roster), (before.gradebook, gradebook)]
        if old and not new
    ]:
        lines.append(f"Using the copy of {' and '.join(kept)} that was given before.")
    labs = Counter(x.lab for x in results if x.lab)
    points = before.points | dict(request.points)
    exercises = {lab: [x.id for x in catalogue[lab].definition.exercises] for lab in labs}
    for id, _ in request.points:
        check_option("The exercise in --points", id, [x for ids in exercises.values() for x in ids])
    if any(all(points.get(id) == 0 for id in ids) for ids in exercises.values()):
        raise ValueError("--points drops every exercise of a lab. Keep at least one.")
    course = str(request.course.resolve()) if request.course else None
    lists = Lists(
        roster or before.roster,
        gradebook or before.gradebook,
        points=points,
        course=course,
        convention=request.convention,
    )
    if lists.gradebook is None:
        if request.column or request.lab or request.replace:
            raise ValueError("--column, --lab and --replace are for a --gradebook. Give that too.")
        return lists, lines

    lab = catalogue[request.lab].setup.name if request.lab else before.lab
    if not request.lab and lab not in labs:
        ranked = labs.most_common(2)
        if not len({count for _, count in ranked}) == len(ranked) > 0:
            raise ValueError("No one lab is the commonest here. Say which goes in with --lab.")
        lab = ranked[0][0]
    assert lab
    is_there = any(x.strip() == before.column for row in lists.gradebook.rows for x in row)
    column = request.column or (before.column if is_there and lab == before.lab else None)
    book = Gradebook(lists.gradebook, lab, column)
    replaceable = book.marks_by_student() if request.replace else {}
    if request.replace is None and book.heading == before.column:
        replaceable = before.replaceable
    return replace(lists, lab=lab, column=book.heading, replaceable=replaceable), lines


def _marked(
    request: Request,
    store: Store,
    catalogue: LabCatalogue,
    files: list[SubmittedFile],
    results: list[Result],
) -> list[Result]:
    work, keys = {}, {}
    for i, (file, result) in enumerate(zip(files, results, strict=True)):
        if result.lab and file.notebook:
            assignment = catalogue.edition_of(result.lab, file.notebook.convention)
            keys[i] = store.key_for(assignment, file.notebook, request.timeout)
            work[keys[i]] = assignment, file.notebook
    found = {key: stored for key in work if (stored := store.result(key, request.timeout))}
    if waiting := {key: item for key, item in work.items() if key not in found}:
        private = [request.source, request.out, request.course, request.roster, request.gradebook]
        isolation = choose_isolation(filter(None, private), no_sandbox=request.no_sandbox)
        store.open()
        with (
            tqdm(total=len(work), initial=len(found), unit=" notebooks", mininterval=0.5) as bar,
            closing(mark_all(waiting, isolation, request.timeout, request.jobs)) as marked,
        ):
            for key, result in marked:
                store.save(key, result)
                found[key] = result
                bar.update()
    store.open()
    return [found[keys[i]] if i in keys else result for i, result in enumerate(results)]


def _lost_since(before: GradedClass | None, now: GradedClass) -> list[str]:
    def signs(file: Submission) -> set[object]:
        """A file that has moved into a folder keeps its name and its typed id."""
        return {file.origin.sender, (file.path.rpartition("/")[2], file.typed_id)}

    here = {sign for file in now.submissions for sign in signs(file)}
    had = before.submissions if before else []
    gone = [x.path for x in had if x.result.lab and not signs(x) & here]
    if not gone:
        return []
    return [
        f"Files that were here last time are not now, so they have no rows: {len(gone)}, such as "
        f"{gone[0]!r}. Their marks are still stored; grade a folder that holds both downloads."
    ]
