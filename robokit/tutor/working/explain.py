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

    the first argument   topics
    an arm               "dh", "pose", "screws"; "jacobian", "propagation", "singularities",
                         "rates", "acceleration", "statics", "representations";
                         "ik", "workspace", "numerical_ik", "control"
    moves or transforms  "frames"
    a rotation or pose   "euler", "axis_angle", "logarithm"
    a timing law, path   "timing", "fitting", "path"

    The manual's pages in docs/topics have each topic's options. A wrong option lists them too.

    >>> work = rk.explain(rk.planar(2, 1), "jacobian", rows="vx vy")
    >>> rk.show(work["r_2"])
    [c₁₂]
    [s₁₂]
    [  0]
    """
    options = {"q": q, "rows": rows, "frame": frame, "q_dot": q_dot, "wrench": wrench}
    options |= {"method": method, "target": target, "heading": heading}
    return Working(topic_named(topic), arm, options | givens)
