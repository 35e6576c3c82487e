"""Draw each student's questions. They depend on the settings and on that student alone."""

from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import sympy
from tqdm import tqdm

from robokit.engine.checks import check_option
from robokit.engine.typeset.by_hand import latex
from robokit.engine.typeset.prose import listed
from robokit.staff.cores import usable_cores
from robokit.staff.papers.class_list import Candidate
from robokit.staff.papers.formats import bodies
from robokit.tutor.common.personal import digest, personal_numbers
from robokit.tutor.labs.graded_problem import Problem
from robokit.tutor.labs.loading import load_checker, their_labs
from robokit.tutor.practice.catalogue import LEVELS, TOPICS, question_for
from robokit.tutor.practice.printed import Printed, printed

_PAPERS_A_PROCESS = 12  # Fewer would not pay for its start.


@dataclass(frozen=True)
class Settings:
    """The options that decide which questions are drawn."""

    topics: list[str]  # Each is a topic, a topic with its level as in "dh:2", or an own problem.
    seed: int
    level: int
    convention: str
    version: int = 1  # Of the generators. Papers must come out the same in later releases.
    own: dict[str, str] = field(default_factory=dict)  # A fingerprint of each own problem, by id.

    def __str__(self) -> str:
        return (
            f"--topics {','.join(self.topics)} --seed {self.seed} --level {self.level} "
            f"--convention {self.convention}"
        )


@dataclass(frozen=True)
class Exam:
    """The settings, and what else is the same on every paper."""

    settings: Settings
    title: str
    minutes: int | None = None
    course: Path | None = None


def settings_for(
    topics: Sequence[str], seed: int, level: int, convention: str, course: Path | None
) -> Settings:
    """Check each question's name. Our topics come first, and then the course's own problems."""
    names, own = [], {}
    for written in topics:
        name, colon, its_level = written.partition(":")
        if name.lower() in TOPICS:
            check_option(
                f"The level in {written}", its_level if colon else "1", [*map(str, LEVELS)]
            )
            names.append(written.lower())
            continue
        check_option("A topic", name, [*TOPICS, *own_problems(course)])
        if colon:
            raise ValueError(f"{name} is your own problem, so it takes no level here.")
        problem = own_problem(course, name)
        problem.check_solvable()
        own[name] = _fingerprint(problem)
        names.append(name)
    return Settings(names, seed, level, convention, own=own)


def _fingerprint(problem: Problem) -> str:
    """Hash what the lecturer wrote and the answers' values, but none of our own wording."""
    question = problem.question_for("")
    steps = [x for x in question.parts if not question.work.steps[x].form]
    values = [f"{round(y, 6) + 0.0:.4g}" for x in steps for y in np.ravel(question.runs[0][x])]
    parts = [(x.name, x.marks, x.text) for x in problem.parts]
    numbers = [(name, x.low, x.high, x.step) for name, x in problem.numbers.items()]
    return f"{digest(problem.text, parts, numbers, values):016x}"


@cache
def own_problems(course: Path | None) -> dict[str, dict[str, Problem]]:
    """Find each `Problem` of a course, by its id and then by its lab."""
    found: dict[str, dict[str, Problem]] = {}
    for lab in their_labs(course):
        assert course
        for exercise in load_checker(course / "labs" / f"{lab}.py").exercises:
            if isinstance(exercise, Problem):
                found.setdefault(exercise.id, {})[lab] = exercise
    return found


def own_problem(course: Path | None, id: str) -> Problem:
    """Find the one problem that has this id."""
    if len(labs := own_problems(course)[id]) > 1:
        raise ValueError(f"The labs {listed(labs)} each have a problem {id}. Rename one.")
    return next(iter(labs.values()))


def questions_for(settings: Settings, key: str, course: Path | None = None) -> list[Printed]:
    """Draw one student's questions. A topic named twice gives two different ones, if it can."""
    questions: list[Printed] = []
    for topic in settings.topics:
        for attempt in range(len(settings.topics) + 20):
            seed = f"paper/{settings.seed}/{key}/{attempt}"
            if (question := _question(settings, topic, seed, course)) not in questions:
                break
        questions.append(question)
    return questions


def _question(settings: Settings, name: str, seed: str, course: Path | None) -> Printed:
    if name not in settings.own:
        topic, _, level = name.partition(":")
        options = int(level or settings.level), settings.convention, settings.version
        return printed(question_for(topic, seed, *options), solved=True)
    problem = own_problem(course, name)
    page = printed(problem.question_for(seed), solved=True)
    values = [
        f"${latex(sympy.Symbol(x))} = {value:g}$ {problem.numbers[x].unit}".strip()
        for x, value in personal_numbers(seed, name, problem.numbers).items()
    ]
    numbers = f"Take {listed(values)}." if values else ""
    return page._replace(text=f"{page.text}\n\n{numbers}".strip())


class Paper(NamedTuple):
    """One student's pages, and a fingerprint of the questions on them."""

    fingerprint: int  # The same for two students who have the same questions.
    pages: list[str]


def paper_for(exam: Exam, student: Candidate) -> Paper:
    """Draw and typeset one student's paper."""
    questions = questions_for(exam.settings, student.key, exam.course)
    return Paper(digest(*questions), bodies(exam.title, student, questions, exam.minutes))


def set_papers(exam: Exam, people: Sequence[Candidate]) -> list[Paper]:
    """Make everyone's paper, in several processes if the class is large."""
    work = partial(paper_for, exam)
    shown = partial(tqdm, total=len(people), desc="Setting", unit="paper")
    jobs = min(usable_cores(), len(people) // _PAPERS_A_PROCESS)
    if jobs < 2:
        return list(shown(map(work, people)))
    pool = ProcessPoolExecutor(jobs, get_context("spawn"))
    try:
        return list(shown(pool.map(work, people)))
    finally:
        pool.shutdown(cancel_futures=True)
