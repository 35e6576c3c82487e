"""Turn what is typed into a form into a topic's givens. The text is parsed, and never run."""

import ast
import inspect
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, get_args, get_origin

import numpy as np

from robokit import transforms
from robokit.arms import models
from robokit.arms.arm import Arm
from robokit.engine.formulas import kind_of
from robokit.maths import ch09_paths, ch09_trajectories
from robokit.tutor.working.written_values import as_written

STOCK_ARMS: dict[str, Callable[..., Arm]] = {
    "planar(l1, l2)": models.planar,
    "planar(l1, l2, l3)": models.planar,
    "scara()": models.scara,
    "stanford(d2)": models.stanford,
    "puma560()": models.puma560,
    "ur5()": models.ur5,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {x.__name__: x for x in STOCK_ARMS.values()}
_FUNCTIONS |= {
    x: getattr(transforms, x) for x in ("rot_x", "rot_y", "rot_z", "rot_axis", "transform")
}
_FUNCTIONS |= {
    x: getattr(ch09_trajectories, x)
    for x in ("cubic", "quintic", "polynomial", "trapezoid", "spline")
}
_FUNCTIONS |= {x: getattr(ch09_paths, x) for x in ("line", "arc", "helix")}
_CALL = re.compile(rf"\s*({'|'.join(_FUNCTIONS)})\(")
_NAMED_VALUE = re.compile(r"(?:^|[,;])\s*(\w+)\s*=", re.MULTILINE)
_LONGEST, _MOST_JOINTS = 2000, 8


def types_of(given: inspect.Parameter) -> list[Any]:
    """List the types and the literal values that a given's annotation allows."""

    def parts(annotation: Any) -> list[Any]:
        origin, inner = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return parts(inner[0])
        if origin is Literal:
            return [*inner]
        return (
            [y for x in inner for y in parts(x)]
            if type(None) in inner or "Union" in str(origin)
            else [origin or annotation]
        )

    return parts(given.annotation)


def is_an_arm(given: inspect.Parameter) -> bool:
    """Tell whether a given is an arm and nothing else."""
    return {*types_of(given)} - {type(None)} == {Arm}


def options_of(given: inspect.Parameter) -> list[str]:
    """List what a given can be, if it is one of a few words."""
    types = [x for x in types_of(given) if x is not type(None)]
    return ["no", "yes"] if types == [bool] else types * all(isinstance(x, str) for x in types)


def value_of(given: inspect.Parameter, text: str) -> Any:
    """Read one given. Raise ValueError or TypeError, with words for the student."""
    text, types = text.strip(), types_of(given)
    if len(text) > _LONGEST:
        raise ValueError(f"{given.name} is over {_LONGEST} characters long.")
    if options_of(given):
        return text == "yes" if bool in types else text
    if is_an_arm(given):
        return arm_of(text)
    if text.lower() == "none":
        return None
    if _CALL.match(text):
        return _called(text)
    if int in types and text.isdecimal():
        return int(text[:9])
    if _NAMED_VALUE.match(text) and any(
        getattr(x, "__name__", "") in ("dict", "Mapping") for x in types
    ):
        names, values = (_NAMED_VALUE.split(text)[i::2] for i in (1, 2))
        texts = dict(zip(names, map(str.strip, values), strict=True))
        if _is_read_by_the_topic(given, texts):
            return texts
        return {x: _called(y) if _CALL.match(y) else _numbers(x, y) for x, y in texts.items()}
    return (
        text if str in types or _is_read_by_the_topic(given, text) else _numbers(given.name, text)
    )


def _is_read_by_the_topic(given: inspect.Parameter, typed: Any) -> bool:
    """Tell whether a given has its own way to read what was typed, as moves and formulas have."""
    kind = kind_of(given.annotation)
    if kind and not kind.with_first:
        with suppress(ValueError, TypeError):
            kind.check(given.name, typed)
            return True
    return Mapping in types_of(given)


def arm_of(text: str) -> Arm:
    """Read a stock arm, a walk, or a pasted table with its headings."""
    try:
        arm: Arm = _called(text) if _CALL.match(text) else Arm.from_text(text)
    except ValueError as error:
        if "convention=" not in str(error):  # That advice is for those who write Python.
            raise
        raise ValueError("Put a line above the table: `Standard DH` or `Modified DH`.") from None
    if not isinstance(arm, Arm) or arm.n > _MOST_JOINTS:
        raise ValueError(f"Expected an arm of up to {_MOST_JOINTS} joints.")
    return arm


def _numbers(name: str, text: str) -> Any:
    return np.asarray(as_written(name, text.strip())).tolist()


def _called(text: str) -> Any:
    """Read calls of the functions above, as in `line([0, 0], [1, 1]).timed(cubic(0, 1, 2))`."""
    source = " ".join(text.split()).replace("°", "*pi/180")

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Call(ast.Name(name)) if name in _FUNCTIONS:
                function = _FUNCTIONS[name]
            case ast.Call(ast.Attribute(path, "timed")):
                function = value(path).timed
            case ast.BinOp(left, ast.MatMult(), right):
                return value(left) @ value(right)
            case ast.Constant(str(word)):
                return word
            case _:
                return _numbers("An argument", ast.get_source_segment(source, node) or "")
        assert isinstance(node, ast.Call)
        return function(
            *map(value, node.args), **{x.arg or "": value(x.value) for x in node.keywords}
        )

    try:
        return value(ast.parse(source, mode="eval").body)
    except (SyntaxError, AttributeError, RecursionError):
        raise ValueError(f"`{text[:60]}` cannot be read. Check its brackets and commas.") from None
