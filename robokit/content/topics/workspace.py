"""The rings that a planar arm of three joints reaches: at all, and at every angle."""

from collections.abc import Callable
from functools import partial

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.task import ROWS
from robokit.content.topics.shared.arm_statements import IN_THE_PLANE, in_links, on_show, variable
from robokit.content.topics.shared.numeric_givens import MaybeArray, MaybePositive, check_numeric
from robokit.content.topics.shared.random_arms import TURNS, clear_solutions, planar_arm
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch03_explicit_form import jacobian
from robokit.maths.solvers.every_solution import ik_all
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import Words
from robokit.tutor.working.derivation import Derivation, Sample, given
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


def derive(
    work: Derivation, arm: Arm, *, poses: MaybeArray = None, radius: MaybePositive = None
) -> None:
    """Find the inner and outer radius of the ring that a planar arm reaches, round joint 1.

    For three joints, `poses` asks how many solutions each row (x, y, φ) has, and `radius` asks
    for the greatest φ at which the tool can point from (radius, 0).
    """
    levers = _levers(arm)
    work.notation = Notation(None, ())
    later = np.linalg.norm(np.diff(levers[2:], axis=0), axis=1)  # The links after joint 3.
    work.name_values(later=later)
    work.result = "reachable"
    work.section("The ring that the first two joints reach")
    inner, outer = _add_first_ring(work, "wrist" if later.size else "reachable", levers)
    if later.size:
        _add_reachable(work, is_short=arm.n == 3 and later[0] <= outer)
    # With a last link that is longer than the hole's radius, the dexterous region is not one ring.
    if (
        arm.n == 3
        and (later[0] < inner or inner == 0)
        and inner + later[0] * (1 + (inner > 0)) < outer
    ):
        _add_dexterous(work)
    if poses is None and radius is None:
        return
    home = arm.pose(np.zeros(arm.n))
    if arm.n != 3 or not np.allclose(
        [levers[0, :2], levers[2, :2], home[:2, 2]],
        [home[:2, 3], later[0] * home[:2, 0], np.zeros(2)],
    ):
        raise ValueError(
            "poses and radius need three joints in the xy plane, with joint 1 at the origin and "
            "the tool's x axis along the last link."
        )
    if poses is not None:
        _add_counts(work, np.atleast_2d(poses), later[0])
    if radius is not None:
        if not abs(radius - later[0]) <= outer <= radius + later[0]:
            raise ValueError(
                f"radius is {radius:g}; expected one within {later[0]:.4g} of {outer:.4g}, where "
                "the outer edge limits the tool's angle."
            )
        _add_tilt(work)


def _levers(arm: Arm) -> Array:
    """Return the vector from each joint's axis to the tool at q = 0, and a last row of zeros."""
    check_numeric(arm)
    v, omega = np.split(jacobian(arm, np.zeros(arm.n), rows=ROWS).T, 2, axis=1)
    is_planar = np.allclose(np.cross(omega, omega[0]), 0) and np.allclose(v @ omega[0], 0)
    others = np.arange(arm.n) != 1
    are_free = np.all(np.diff(arm.limits[others]) >= 2 * np.pi - 1e-9)
    if arm.n < 2 or not is_planar or arm.prismatic[others].any() or not are_free:
        raise ValueError(
            "This topic needs a planar arm of two or more joints. Every joint but the second must "
            "turn, all the way round."
        )
    if arm.prismatic[1] and not np.isfinite(arm.limits[1]).all():
        raise ValueError("Joint 2 slides without limit, so there is no outer edge; give it limits.")
    return np.vstack([np.cross(v, omega), np.zeros(3)])


def _add_first_ring(work: Derivation, name: str, levers: Array) -> Array:
    """Add the least and greatest distance from joint 1 to the end of link 2, and return them."""
    arm = work.arm
    (low, high), reach = arm.limits[1], levers[0] - levers[2]
    v, omega = np.split(jacobian(arm, np.zeros(arm.n), rows=ROWS)[:, 1], 2)
    distance, unlimited = "", None
    if arm.prismatic[1]:
        ends = reach + np.outer([low, high, np.clip(-reach @ v, low, high)], v)
        if np.allclose(reach, np.linalg.norm(reach) * v):
            distance = "l_1 + d_2"
        elif np.isclose(reach @ v, 0):
            distance = r"\sqrt{l_1^2 + d_2^2}"
    else:
        first, second = levers[0] - levers[1], levers[1] - levers[2]
        ahead = np.cross(omega, second)
        straight = np.arctan2(first @ ahead, first @ second)
        angles = [x for x in (straight, straight + np.pi) if _is_allowed(arm, x)]
        if len(angles) < 2:
            angles += [low, high]
            l1, l2 = np.linalg.norm([first, second], axis=1)
            unlimited = np.array([abs(l1 - l2), l1 + l2])
        ends = first + np.outer(np.cos(angles), second) + np.outer(np.sin(angles), ahead)
        if np.isclose(straight, 0):
            distance = r"\sqrt{l_1^2 + l_2^2 + 2 l_1 l_2 \cos q_2}"
    reaches = np.linalg.norm(ends, axis=1).round(13)
    ring = np.array([reaches.min(), reaches.max()])
    why = (
        f"With $l_i$ the length of link $i$, its distance from the base is ${distance}$. "
        if distance
        else "Its distance from joint 1 depends on joint 2 alone. "
    ) + "Take the least and the greatest that joint 2 allows."
    work.step(name, "(r, R)", why, given, value=ring)
    if unlimited is not None:
        work.mistake(name, JOINT_LIMITS_LEFT_OUT, given, value=unlimited)
    work.hint(name, "Joint 1 only turns the whole arm, so look at joint 2.")
    return ring


