"""Velocities handed outwards, link by link, and the Jacobian read off them (lecture 02)."""

from typing import Any

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.task import Rows
from robokit.content.topics.jacobian import add_turned, usual_rows
from robokit.content.topics.shared.givens import Frame, OneQ
from robokit.content.topics.shared.link_transforms import (
    add_axes,
    add_links,
    add_products,
    in_plane,
    is_standard,
    name,
    symbol,
)
from robokit.engine.scalars import Array, Scalar, stacked, times
from robokit.engine.typeset import latex
from robokit.maths.ch02_velocity_propagation import spin_step, velocity_step
from robokit.tutor.common.notation import rate_symbols
from robokit.tutor.working.derivation import Derivation, Of, given, origin, rotation_back

_SAME_AXES, _NOTHING = np.eye(3, dtype=int), np.zeros(3, dtype=int)


def derive(
    work: Derivation,
    arm: Arm,
    *,
    q: OneQ = None,
    rows: Rows = None,
    frame: Frame = "base",
    q_dot: OneQ = None,
) -> None:
    work.put_in(q)
    rates = rate_symbols(arm)
    work.add_symbols(rates if q_dot is None else ())
    add_links(work)
    add_products(work, shown=0)
    work.add("q_dot", given, {"value": np.array(rates) if q_dot is None else q_dot})
    work.add("omega_0", given, {"value": _NOTHING})
    work.add("v_0", given, {"value": _NOTHING})
    work.section(
        "Outwards, link by link",
        r"Start from $v_0 = \omega_0 = 0$. Each link's velocities are in its own axes. "
        r"$R_{i,i-1}$ is the transpose of the rotation in $T_{i-1,i}$, $P_i$ is that transform's "
        "last column, and $z = (0, 0, 1)$.",
    )
    for i in range(1, arm.n + 2):
        _add_link(work, i, rates)
    axes = add_axes(work, frame) or "0"
    R = symbol("R", axes, "e")
    work.section("The Jacobian" if q_dot is None else "In the axes asked for")
    if q_dot is None:
        halves = {"top": Of("v_e", per=rates), "bottom": Of("omega_e", per=rates)}
        why = r"Column $j$ holds the coefficients of $\dot q_j$ in $v_e$ and $\omega_e$."
        work.add("J_e", stacked, halves, label="{}^eJ", why=why, rows=usual_rows(arm))
    inputs = {"R_0_f": Of("R_0f"), "T_0_e": Of("T_0e")}
    why = "The product of the links' rotations leads back from the tool's axes."
    work.add(name("R", axes, "e"), _tool_axes, inputs, label=R, why=why)
    for vector, letter in (("omega", r"\omega"), ("v", "v")):
        work.add(
            vector,
            times,
            {"matrices": Of(name("R", axes, "e")), "vectors": Of(f"{vector}_e")},
            label="" if q_dot is None else f"{letter} = {R} {letter}_e",
            why=f"It changes the axes of ${letter}_e$.",
            kind="turn back",
            beside=vector == "v",
            rows=in_plane(arm) if vector == "v" else {},
        )
    work.result = "v"
    if q_dot is None:
        why = f"${R}$ turns both halves of ${{}}^eJ$."
        add_turned(work, "J_e", Of(name("R", axes, "e")), rows, "J", why)


def _add_link(work: Derivation, i: int, rates: tuple[Any, ...]) -> None:
    arm = work.arm
    is_tool = i > arm.n
    k = "e" if is_tool else i
    T, slides = name("T", i - 1, k), not is_tool and bool(arm.prismatic[i - 1])
    shared = {
        "R": Of(T, rotation_back),
        "omega": Of(f"omega_{i - 1}"),
        "rate": 0 if is_tool else Of("q_dot", lambda q_dot: q_dot[i - 1]),
        "slides": slides,
    }
    R, w, v = symbol("R", k, i - 1), rf"\omega_{{{i - 1}}}", f"v_{{{i - 1}}}"
    added = "" if is_tool else rf" + {latex(rates[i - 1])}\,z"
    spin, slide = ("", added) if slides else (added, "")
    if is_standard(arm):  # The joint moves first, along the z of the frame before.
        rules: Any = _spin_after_joint, _velocity_after_joint
        w = f"({w}{spin})" if spin else w
        formulas = f"{R} {w}", rf"{R} ({v}{slide} + {w} \times P_{{{k}}})"
    else:
        rules = spin_step, velocity_step
        formulas = f"{R} {w}{spin}", rf"{R} ({v} + {w} \times P_{{{k}}}){slide}"
    before = f"link {i - 1}" if i > 1 else "the base"
    if is_tool:
        why = "The tool is one more link, with no joint."
    elif slides:
        why = f"Joint {i} slides, so link {i} turns just as {before} does."
    else:
        why = f"Joint {i} adds its own spin to that of {before}."
    label = rf"\omega_{{{k}}} = {formulas[0]}"
    work.add(f"omega_{k}", rules[0], shared, label=label, why=why, kind="spin", joint=i)
    why = rf"The origin is carried by {before}, so it gains $\omega \times P$"
    if is_standard(arm) and not is_tool:
        why = rf"The origin is carried by link {i}, so it gains $\omega \times P$"
    why += ", and the slide as well." if slides else "."
    work.add(
        f"v_{k}",
        rules[1],
        shared | {"P": Of(T, origin), "v": Of(f"v_{i - 1}")},
        label=f"v_{{{k}}} = {formulas[1]}",
        why=why,
        kind="velocity",
        joint=i,
        beside=True,
        rows=in_plane(arm),
    )


def _spin_after_joint(R: Array, omega: Array, rate: Scalar, slides: bool) -> Array:
    return spin_step(R, spin_step(_SAME_AXES, omega, rate, slides))


def _velocity_after_joint(
    R: Array, P: Array, v: Array, omega: Array, rate: Scalar, slides: bool
) -> Array:
    v = velocity_step(_SAME_AXES, _NOTHING, v, omega, rate, slides)
    return velocity_step(R, P, v, spin_step(_SAME_AXES, omega, rate, slides))


def _tool_axes(R_0_f: Array, T_0_e: Array) -> Array:
    return R_0_f.T @ T_0_e[:3, :3]
