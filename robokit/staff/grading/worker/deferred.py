"""Stand-ins for what `rk.plot` and `rk.explore` give. Nothing is drawn until a result is read."""

import copy
import operator
from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import numpy as np

# Methods that add to a picture. A call to one can wait as the picture does.
_DRAWS = (
    "set", "add_", "plot", "scatter", "text", "annotate", "arrow", "quiver", "legend", "grid",
    "fill", "axh", "axv", "axline", "axis", "tick_params", "margins", "contour", "imshow",
)  # fmt: skip


def deferring(function: Callable[..., Any], kind: type) -> Callable[..., Any]:
    """Wrap `function`, which returns a `kind`, so that it runs only if its result is used."""

    @wraps(function)
    def stand_in(*arguments: Any, **options: Any) -> Deferred:
        ax = options.get("ax")
        queue = ax._queue if type(ax) is Deferred else []
        return Deferred(queue, kind, function, *arguments, **options)

    return stand_in


class Deferred:
    """The result of a call not made yet. The calls on one picture share a queue, to keep order."""

    _queue: list["Deferred"]

    def __init__(
        self, queue: list["Deferred"], kind: type, function: Any, /, *arguments: Any, **options: Any
    ) -> None:
        call = partial(function, *map(_as_now, arguments))
        options = {name: _as_now(value) for name, value in options.items()}
        vars(self).update(_queue=queue, _kind=kind, _call=call, _options=options)
        queue.append(self)

    def _real(self) -> Any:
        while self._queue:
            first = self._queue.pop(0)
            try:
                options = {name: _made(value) for name, value in first._options.items()}
                call = first._call
                vars(first)["_value"] = call.func(*map(_made, call.args), **options)
            except Exception as error:
                vars(first)["_error"] = error
        return _made(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith(_DRAWS) and "_value" not in vars(self):
            return partial(Deferred, self._queue, Deferred, _call_method, self, name)
        return getattr(self._real(), name)

    def __setattr__(self, name: str, value: Any) -> None:
        Deferred(self._queue, Deferred, setattr, self, name, value)

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # For `isinstance`.
        return self._kind


def _as_now(value: Any) -> Any:
    """The notebook may go on to change an array that it has drawn."""
    return copy.copy(value) if type(value) in (np.ndarray, list, dict) else value


def _made(value: Any) -> Any:
    if type(value) is not Deferred:
        return value
    if "_error" in vars(value):
        raise vars(value)["_error"]
    return vars(value)["_value"] if "_value" in vars(value) else value._real()


def _call_method(owner: Any, name: str, /, *arguments: Any, **options: Any) -> Any:
    return getattr(owner, name)(*arguments, **options)


def _forwarded(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda self, *more, **options: operation(self._real(), *more, **options)


# Python looks for these on the class, so `__getattr__` never sees them.
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "iter": iter, "len": len, "bool": bool, "repr": repr, "str": str, "hash": hash, "dir": dir,
    "getitem": operator.getitem, "eq": operator.eq, "add": operator.add,
}  # fmt: skip
for _name, _operation in _OPERATIONS.items():
    setattr(Deferred, f"__{_name}__", _forwarded(_operation))
