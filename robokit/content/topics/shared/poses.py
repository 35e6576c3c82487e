"""Givens that may hold symbols, for the topics that work with J at one pose."""

from typing import Annotated, Any, TypeAlias

import numpy as np

from robokit.arms.arm import Arm, as_joint_values
from robokit.arms.task import LINEAR, ROWS, Rows, row_names
from robokit.engine.checks import as_array, as_wrenches
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array, Values
from robokit.tutor.working.derivation import Derivation, Of, given
from robokit.tutor.working.samples import Run, numbers, samples_of
from robokit.tutor.working.written_values import as_written

_MOST_ROWS = 26  # Each is named by a letter.
_RIGHT_ANGLES = {
    round(x, places): x
    for x in np.pi / 2 * np.array([-4, -3, -2, -1, 1, 2, 3, 4])
    for places in (3, 4)
}


def _read(name: str, value: Any) -> Any:
    """Read a value that is text, or has text in it. SymPy's exact numbers stay exact."""
    return as_written(name, value) if _has_text(value) else value


def _has_text(value: Any) -> bool:
    return any(map(_has_text, value)) if isinstance(value, list | tuple) else isinstance(value, str)


def _as_joint_vector(arm: Arm, name: str, value: Values) -> Array:
    return as_joint_values(arm, name, _read(name, value))


def _as_wrench(name: str, value: Values) -> Array:
    return as_wrenches(name, _read(name, value))


def _as_pose(arm: Arm, name: str, value: Values) -> Array:
    """Read joint values. An angle typed as 1.5708 or 3.142 is taken as the exact one."""
    q = _as_joint_vector(arm, name, value).copy()
    for place in np.ndindex(q.shape):
        if not (arm.prismatic[place[-1]] or getattr(q[place], "free_symbols", None)):
            q[place] = _RIGHT_ANGLES.get(float(q[place]), q[place])
    return q


def _as_vector(name: str, value: Values) -> Array:
    return np.atleast_1d(as_array(name, _read(name, value)))


def _as_rows(name: str, value: Values) -> Array:
    rows = np.atleast_2d(as_array(name, _read(name, value)))
    if rows.ndim > 2 or not 0 < len(rows) <= _MOST_ROWS:
        raise ValueError(f"{name} has shape {rows.shape}; expected 1 to {_MOST_ROWS} vectors.")
    return rows


def _as_poses(arm: Arm, name: str, value: Values) -> Array:
    return np.array([_as_pose(arm, name, q) for q in _as_rows(name, value)])


JointVector: TypeAlias = Annotated[Array | None, Kind(_as_joint_vector, 1, with_first=True)]
AnyWrench: TypeAlias = Annotated[Array | None, Kind(_as_wrench, 1)]
OnePose: TypeAlias = Annotated[Array | None, Kind(_as_pose, 1, with_first=True)]
SeveralPoses: TypeAlias = Annotated[Array | None, Kind(_as_poses, with_first=True)]
AnyVector: TypeAlias = Annotated[Array | None, Kind(_as_vector, 1)]
SeveralVectors: TypeAlias = Annotated[Array | None, Kind(_as_rows)]


def rows_for(arm: Arm, rows: Rows, vector: Array | None) -> tuple[str, ...]:
    """Read `rows`. By default they are the arm's task, or the usual ones for a vector's size."""
    usual = [arm.task, tuple(x for x in arm.task if x in LINEAR), LINEAR, ROWS]
    fitting = [x for x in usual if vector is not None and len(x) == len(vector)]
    return row_names(rows, next(iter(fitting), arm.task))


def add_at_pose(work: Derivation, name: str, label: str, source: str, q: Array | None) -> Array:
    """Add an earlier step again at q, and return q. With None, the joints stay symbols."""
    if q is not None:
        work.at(name, label, source, q)
        return q
    label = "" if work.steps[source].label else label.replace("(q^*)", "")
    work.step(name, label, "This comes from the link transforms.", given, value=Of(source))
    return work.q


def sampled(work: Derivation, value: Any) -> Any:
    """Return a named step, or an array, in floats. Symbols get ordinary values."""
    sample = samples_of(work, 1)[0]
    if isinstance(value, str):
        return Run(work, sample)[value]
    return numbers(value, sample, work.notation)
