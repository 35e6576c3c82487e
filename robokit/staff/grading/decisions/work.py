"""Describe a file by its content, so that a decision can find it again after a new download."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from robokit.staff.grading.submissions import Submission
from robokit.tutor.common.personal import digest, normal_id


def short_hash(*words: object) -> str:
    """Hash the words into twelve hexadecimal digits."""
    return f"{digest(*words):016x}"[:12]


@dataclass(frozen=True)
class Work:
    """One file, as it was when somebody read it."""

    path: str
    author: str  # A hash that its author's next version has too; "" if nothing names the author.
    content: str  # The file's fingerprint; "" in a class that was stored in format 2.
    answers: str  # A hash of its typed id, its answers and their automatic verdicts.
    is_plain: bool = True  # False if a course's site named it.

    @classmethod
    def of(cls, file: Submission) -> "Work":
        origin = file.origin
        is_named = bool(origin.system) or origin.sender != file.path
        author = short_hash(origin.sender) if is_named else ""
        return cls(file.path, author, file.fingerprint, answer_hash(file, ""), not origin.system)

    def has_the_content_of(self, other: "Work") -> bool:
        if self.content and other.content:
            return self.content == other.content
        return self.answers == other.answers


def answer_hash(file: Submission, exercise: str) -> str:
    """Hash one answer and its automatic verdict, or all of them if `exercise` is ""."""
    answers = [
        (x.id, file.answers.get(x.id), x.status)
        for x in file.result.verdicts
        if exercise in ("", x.id)
    ]
    # A file with no answers, such as a PDF, has nothing but its content to tell it from another.
    return short_hash("" if exercise else normal_id(file.typed_id), answers or file.fingerprint)


class FileIndex:
    """Finds the files of today's class that an earlier `Work` stands for."""

    def __init__(self, files: Sequence[Submission]) -> None:
        self.works = {file.path: Work.of(file) for file in files}
        self._with: defaultdict[tuple[str, str], list[Work]] = defaultdict(list)
        for work in self.works.values():
            for field in ("author", "content", "answers"):
                if value := getattr(work, field):
                    self._with[field, value].append(work)

    def same_file(self, work: Work, *, even_if_renamed: bool = False) -> list[str]:
        """The paths of that very file. Two students may hand in equal files, so the name counts."""
        near = self._with.get(("content", work.content)) or self._with["answers", work.answers]
        equal = [x for x in near if x.has_the_content_of(work)]
        found = (
            [x for x in equal if x.path == work.path]
            or [x for x in equal if x.author and x.author == work.author]
            or [x for x in equal if _is_moved(x.path, work.path) and x.author == work.author]
            or [x for x in equal if _is_moved(x.path, work.path)] * (len(equal) == 1)
        )
        if not found and even_if_renamed and len(equal) == 1 and work.content:
            # Its name may be gone because a new version took its place. Then this is a copy.
            is_replaced = work.path in self.works or self.by_same_author(work)
            found = [x for x in equal if x.is_plain and work.is_plain and not is_replaced]
        return [x.path for x in found]

    def by_same_author(self, work: Work) -> list[str]:
        return [x.path for x in self._with.get(("author", work.author), ())]


def _is_moved(a: str, b: str) -> bool:
    """Whether one path is the other, inside a folder."""
    return a.endswith(f"/{b}") or b.endswith(f"/{a}")
