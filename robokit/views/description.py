"""An explorer as JSON text, from which another Python can make it again with NumPy alone.

Numbers, text and lists stand for themselves. Anything else is {"its kind": its contents}.
"""

import json
from collections.abc import Mapping
from dataclasses import fields
from math import isfinite
from typing import Any

import numpy as np

from robokit.arms.arm import Arm, linkage_of
from robokit.arms.chain import Joint, Linkage
from robokit.arms.dh import PARAMETERS, Prismatic, Revolute
from robokit.engine.scalars import Array, array_of, is_sympy
from robokit.maths.ch09_paths import Motion, Path
from robokit.maths.ch09_timing import Pieces, Polynomial
from robokit.views.picture import Picture

FORMAT = 1
_RECORDS: dict[str, Any] = {x.__name__: x for x in (Joint, Motion, Path, Pieces, Polynomial)}


class NotPortableError(Exception):
    """This explorer cannot move on an exported page. The message says why."""


def describe(picture: Picture, poses: Mapping[str, Array] | None) -> str:
    """Write a picture's arm, layers and options as JSON, for an exported page."""
    for layer in picture.layers:
        if not type(layer).__module__.startswith("robokit."):
            raise NotPortableError(_only_in_a_notebook(f"its layer {type(layer).__name__} is"))
    arguments = {}
    for name, value in picture.arguments.items():
        try:
            arguments[name] = _plain(value)
        except TypeError:
            raise NotPortableError(_only_in_a_notebook(f"its option {name} is")) from None
    moved_to = None if np.array_equal(picture.q, picture.start) else picture.q.tolist()
    whole = {"format": FORMAT, "arguments": arguments, "poses": _plain(poses), "q": moved_to}
    return json.dumps(whole, separators=(",", ":"))


def from_description(text: str) -> tuple[Picture, dict[str, Array] | None]:
    """Make the picture and its named poses again from the JSON of `describe`."""
    whole = json.loads(text)
    if whole["format"] > FORMAT:
        raise ValueError("This explorer was saved by a newer robokit. Upgrade, or run it again.")
    picture = Picture(**{name: _rebuilt(value) for name, value in whole["arguments"].items()})
    if whole["q"] is not None:
        picture.q = np.array(whole["q"], dtype=float)
    return picture, _rebuilt(whole["poses"])


def _only_in_a_notebook(culprit: str) -> str:
    return f"This picture moves only in its notebook, since {culprit} code that is written there."


def _plain(value: Any) -> Any:
    if is_sympy(value):
        numbers = array_of(value).astype(float)
        value = numbers if numbers.ndim else float(numbers)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not isfinite(value):
        return {"float": str(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple | range):
        items = list(map(_plain, value))
        return {"tuple": items} if isinstance(value, tuple) else items
    if isinstance(value, Mapping):
        return {"dict": [[_plain(key), _plain(item)] for key, item in value.items()]}
    if isinstance(value, Arm):
        return {"arm": {name: _plain(part) for name, part in _parts_of(value).items()}}
    if type(value) in _RECORDS.values():
        return {type(value).__name__: [_plain(getattr(value, x.name)) for x in fields(value)]}
    if hasattr(value, "__array__"):
        return {"array": _plain(np.asarray(value).tolist())}
    raise TypeError(f"{value!r} cannot be written as JSON.")


def _rebuilt(plain: Any) -> Any:
    if isinstance(plain, list):
        return list(map(_rebuilt, plain))
    if not isinstance(plain, dict):
        return plain
    [(kind, contents)] = plain.items()
    if kind == "arm":
        return _arm(**{name: _rebuilt(part) for name, part in contents.items()})
    if kind in _RECORDS:
        return _RECORDS[kind](*_rebuilt(contents))
    makers: dict[str, Any] = {"float": float, "tuple": tuple, "dict": dict, "array": np.array}
    return makers[kind](_rebuilt(contents))


def _parts_of(arm: Arm) -> dict[str, Any]:
    table = [[*(getattr(row, name) for name in PARAMETERS), row.limits] for row in arm.dh or ()]
    linkage = linkage_of(arm)
    return {
        "name": arm.name,
        "task": list(arm.task),
        "joints": list(linkage.joints),
        "tool": linkage.tool,
        "base": linkage.base,
        "table": table,
        "convention": arm.convention,
    }


def _arm(
    *,
    name: str,
    task: list[str],
    joints: list[Joint],
    tool: Array,
    base: Array,
    table: list[list[Any]],
    convention: str | None,
) -> Arm:
    kinds = [Prismatic if joint.prismatic else Revolute for joint in joints]
    rows = tuple(kind(*row) for kind, row in zip(kinds, table, strict=False))
    return Arm(Linkage(tuple(joints), tool, base), tuple(task), rows or None, convention, name)
