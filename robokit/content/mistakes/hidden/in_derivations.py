"""Where in a derivation each of the labs' slips can be made.

A slip is a rule with one named input changed (labs/slips). Here it is made at the steps of
some kinds. The grader's sandbox hides that package; a check then works, but names no slip.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from robokit.engine.scalars import Array, times
from robokit.maths.ch03_explicit_form import column_rule, rotate_jacobian
from robokit.tutor.working.derivation import Derivation, Of, Step, origin, rotation_back
from robokit.tutor.working.findings import DEGREES, HALF_TURN, INCOMPLETE, MIXED_SOLUTIONS, TRANSPOSED
from robokit.content.topics.jacobian import lever_arm, side_by_side
from robokit.content.topics.pose import is_standard, name


class Slip(NamedTuple):
    """A known mistake. Its name and advice are only for display: no mark depends on them."""

    name: str
    advice: str
    kinds: tuple[str, ...] = ()
    made_at: Callable[[Step], Step] = lambda step: step
    may_be_made_once: bool = True  # At one joint, and not at the others.
    needs_frames: bool = True  # False if it can be made on an arm that has no DH frames.
    key: str = ""  # From findings.py, for a slip that is seen in the result itself.


def known_slips(work: Derivation) -> list[Slip]:
    try:
        return [*_shared(work), *_on_paper_only(work)]
    except ImportError:
        return []


def _shared(work: Derivation) -> Iterator[Slip]:
    from robokit.content.mistakes.hidden import ch00_frames as frames
    from robokit.content.mistakes.hidden import ch02_velocity_propagation as links
    from robokit.content.mistakes.hidden import ch03_explicit_form as explicit
    from robokit.content.mistakes.hidden import ch06_statics as statics
    from robokit.content.mistakes.hidden import ch07_inverse_kinematics as inverse
    from robokit.content.mistakes.hidden.general import transposed

    for rule, sites in [
        (frames.LINK, "link"),
        (frames.JOINT, "link"),
        (frames.CHAIN, "product"),
        (links.STEP, "spin velocity"),
        (links.SPIN, "spin"),
        (links.VELOCITY, "velocity"),
        (explicit.ROTATE, "turn"),
        (statics.FORCE, "moment"),
    ]:
        for slip in rule.slips:
            advice, key = (_DEGREES, DEGREES) if slip is frames.DEGREES else (slip.advice, "")
            made_at = partial(_changed, slip.changes)
            yield Slip(slip.name, advice, tuple(sites.split()), made_at, key=key)

    on_frames = [x for x in explicit.POINT_COLUMNS.slips if "joints" in x.changes]
    for slip in [*explicit.COLUMNS.slips, *on_frames]:
        changes = slip.changes
        if slip in on_frames:
            changes = {"Z": lambda frames: frames[1:-1, :3, 2]}
            changes["O"] = lambda frames: frames[1:-1, :3, 3]
        needs_frames = slip not in (explicit.SLIDER_TURNS, explicit.FROM_BASE)
        # A wrong lever arm may first show in an origin, in r itself, or only in the column.
        early = tuple(kind for x, kind in _HELD_BY.items() if x in changes)
        for kinds in filter(None, [early, ("lever",) * (set(changes) <= {"O", "p"}), ("column",)]):
            made_at = partial(_in_columns, work, changes)
            yield Slip(slip.name, slip.advice, kinds, made_at, "p" not in changes, needs_frames)

    for slip in statics.TO_TORQUES.slips:
        made_at = partial(_in_torques, slip.changes)
        yield Slip(slip.name, slip.advice, ("torques",), made_at, needs_frames=False)
    sign = partial(_changed, {"result": lambda result: -result})
    yield Slip(statics.SIGN.name, statics.SIGN.advice, ("share",), sign)

    by_inputs = {tuple(slip.changes): slip for slip in reversed(links.IN_BASE_AXES.slips)}
    unturned, no_tool = by_inputs["result",], by_inputs["twists", "frames"]
    same = np.eye(3)
    yield Slip(unturned.name, unturned.advice, ("turn",), partial(_changed, {"R_a_b": same}))
    yield Slip(
        unturned.name, unturned.advice, ("turn back",), partial(_changed, {"matrices": same})
    )
    yield Slip(unturned.name, unturned.advice, ("columns",), _in_tool_axes)
    yield Slip(no_tool.name, no_tool.advice, ("velocity",), partial(_without_tool, work))
    # These show in the result itself, so they are made at no step.
    seen: dict[str, Any] = {
        TRANSPOSED: transposed(np.transpose),
        HALF_TURN: inverse.ATAN,
        MIXED_SOLUTIONS: inverse.MIXED[0],
    }
    yield from (Slip(x.name, x.advice, needs_frames=False, key=key) for key, x in seen.items())


def _on_paper_only(work: Derivation) -> Iterator[Slip]:
    """The labs are in modified DH, and have no step where these could be made."""
    yield Slip(
        "modified DH for standard",
        "You read the rows as modified DH. In the standard convention, which two moves come first?",
        ("link",),
        partial(_changed, {"convention": "modified"}),
    )
    yield Slip(
        "chain rule lost",
        "A joint's column holds only its own link. Which links does that joint carry round?",
        ("lever",),
        partial(_to_next_joint, work),
        needs_frames=False,
    )
    unturned = (
        "wrench not rotated",
        "You use the wrench's entries as they stand. In which axes are they, and which are needed?",
    )
    same = np.eye(3)
    yield Slip(*unturned, ("tool axes",), partial(_changed, {"R_0_e": same, "R_0_f": same}))
    yield Slip(
        "singular case missed",
        "All that you list is singular, but there is more. Can each factor be 0 in another way?",
        needs_frames=False,
        key=INCOMPLETE,
    )


_DEGREES = "Your angles went into sin and cos in the wrong unit. Is q in degrees, or in radians?"
_HELD_BY = {"Z": "axis", "O": "origin", "p": "tip"}


def _changed(changes: Mapping[str, Any], step: Step) -> Step:
    from robokit.tutor.labs.mistake_rules import changed

    more = {"next_omega": Of("omega" + step.name[1:])} if step.kind == "velocity" else {}
    rule = changed(lambda **known: step.rule(**{x: known[x] for x in step.inputs}), **changes)
    return replace(step, rule=rule, inputs={**step.inputs, **more})


def _in_columns(work: Derivation, changes: Mapping[str, Any], step: Step) -> Step:
    """These slips are written for all the joints at once; a step takes its own joint's part."""
    from robokit.tutor.labs.mistake_rules import changed

    n, back, i = work.arm.n, is_standard(work.arm), step.joint - 1
    parts: dict[str, Callable[..., Array]] = {
        "axis": lambda Z, **_: Z[i],
        "origin": lambda O, **_: O[i],
        "tip": lambda p, **_: p,
        "lever": lambda p, O, **_: lever_arm(p, O[i]),
        "column": lambda Z, O, p, slides, **_: column_rule(Z, O, p, slides)[:, i],
    }

    def rule(poses: list[Array]) -> Array:
        frames = np.array(poses)
        joints = frames[:-2] if back else frames[1:-1]
        known = {"Z": joints[:, :3, 2], "O": joints[:, :3, 3], "p": frames[-1, :3, 3]}
        known |= {"slides": work.arm.prismatic, "frames": frames, "joints": joints}
        return changed(parts[step.kind], **changes)(**known)

    poses = [Of(name("T", 0, k)) for k in (*range(n + 1), "e")]
    return replace(step, rule=rule, inputs={"poses": poses})


def _in_torques(changes: Mapping[str, Any], step: Step) -> Step:
    from robokit.content.mistakes.hidden.ch06_statics import TO_TORQUES
    from robokit.tutor.labs.mistake_rules import changed

    return replace(step, rule=lambda J, F: times(changed(TO_TORQUES.function, **changes)(J=J), F))


def _in_tool_axes(step: Step) -> Step:
    def rule(columns: list[Array], R: Array) -> Array:
        return rotate_jacobian(side_by_side(columns), R)

    return replace(step, rule=rule, inputs={**step.inputs, "R": Of("T_0e", rotation_back)})


def _without_tool(work: Derivation, step: Step) -> Step:
    return _changed({"P": np.zeros(3)}, step) if step.joint > work.arm.n else step


def _to_next_joint(work: Derivation, step: Step) -> Step:
    if step.joint == work.arm.n:
        return step
    T = name("T", 0, step.joint + 1 - is_standard(work.arm))
    return replace(step, inputs={**step.inputs, "p": Of(T, origin)})
