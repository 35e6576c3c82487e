"""The forms in which the same numbers may come: a list, a column, or pieces such as (v, ω)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from robokit.engine.scalars import Array

Shape = tuple[int, ...]


def as_array(output: Any) -> Array | None:
    """Return an output as an array of floats, or None if it cannot be one."""
    try:
        return np.array(output, dtype=float)
    except (ValueError, TypeError, OverflowError):
        return None


def in_shape(output: Any, shape: Shape) -> Array | None:
    """The output in this shape, if it is a form of it. Nothing is transposed or broadcast."""
    value = as_array(output)
    if value is not None and _same_form(value.shape, shape):
        return value.reshape(shape)
    if not isinstance(output, list) or len(output) < 2 or not 0 < len(shape) <= 2:
        return None
    if len(shape) == 1:
        value = _joined(output)
    else:
        value = _stacked([as_array(piece) for piece in output], shape[1])
    return value if value is not None and value.shape == shape else None


def as_values(output: Any, shapes: Sequence[Shape]) -> list[Any] | None:
    """The output as one value for each shape, even if vectors came joined end to end."""
    if isinstance(output, list) and len(output) == 1 and isinstance(output[0], list):
        output = output[0]  # A row vector.
    if not isinstance(output, list):
        return None
    if len(output) == len(shapes):
        return output
    sizes = [int(np.prod(shape)) for shape in shapes]
    whole = in_shape(output, (sum(sizes),))
    if whole is None or any(len(shape) > 1 for shape in shapes):
        return None
    return [piece.tolist() for piece in np.split(whole, np.cumsum(sizes)[:-1])]


def describe_shape(shape: Shape) -> str:
    """Describe a shape in words."""
    if 0 in shape:
        return "empty"
    if not shape or shape == (1,):
        return "one number"
    return f"{shape[0]} numbers" if len(shape) == 1 else f"of shape {'×'.join(map(str, shape))}"


def _same_form(got: Shape, wanted: Shape) -> bool:
    long_got, long_wanted = ([n for n in shape if n != 1] for shape in (got, wanted))
    both_empty = 0 in got and 0 in wanted
    return got == wanted or both_empty or (long_got == long_wanted and len(long_wanted) <= 1)


def _joined(output: list[Any]) -> Array | None:
    """Numbers and vectors, end to end. A grid of more than two rows is a matrix, not pieces."""
    pieces = [x for x in map(as_array, output) if x is not None and x.squeeze().ndim <= 1]
    is_grid = len(pieces) > 2 and len({x.size for x in pieces}) == 1 and pieces[0].size > 1
    return None if is_grid or len(pieces) < len(output) else np.concatenate(pieces, axis=None)


def _stacked(pieces: list[Array | None], width: int) -> Array | None:
    """Rows and blocks of rows, one under another."""
    blocks = []
    for piece in pieces:
        if piece is None or not (_same_form(piece.shape, (width,)) or piece.shape[1:] == (width,)):
            return None
        blocks.append(piece.reshape(len(piece) if piece.shape[1:] == (width,) else 1, width))
    return np.vstack(blocks)
