"""A serial arm: its joints, its tool, and where they are at a given q."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from robokit.algebra.scalars import Array, Values, is_sympy, result
from robokit.chain import Chain
from robokit.checks import as_poses, as_scalar, check_option
from robokit.dh import CONVENTIONS, PARAMETERS, Row, joint_of
from robokit.evaluation import Linkage
from robokit.tables import dh_table
from robokit.task import Rows, row_names, task_from_geometry

MAX_JOINTS = 200


class Axes(NamedTuple):
    """A row a joint, in base axes: the direction Zᵢ, and a point Oᵢ on that line."""

    directions: Values
    points: Values


@dataclass(frozen=True, eq=False, repr=False)
class Arm:
    """A serial arm, which never changes. Make one with `Arm.from_dh` or `load_arm`.

    Wherever a `q` is asked for, give a value for each joint (radians or metres), an
    array of many such, or symbols, such as `arm.symbols`.
    """

    _linkage: Linkage
    _task: tuple[str, ...] | None = None
    dh: tuple[Row, ...] | None = None  # None for an arm that came from URDF.
    convention: str | None = None
    name: str = "arm"

    def __post_init__(self) -> None:
        if not isinstance(self._linkage, Linkage):
            raise TypeError("Make an arm with Arm.from_dh(rows) or load_arm(path), not Arm(...).")
        if not 1 <= self.n <= MAX_JOINTS:
            raise ValueError(f"The arm has {self.n} joints; expected 1 to {MAX_JOINTS}.")

    @classmethod
    def from_dh(
        cls,
        rows: Iterable[Row],
        *,
        convention: str = "modified",
        tool: Values = None,
        task: Rows = None,
        name: str = "arm",
    ) -> "Arm":
        """An arm from `Revolute` and `Prismatic` rows, base first.

        `convention` is "modified" (Craig's) or "standard". `tool` is the 4×4 pose of
        the tool in the last link's frame. `task` overrides `arm.task`.
        """
        check_option("convention", convention, CONVENTIONS)
        table = tuple(rows) if isinstance(rows, Iterable) else None
        if table is None or not all(isinstance(row, Row) for row in table):
            raise TypeError(
                f"rows is {rows!r}; expected a list of Revolute(...) and Prismatic(...)."
            )
        T_n_e = np.eye(4) if tool is None else as_poses("tool", tool).copy()
        if T_n_e.ndim > 2:
            raise ValueError(f"tool has shape {T_n_e.shape}; expected one pose, (4, 4).")
        joints = [joint_of(row, convention, f"joint {i}") for i, row in enumerate(table, 1)]
        chosen = None if task is None else row_names(task, name="task")
        return cls(Linkage(joints, T_n_e), chosen, table, convention, str(name))

    def pose(self, q: Values) -> Values:
        """T_0e, the 4×4 pose of the tool in the base frame {0}."""
        return result(self._linkage.evaluate(Chain.pose, q))

    def frames(self, q: Values) -> Values:
        """The n + 2 poses of {0}, {1}, … {n} and the tool, all in the base frame."""
        return result(self._linkage.evaluate(Chain.frames, q))

    def axes(self, q: Values) -> Axes:
        """Each joint's direction and a point on its axis, whatever the convention."""
        both = self._linkage.evaluate(Chain.axes, q)
        return Axes(result(both[..., 0, :, :]), result(both[..., 1, :, :]))

    @property
    def n(self) -> int:
        """The number of joints."""
        return len(self._linkage.joints)

    @property
    def prismatic(self) -> Array:
        """εᵢ for each joint: True if it slides, False if it turns."""
        return _read_only(np.array([joint.prismatic for joint in self._linkage.joints]))

    @property
    def limits(self) -> Array:
        """n×2: the lowest and highest q of each joint, ±inf where there is no limit."""
        return _read_only(np.array([joint.limits for joint in self._linkage.joints]))

    @property
    def joint_names(self) -> tuple[str, ...]:
        """The names that a URDF file gave, or else "joint 1", "joint 2", and so on."""
        return tuple(joint.name for joint in self._linkage.joints)

    @property
    def tool(self) -> Values:
        """T_ne, the pose of the tool in the last link's frame."""
        return result(_read_only(self._linkage.tool.copy()))

    @cached_property
    def task(self) -> tuple[str, ...]:
        """The rows of the Jacobian that this arm is meant to control."""
        if self._task:
            return self._task
        arm, q = typical(self)
        return task_from_geometry(arm.axes(q).directions, arm.prismatic, arm.pose(q)[:, :3, 3])

    @cached_property
    def symbols(self) -> tuple[Any, ...]:
        """A SymPy symbol for each joint: q1, q2, …, or d3 where joint 3 slides."""
        import sympy

        taken = {str(symbol) for symbol in self._linkage.dimensions}
        names = [
            next(
                x for x in (f"d{i}" if slides else f"q{i}", f"q{i}", f"joint{i}") if x not in taken
            )
            for i, slides in enumerate(self.prismatic, 1)
        ]
        return tuple(map(sympy.Symbol, names))

    def subs(self, values: Mapping[Any, Values]) -> "Arm":
        """This arm with values put in for symbolic dimensions: `arm.subs({"l1": 0.5})`."""
        known = self._linkage.dimensions
        by_name = {str(key): as_scalar(str(key), value) for key, value in values.items()}
        if unknown := by_name.keys() - set(map(str, known)):
            choices = ", ".join(map(str, known)) or "none"
            raise ValueError(f"The arm has no symbol {min(unknown)!r}; its symbols are: {choices}.")
        if self.dh is None or self.convention is None:
            return self
        substitutions = {symbol: by_name.get(str(symbol), symbol) for symbol in known}

        def put_in(entry: Values) -> Values:
            entry = entry.subs(substitutions, simultaneous=True) if is_sympy(entry) else entry
            return entry if getattr(entry, "free_symbols", None) else float(entry)

        rows = [replace(r, **{x: put_in(getattr(r, x)) for x in PARAMETERS}) for r in self.dh]
        tool = [[put_in(entry) for entry in row] for row in self._linkage.tool]
        return Arm.from_dh(
            rows, convention=self.convention, tool=tool, task=self._task, name=self.name
        )

    def __repr__(self) -> str:
        kinds = "".join("P" if slides else "R" for slides in self.prismatic)
        source = f"{self.convention} DH" if self.dh else "URDF"
        return f"<Arm {self.name!r}: {kinds}, {source}, task {' '.join(self.task)}>"

    def _repr_latex_(self) -> str | None:
        """A notebook shows the DH table, if there is one."""
        if self.dh is None:
            return None
        return dh_table(self.dh, self.symbols, self._linkage.tool, self.convention == "modified")


def check_arm(arm: object) -> None:
    if not isinstance(arm, Arm):
        raise TypeError(f"arm is a {type(arm).__name__}; expected an Arm, such as rk.planar(1, 1).")


def size_at(arm: Arm, q: Array) -> Array:
    """The length along the arm from its first joint to its tool; 1 if that is nothing."""
    points = np.concatenate([arm.axes(q).points, arm.pose(q)[..., None, :3, 3]], axis=-2)
    size = np.linalg.norm(np.diff(points, axis=-2), axis=-1).sum(axis=-1)
    return np.where(size > 1e-12 * np.abs(points).max(axis=(-2, -1)), size, 1.0)


def typical(arm: Arm) -> tuple[Arm, Array]:
    """The arm with numbers for any symbols, and a few q that are in no way special."""
    if arm._linkage.is_symbolic:
        symbols = arm._linkage.dimensions
        arm = arm.subs({x: 0.5 + 0.1 * np.sqrt(i + 2) for i, x in enumerate(symbols)})
    q = 2.5 * np.sin(np.arange(1, 1 + 5 * arm.n).reshape(5, arm.n) ** 2)
    return arm, np.where(arm.prismatic, q * size_at(arm, np.zeros(arm.n)), q)


def _read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
