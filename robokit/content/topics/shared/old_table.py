"""The derivations themselves. Each topic is a function that adds its steps to a `Derivation`."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from robokit.engine.scalars import Array, Values
from robokit.arms.arm import Arm, as_joint_values, check_arm, orientation_of, typical
from robokit.arms.task import row_names
from robokit.engine.checks import as_array, as_wrenches, check_option
from robokit.tutor.working.derivation import Derivation
from robokit.tutor.common.notation import Notation, rate_symbols
from robokit.content.topics.ik import ik
from robokit.content.topics.jacobian import jacobian
from robokit.content.topics.pose import pose
from robokit.content.topics.shared.propagation import propagation
from robokit.content.topics.singularities import singularities
from robokit.content.topics.shared.statics import statics, wrench_symbols

TOPICS: dict[str, tuple[str, Callable[..., None]]] = {
    "pose": ("The pose of the tool", pose),
    "jacobian": ("The Jacobian, in its explicit form", jacobian),
    "propagation": ("Velocities, link by link", propagation),
    "statics": ("The joint torques", statics),
    "singularities": ("The singularities", singularities),
    "ik": ("Every solution of the inverse kinematics", ik),
}


def derive(arm: Arm, topic: str, q: Values | None = None, **options: Any) -> Derivation:
    """Check the options, and list the steps. Nothing is worked out yet."""
    check_arm(arm)
    check_option("topic", topic, TOPICS)
    title, add_steps = TOPICS[topic]
    options = {name: x for name, x in options.items() if x is not None}
    taken = list(inspect.signature(add_steps).parameters)[1:]
    if extra := options.keys() - taken:
        raise TypeError(
            f"{topic!r} has no option {min(extra)}; its options are: {', '.join(['q', *taken])}."
        )
    if topic == "ik" and q is not None:
        raise TypeError("'ik' finds q, so it has no option q. Give target=arm.pose(q) instead.")
    if "frame" in options:
        orientation_of(options["frame"], *typical(arm))
    values = _one("q", as_joint_values(arm, "q", arm.symbols if q is None else q))
    symbols = set(arm._linkage.dimensions)
    if "q_dot" in options:
        options["q_dot"] = _one("q_dot", as_joint_values(arm, "q_dot", options["q_dot"]))
    elif "q_dot" in taken:
        symbols.update(rate_symbols(arm))
    if "wrench" in options:
        options["wrench"] = _one("wrench", as_wrenches("wrench", options["wrench"]))
    elif "wrench" in taken:
        options["rows"] = row_names(options.get("rows"), arm.task)
        options["wrench"] = wrench_symbols(options["rows"])
    if "target" in options:
        options["target"] = as_array("target", options["target"])
    for array in [values, *(x for x in options.values() if isinstance(x, np.ndarray))]:
        symbols.update(s for x in array.flat for s in getattr(x, "free_symbols", ()))
    work = Derivation(arm, values, title, Notation(arm, symbols))
    add_steps(work, **options)
    return work


def _one(name: str, values: Array) -> Array:
    if values.ndim > 1:
        raise ValueError(f"{name} has shape {values.shape}; expected one, and not a batch.")
    return values
