"""What the topics that do not yet have a `derive` of their own still use."""

from collections.abc import Sequence
from typing import Any

from robokit.arms.arm import Arm
from robokit.tutor.common.notation import Notation
from robokit.tutor.working.derivation import Derivation
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import topic_named


def blank_question(arm: Arm | None = None, symbols: Sequence[Any] = ()) -> Question:
    work = Derivation("", {}, arm)
    work.notation = Notation(None, symbols)
    return Question(work)


def derived(arm: Arm, topic: str, **options: Any) -> Derivation:
    return topic_named(topic).derived(arm, **options)


def no_derivation(work: Derivation, subject: Any) -> None:
    raise ValueError("This topic can only be drawn.")
