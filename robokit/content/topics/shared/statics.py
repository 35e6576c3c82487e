"""The joint torques for a wrench at the tool: by τ = JᵀF, or inwards link by link (lecture 06)."""

from operator import itemgetter

import numpy as np
import sympy

from robokit.arms.arm import Arm
from robokit.arms.task import ROWS, Rows, row_names, row_numbers
from robokit.content.topics import jacobian
from robokit.content.topics.jacobian import usual_rows
from robokit.content.topics.shared.givens import Frame, OneQ, OneWrench
from robokit.content.topics.shared.link_transforms import (
    add_axes,
    add_links,
    add_products,
    is_standard,
    name,
    symbol,
)
from robokit.engine.checks import check_option
from robokit.engine.scalars import Array, Scalar
from robokit.maths.ch06_statics import force_step, joint_share
from robokit.tutor.working.derivation import Derivation, Of, given, origin, rotation

_SIGN = "$F = (f, n)$ is what the tool exerts. To hold a load, it must exert minus that load."


def wrench_symbols(rows: tuple[str, ...]) -> Array:
    letters = ("f_x", "f_y", "f_z", "n_x", "n_y", "n_z")
    return np.array(
        [sympy.Symbol(x) * int(row in rows) for x, row in zip(letters, ROWS, strict=True)]
    )


def derive(
    work: Derivation,
    arm: Arm,
    *,
    q: OneQ = None,
    wrench: OneWrench = None,
    rows: Rows = None,
    frame: Frame = "base",
    method: str = "jacobian",
) -> None:
    work.put_in(q)
    if wrench is None:
        rows = row_names(rows, arm.task)
        wrench = wrench_symbols(rows)
        work.add_symbols(x for x in wrench if x != 0)
    check_option("method", method, ("jacobian", "propagation"))
    kept = row_numbers(row_names(rows))
    if any(x != 0 and sympy.Float(0) != x for x in np.delete(wrench, kept)):
        raise ValueError(f"The wrench has a part outside rows={rows!r}. Leave out rows.")
    if method == "propagation":
        _link_by_link(work, wrench, frame)
    else:
        jacobian.derive(work, arm, rows=rows, frame=frame)
        work.section("Virtual work", _SIGN)
        why = "Its entries go with the rows of $J$, and are in the same axes."
        others = usual_rows(work.arm) if rows is None else {}
        work.add("F", given, {"value": wrench[kept]}, label="F", why=why, rows=others)
        why = (
            r"The joints' power $\tau^T \dot q$ is the tool's, $F^T J \dot q$, for every $\dot q$."
        )
        inputs = {"J": Of("J"), "F": Of("F")}
        work.add("tau", torques, inputs, label=r"\tau = J^T F", why=why, kind="torques")
        for i in range(work.arm.n):
            work.add(f"tau_{i + 1}", given, {"value": Of("tau", itemgetter(i))})
    work.result = "tau"


def torques(J: Array, F: Array) -> Array:
    return J.T @ F


def _link_by_link(work: Derivation, wrench: Array, frame: str | int) -> None:
    add_links(work)
    add_products(work, shown=0)
    R = symbol("R", "e", add_axes(work, frame) or 0)
    work.section("The wrench in the tool's axes", _SIGN)
    work.add("F", given, {"value": wrench}, label="F", why="This is given.")
    for letter, half in (("f", slice(3)), ("n", slice(3, 6))):
        work.add(
            f"{letter}_e",
            _in_tool_axes,
            {
                "R_0_e": Of("T_0e", rotation),
                "R_0_f": Of("R_0f"),
                "x": Of("F", itemgetter(half)),
            },
            label=f"{letter}_e = {R} {letter}",
            why=f"${R}$ changes the axes of ${letter}$.",
            kind="tool axes",
            beside=True,
        )
    add_inwards(work)


def add_inwards(work: Derivation) -> None:
    """From the steps f_e and n_e to each link's f and n, and tau."""
    arm, n = work.arm, work.arm.n
    work.section(
        "Inwards, link by link",
        "$f_i$ and $n_i$ are what link $i$ gets from the link before, in its own axes and about "
        "its own origin. $P_i$ is the last column of $T_{i-1,i}$, and $z = (0, 0, 1)$.",
    )
    for i in range(n, 0, -1):
        k = "e" if i == n else i + 1
        inputs, R = _handed_in(i, k), symbol("R", i, k)
        label, why = f"f_{{{i}}} = {R} f_{{{k}}}", f"The force passes through link {i} unchanged."
        work.add(f"f_{i}", _force, inputs, label=label, why=why, kind="force")
        label = rf"n_{{{i}}} = {R} n_{{{k}}} + P_{{{k}}} \times f_{{{i}}}"
        why = "It picks up a moment on the way."
        inputs = inputs | {"f": Of(f"f_{i}")}
        work.add(f"n_{i}", _moment, inputs, label=label, why=why, kind="moment", beside=True)
        slides = bool(arm.prismatic[i - 1])
        share, inputs = f"{'f' if slides else 'n'}_{{{i}}}", {"f": Of(f"f_{i}"), "n": Of(f"n_{i}")}
        if is_standard(arm):  # The joint's axis is the z of the frame before.
            inputs, R = _handed_in(i - 1, i), symbol("R", i - 1, i)
            lever = "" if slides else rf" + P_{{{i}}} \times {R} f_{{{i}}}"
            share = f"({R} {share}{lever})"
        work.add(
            f"tau_{i}",
            _share_in_frame_before if is_standard(arm) else joint_share,
            inputs | {"slides": slides},
            label=rf"\tau_{{{i}}} = {share} \cdot z",
            why=f"The motor gives the {'force along' if slides else 'moment about'} the joint's "
            "axis, and the bearing takes the rest.",
            kind="share",
            beside=True,
        )
    work.section("The joint torques")
    shares = {"entries": [Of(f"tau_{i}", lambda x: np.asarray(x)[()]) for i in range(1, n + 1)]}
    work.add("tau", _listed, shares, label=r"\tau", why="Here they are, base first.")


def _handed_in(i: int, k: int | str) -> dict[str, Of]:
    T = name("T", i, k)
    return {"R": Of(T, rotation), "P": Of(T, origin), "f": Of(f"f_{k}"), "n": Of(f"n_{k}")}


def _in_tool_axes(R_0_e: Array, R_0_f: Array, x: Array) -> Array:
    return R_0_e.T @ R_0_f @ x


def _force(R: Array, P: Array, f: Array, n: Array) -> Array:
    return force_step(R, P, f, n)[0]


def _moment(R: Array, P: Array, f: Array, n: Array) -> Array:
    """Here f is in this link's axes already, so that a student's own f is carried forward."""
    return force_step(np.eye(3, dtype=int), P, f, R @ n)[1]


def _share_in_frame_before(R: Array, P: Array, f: Array, n: Array, slides: bool) -> Scalar:
    return joint_share(*force_step(R, P, f, n), slides)


def _listed(entries: list[Scalar]) -> Array:
    return np.array(entries)
