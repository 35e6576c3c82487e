"""Draw each student's questions. They depend on the settings and on that student alone."""

import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

from tqdm import tqdm

from robokit.staff.papers.class_list import Candidate
from robokit.staff.papers.formats import bodies
from robokit.tutor.common.personal import digest
from robokit.tutor.practice.catalogue import question_for
from robokit.tutor.practice.printed import Printed, printed

_PAPERS_A_PROCESS = 12  # Fewer would not pay for its start.


@dataclass(frozen=True)
class Settings:
    """The options that decide which questions are drawn."""

    topics: list[str]
    seed: int
    level: int
    convention: str
    version: int = 1  # Of the generators. Papers must come out the same in later releases.

    def __str__(self) -> str:
        return (
            f"--topics {','.join(self.topics)} --seed {self.seed} --level {self.level} "
            f"--convention {self.convention}"
        )


def questions_for(settings: Settings, key: str) -> list[Printed]:
    """Draw one student's questions. A topic named twice gives two different ones, if it can."""
    questions: list[Printed] = []
    options = {x: getattr(settings, x) for x in ("level", "convention", "version")}
    for topic in settings.topics:
        for attempt in range(len(settings.topics) + 20):
            seed = f"paper/{settings.seed}/{key}/{attempt}"
            question = printed(question_for(topic, seed, **options), solved=True)
            if question not in questions:
                break
        questions.append(question)
    return questions


class Paper(NamedTuple):
    """One student's pages, and a fingerprint of the questions on them."""

    fingerprint: int  # The same for two students who have the same questions.
    pages: list[str]


def paper_for(settings: Settings, title: str, student: Candidate) -> Paper:
    """Draw and typeset one student's paper."""
    questions = questions_for(settings, student.key)
    return Paper(digest(*questions), bodies(title, student, questions))


def set_papers(settings: Settings, title: str, people: Sequence[Candidate]) -> list[Paper]:
    """Make everyone's paper, in several processes if the class is large."""
    work = partial(paper_for, settings, title)
    shown = partial(tqdm, total=len(people), desc="Setting", unit="paper")
    jobs = min(_cores(), 8, len(people) // _PAPERS_A_PROCESS)
    if jobs < 2:
        return list(shown(map(work, people)))
    pool = ProcessPoolExecutor(jobs, get_context("spawn"))
    try:
        return list(shown(pool.map(work, people)))
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
