"""The rings that a planar arm of three joints reaches: at all, and at every angle."""

from collections.abc import Callable

import numpy as np

from robokit.content.topics.shared.arm_statements import IN_THE_PLANE, in_links, on_show, variable
from robokit.content.topics.shared.random_arms import TURNS, clear_solutions, planar_arm
from robokit.content.topics.shared.undivided import blank_question, no_derivation
from robokit.engine.numerals import tex
from robokit.engine.scalars import Array
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import Words
from robokit.tutor.working.derivation import Sample, given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic
from robokit.views.exam.figure import Figure

# A build, and some limits for its second joint: in degrees if it turns.
BUILDS = {
    1: [("R- R- R-", [(-180, 180)]), ("R- P R-", [(0, 3), (1, 4), (1, 5), (2, 5), (0, 4)])],
    2: [
        ("R- R- R-", [(-90, 90), (-120, 120), (-135, 135)]),
        ("R- Q R-", [(-6, 6), (-8, 8), (-12, 12)]),
    ],
    3: [
        ("R- R- R-", [(-60, 120), (-120, 90), (30, 150), (-150, 60)]),
        ("R- Q R-", [(-4, 8), (-9, 3), (-5, 12), (2, 9)]),
    ],
}
_RING = "It is a ring round the base: give its inner and outer radii."

