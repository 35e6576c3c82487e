"""`rk.explain`: a topic's derivation, on the caller's own data."""

from typing import Any

from robokit.arms.task import Rows
from robokit.engine.scalars import Values
from robokit.tutor.working.topic import topic_named
from robokit.tutor.working.worked_solution import Working


def explain(
    arm: Any,
    topic: str,
    *,
    rows: Rows = None,
    q: Values | None = None,
    frame: str | int | None = None,
    q_dot: Values | None = None,
    wrench: Values | None = None,
    method: str | None = None,
    target: Values | None = None,
    heading: Values | None = None,
    **givens: Any,
) -> Working:
    """Work a topic step by step, as on a board. It is in `arm.symbols` unless `q` is given.

    topic            gives                                      its options, besides q
    "pose"           each transform, then T, p and R
    "jacobian"       each axis, lever arm and column, then J    rows, frame
    "propagation"    each link's ω and v, then J                rows, frame, q_dot
    "statics"        τ = JᵀF, or with method="propagation"      rows, frame, wrench, method
                     each link's f and n
    "singularities"  det J or the minors, and the branches      rows
    "ik"             an equation a joint, and every solution    target, heading

    >>> work = rk.explain(rk.planar(2, 1), "jacobian", rows="vx vy")
    >>> rk.show(work["r_2"])
    [c₁₂]
    [s₁₂]
    [  0]
    """
    options = {"q": q, "rows": rows, "frame": frame, "q_dot": q_dot, "wrench": wrench}
    options |= {"method": method, "target": target, "heading": heading}
    return Working(topic_named(topic), arm, options | givens)
