"""Marks hang on what a seed draws, so answers that once earned full marks must always do so.

A line of promises/practice.jsonl may be added, but never changed or removed.
"""

import json
from pathlib import Path

import pytest

import robokit as rk
from robokit.tutor.practice.catalogue import LEVELS, TOPICS, question_for
from robokit.tutor.practice.marking import mark

LINES = (Path(__file__).parents[1] / "promises/practice.jsonl").read_text("utf-8").splitlines()
PINS = [json.loads(line) for line in LINES]


@pytest.mark.parametrize("topic", TOPICS)
def test_pinned_answers_keep_their_marks(topic):
    pins = [pin for pin in PINS if pin["problem"]["topic"] == topic]
    versions = range(1, len(TOPICS[topic].draws) + 1)
    pinned = {(pin["problem"]["version"], pin["problem"]["level"]) for pin in pins}
    assert pinned == {(version, level) for version in versions for level in LEVELS}
    for pin in pins:
        question = question_for(**pin["problem"])
        assert list(question.parts) == list(pin["marks"])
        assert {x: y.score for x, y in mark(question, pin["answers"]).items()} == pin["marks"]


def test_a_seed_alone_keeps_its_topic():
    assert [rk.practice(seed=seed).topic for seed in (1, 2, "ab123")] == [
        "workspace",
        "pose_ik",
        "square_jacobian",
    ]