INNER_EDGE_PUSHED_OUT = KnownMistake(
    "inner edge pushed out", "Can the last link point inwards too?"
)
REACHABLE_FOR_DEXTEROUS = KnownMistake(
    "reachable for dexterous", "Can the tool point every way at those edges?"
)
JOINT_LIMITS_LEFT_OUT = KnownMistake("joint limits left out", "Can joint 2 fold all the way?")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    build, choices = draw.pick(BUILDS[level])
    slides, last = "R- R-" not in build, draw.pick((0.5, 1, 1.5))
    limits = np.array(draw.pick(choices)) * (1 if slides else np.pi / 180)
    lengths = [draw.between(3, 8), 0 if slides else draw.between(2, 6), last]
    is_free = not slides and level == 1
    free = (-np.inf, np.inf)
    arm = planar_arm(
        build, lengths, convention, "vx vy wz", limits=[free, free if is_free else limits, free]
    )
    extremes = [[0, x, 0] for x in (*limits, np.clip(0, *limits))]
    reaches = np.linalg.norm(arm.axes(np.array(extremes)).points[:, 2, :2], axis=1)
    inner, outer = ring = np.array([reaches.min(), reaches.max()])
    require(rounded(inner - last) > 0.4 and rounded(outer - inner - 2 * last) > 0.4)

    def a_wrist(is_inside: bool) -> Array:
        def suits(w: Array) -> bool:
            inside = rounded(min(np.linalg.norm(w) - inner, outer - np.linalg.norm(w)))
            return inside > 0.1 if is_inside else -1.5 < inside < -0.1

        return draw.until(lambda: draw.vector(2, int(rounded(outer)) + 1), suits)

    wrists = np.array([a_wrist(x) for x in draw.shuffled([True, draw.sign() > 0, False])])
    phi = np.array([draw.pick(TURNS) for _ in wrists])
    poses = np.column_stack([rounded(wrists + last * np.array([np.cos(phi), np.sin(phi)]).T), phi])
    seconds = [clear_solutions(arm, pose)[:, 1] for pose in poses]
    require(all(rounded(np.abs(x - limits)).min() > 0.03 for each in seconds for x in each))
    true_counts = np.array([np.sum((limits[0] < x) & (x < limits[1])) for x in seconds])
    radius = float(np.floor(rounded(2 * (outer + last)) - 0.5) / 2)
    require(rounded(radius - last - inner) > 0.05 and rounded(radius + last - outer) > 0.05)

    question = blank_question(arm)
    question.work.givens |= {"poses": poses, "radius": radius, "limits": limits, "last": last}
    question.figure = Figure(
        arm, np.array([0.5, np.clip(on_show(arm)[1], *limits), 0.7]), is_planar=True
    )
    bounds = (
        rf"Joint 2 is limited to ${tex(limits[0])} \le {variable(arm, 1)} \le {tex(limits[1])}$, "
        rf"and the others"
    )
    question.say(
        f"A planar arm has {in_links(build, lengths)} {IN_THE_PLANE}",
        f"{'All the joints' if is_free else bounds} turn without limit.",
    )

    distance = {
        "R": r"\sqrt{l_1^2 + l_2^2 + 2 l_1 l_2 \cos q_2}",
        "P": "l_1 + d_2",
        "Q": r"\sqrt{l_1^2 + d_2^2}",
    }[build[3]]
    why = (
        f"With $l_i$ the length of link $i$, its distance from the base is ${distance}$. Take the "
        f"least and the greatest that joint 2 allows."
    )
    question.work.step("wrist", "(r, R)", why, given, value=ring)
    if not (slides or is_free):
        unlimited = np.array([abs(lengths[0] - lengths[1]), lengths[0] + lengths[1]])
        question.work.mistake("wrist", JOINT_LIMITS_LEFT_OUT, lambda: unlimited)
    question.ask(
        "wrist",
        2,
        f"Find the region that joint 3 can reach. {_RING}",
        "Joint 1 only turns the whole arm, so look at joint 2.",
    )

    why = "The last link can point straight in, or straight out."
    question.work.step(
        "reachable",
        "(r - l_3, R + l_3)",
        why,
        lambda wrist: np.maximum(wrist + np.array([-last, last]), 0),
    )
    question.work.mistake("reachable", INNER_EDGE_PUSHED_OUT, lambda wrist: wrist + last)
    question.ask(
        "reachable",
        2,
        f"Find the region that the tool can reach. {_RING}",
        "Joint 3 swings the tool round a circle.",
    )

    why = "Joint 3 must be able to go all the way round the tool, on a circle of radius $l_3$."
    question.work.step(
        "dexterous",
        "(r + l_3, R - l_3)",
        why,
        lambda wrist: wrist + np.array([last * (wrist[0] > 0), -last]),
    )
    question.work.mistake(
        "dexterous", REACHABLE_FOR_DEXTEROUS, lambda wrist: wrist + np.array([-last, last])
    )
    text = (
        f"Find the dexterous region, where the tool can be placed pointing in every direction. "
        f"{_RING}"
    )
    question.ask(
        "dexterous", 2, text, "Hold the tool at one point, and turn it. Where does joint 3 go?"
    )

    why = "Step back along the last link from each pose. A row is where joint 3 must be."
    question.work.step("wrists", "w", why, given, value=wrists)
    why = (
        "For each, find the values of joint 2 that give this distance, and keep those within its "
        "limits."
    )
    question.work.step(
        "counts", r"\text{solutions}", why, given, value=true_counts, form=Words(("0", "1", "2"))
    )

    def fit_the_ring(ring: Callable[[Sample], Array], counts: Array) -> bool:
        radii, (inner, outer) = np.linalg.norm(wrists, axis=1), ring({})
        inside = (inner <= radii) & (radii <= outer)
        return bool(np.array_equal(counts[0] > 0, inside) and 0 < inside.sum() < 3)

    question.work.agrees["counts"] = "wrist", fit_the_ring
    question.work.shown_before["counts"] = ["wrists"]
    listed = ", ".join(f"${tex(x)}$" for x in poses)
    text = (
        rf"How many solutions has each of these poses $(x, y, \phi)$, where $\phi$ is the angle "
        rf"from the $x$ axis at which the tool points? {listed}."
    )
    question.ask("counts", 3, text, "Find where joint 3 must be.")

    why = "At the greatest angle, joint 3 is on the outer edge of its ring. Use the law of cosines."
    label = r"\phi = \arccos((x^2 + l_3^2 - R^2)/(2 x l_3))"
    question.work.step(
        "tilt",
        label,
        why,
        lambda wrist: np.arccos((radius**2 + last**2 - wrist[1] ** 2) / (2 * radius * last)),
    )
    text = (
        rf"The tool is held at ${tex([radius, 0])}$. What is the greatest angle $\phi$, from 0 to "
        rf"$\pi$, at which it can point?"
    )
    question.ask("tilt", 2, text, "Sketch the triangle of the base, joint 3 and the tool.")
    return question


TOPIC = Topic("Workspace", "07", no_derivation, draws=(draw_1,))