def _is_allowed(arm: Arm, value: float) -> bool:
    """Whether joint 2 can take this value, or for an angle one that is whole turns away."""
    low, high = arm.limits[1]
    if arm.prismatic[1]:
        return bool(low <= value <= high)
    return bool(high - low >= 2 * np.pi or (value - low) % (2 * np.pi) <= high - low)


def _add_reachable(work: Derivation, is_short: bool) -> None:
    work.section("The ring that the tool reaches")
    if is_short:
        label, why = "(r - l_3, R + l_3)", "The last link can point straight in, or straight out."
    else:
        label = r"\text{radii}"
        why = r"Each further link $l$ changes $(r, R)$ to $(\max(r - l, l - R, 0), R + l)$."
    work.step("reachable", label, why, _widened)
    work.mistake("reachable", INNER_EDGE_PUSHED_OUT, lambda wrist, later: wrist + later.sum())
    work.hint("reachable", "Joint 3 swings the tool round a circle.")


def _widened(wrist: Array, later: Array) -> Array:
    inner, outer = wrist
    for length in later:
        inner, outer = max(inner - length, length - outer, 0), outer + length
    return np.array([inner, outer])


def _add_dexterous(work: Derivation) -> None:
    work.step(
        "dexterous",
        "(r + l_3, R - l_3)",
        "Joint 3 must be able to go all the way round the tool, on a circle of radius $l_3$.",
        lambda wrist, later: wrist + later * [wrist[0] > 0, -1],
    )
    work.mistake("dexterous", REACHABLE_FOR_DEXTEROUS, lambda wrist, later: wrist + later * [-1, 1])
    work.hint("dexterous", "Hold the tool at one point, and turn it. Where does joint 3 go?")


def _add_counts(work: Derivation, poses: Array, last: float) -> None:
    if poses.shape[1:] != (3,):
        raise ValueError(f"poses has shape {poses.shape}; expected rows (x, y, φ).")
    arm, phi = work.arm, poses[:, 2]
    found = [ik_all(arm, pose[:2], heading=pose[2]) for pose in poses]
    counts = np.array([sum(_is_allowed(arm, x) for x in each.q[:, 1]) for each in found])
    if any(each.free.any() and count for each, count in zip(found, counts, strict=True)):
        raise ValueError("A pose puts joint 3 on joint 1, so it has infinitely many solutions.")
    wrists = rounded(poses[:, :2] - last * np.column_stack([np.cos(phi), np.sin(phi)]))
    work.section("The number of solutions")
    why = "Step back along the last link from each pose. A row is where joint 3 must be."
    work.step("wrists", "w", why, given, value=wrists)
    why = (
        "For each, find the values of joint 2 that give this distance, and keep those within its "
        "limits."
    )
    work.step("counts", r"\text{solutions}", why, given, value=counts, form=Words(("0", "1", "2")))
    work.agrees["counts"] = "wrist", partial(_fit_the_ring, wrists)
    work.shown_before["counts"] = ["wrists"]
    work.hint("counts", "Find where joint 3 must be.")


def _fit_the_ring(wrists: Array, ring: Callable[[Sample], Array], counts: Array) -> bool:
    """Whether just those poses have solutions whose wrist is in the student's own ring."""
    radii, (inner, outer) = np.linalg.norm(wrists, axis=1), ring({})
    inside = (inner <= radii) & (radii <= outer)
    return bool(np.array_equal(counts[0] > 0, inside) and 0 < inside.sum() < len(wrists))


def _add_tilt(work: Derivation) -> None:
    work.section("The greatest angle")
    work.step(
        "tilt",
        r"\phi = \arccos((x^2 + l_3^2 - R^2)/(2 x l_3))",
        "At the greatest angle, joint 3 is on the outer edge of its ring. Use the law of cosines.",
        lambda wrist, later, radius: np.arccos(
            (radius**2 + later[0] ** 2 - wrist[1] ** 2) / (2 * radius * later[0])
        ),
    )
    work.hint("tilt", "Sketch the triangle of the base, joint 3 and the tool.")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw a planar arm of three joints, limits for its second, and some poses to try."""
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
    inner, outer = reaches.min(), reaches.max()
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
    radius = float(np.floor(rounded(2 * (outer + last)) - 0.5) / 2)
    require(rounded(radius - last - inner) > 0.05 and rounded(radius + last - outer) > 0.05)

    question = Question(TOPIC.derived(arm, poses=poses, radius=radius))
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

    question.ask("wrist", 2, f"Find the region that joint 3 can reach. {_RING}")
    question.ask("reachable", 2, f"Find the region that the tool can reach. {_RING}")
    text = (
        f"Find the dexterous region, where the tool can be placed pointing in every direction. "
        f"{_RING}"
    )
    question.ask("dexterous", 2, text)
    listed = ", ".join(f"${tex(x)}$" for x in poses)
    text = (
        rf"How many solutions has each of these poses $(x, y, \phi)$, where $\phi$ is the angle "
        rf"from the $x$ axis at which the tool points? {listed}."
    )
    question.ask("counts", 3, text)
    text = (
        rf"The tool is held at ${tex([radius, 0])}$. What is the greatest angle $\phi$, from 0 to "
        rf"$\pi$, at which it can point?"
    )
    question.ask("tilt", 2, text)
    return question


TOPIC = Topic("Workspace", "07", derive, draws=(draw_1,))
