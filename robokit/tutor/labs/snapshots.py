"""Put a student's variables back as they were, after a check has run their code.

The code runs on the real objects, so that it behaves as it does in the notebook. Beforehand, we
save the contents of each object that it can reach, and afterwards we restore them in place.
"""

import random
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from operator import is_
from types import BuiltinMethodType, CellType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from robokit.tutor.labs.student_code import is_theirs, nested_codes

MOST_SAVED_BYTES = 100e6  # Further arrays are made read-only during the check, and not copied.
_ABSENT = object()
_UNCHANGEABLE = {int, float, complex, bool, str, bytes, type(None), np.float64, np.int64}
_FINDS_ANY_NAME = {"globals", "eval", "exec"}
# Objects from these modules are data. Others, such as figures, files and widgets, are left alone.
_DATA_MODULES = (
    *("types", "collections", "functools", "numpy", "scipy", "sympy.matrices", "sympy.tensor"),
    *(
        "sympy.polys.matrices",
        "robokit.maths",
        "robokit.maths.solvers",
        "robokit.tutor.common.personal",
    ),
)


@contextmanager
def restoring(*roots: object) -> Iterator[None]:
    """Undo what the block does to these objects, to all that they reach, and to random state."""
    with ExitStack() as undo:
        undo.enter_context(np.errstate(**np.geterr()))
        undo.enter_context(np.printoptions())
        undo.enter_context(warnings.catch_warnings())
        snapshot = _Snapshot()
        undo.callback(snapshot.restore)
        snapshot.save([*roots, random.random, np.random.random])
        yield


def is_data(value: object) -> bool:
    """Say whether a library's object holds only values, so that it can be copied or restored."""
    return type(value).__module__.startswith(_DATA_MODULES)


class _Snapshot:
    """The saved contents of some objects, as a list of the steps that restore them."""

    def __init__(self) -> None:
        self._steps: list[tuple[Any, ...]] = []
        self._locked: list[Any] = []
        self._bytes = 0
        self._seen: dict[int, object] = {}
        self._namespaces: set[int] = set()

    def save(self, roots: Iterable[object]) -> None:
        waiting = list(roots)
        while waiting:
            value = waiting.pop()
            if type(value) in _UNCHANGEABLE or id(value) in self._seen:
                continue
            self._seen[id(value)] = value
            if type(value) is list:  # The most numerous kind, so it takes the shortest path.
                self._steps.append((_restore_collection, value, tuple(value)))
                waiting += _changeable(value)
                continue
            with suppress(Exception):  # An object can refuse anything, and the check must go on.
                waiting += self._save_contents(value)
                if type(value) not in (tuple, dict, np.ndarray):
                    waiting += self._save_attributes(value)

    def restore(self) -> None:
        # A view cannot be unlocked before the array that holds its data.
        for array in sorted(self._locked, key=lambda x: x.base is not None):
            _attempt(array.setflags, True)
        while self._steps:
            _attempt(*self._steps.pop())

    def _later(self, restore: Callable[..., object], *arguments: Any) -> None:
        self._steps.append((restore, *arguments))

    def _save_contents(self, value: Any) -> Iterable[object]:
        """Save what one object holds, and give the objects that it leads to."""
        kind = type(value)  # Not `isinstance`, which can run the object's own code.
        if kind is FunctionType:
            return self._save_function(value)
        if kind in (MethodType, BuiltinMethodType):
            return [value.__self__, getattr(value, "__func__", None)]
        if kind in (partial, property, staticmethod, classmethod):
            parts = ("func", "args", "keywords", "fget", "fset", "__func__")
            return [getattr(value, name, None) for name in parts]
        if kind is CellType:
            self._later(setattr, value, "cell_contents", value.cell_contents)
            return [value.cell_contents]
        if issubclass(kind, np.ndarray):
            return self._save_array(value)
        if issubclass(kind, dict):
            self._later(_restore_dict, value, dict(value))
            return _changeable(value.values())
        if issubclass(kind, (list, set, deque, bytearray)):
            self._later(_restore_collection, value, tuple(value))
            return _changeable(value)
        if issubclass(kind, (tuple, frozenset)):
            return _changeable(value)
        return self._save_generator(value)

    def _save_generator(self, value: Any) -> Iterable[object]:
        kind = type(value)
        if issubclass(kind, np.random.Generator):
            return [value.bit_generator]
        if issubclass(kind, np.random.BitGenerator):
            self._later(setattr, value, "state", value.state)
        elif issubclass(kind, np.random.RandomState):
            self._later(value.set_state, value.get_state(legacy=False))
        elif issubclass(kind, random.Random):
            self._later(value.setstate, value.getstate())
        return ()

    def _save_array(self, array: Any) -> Iterable[object]:
        if array.flags.writeable:
            if self._bytes + array.nbytes > MOST_SAVED_BYTES:
                self._locked.append(array)
                array.setflags(write=False)
            else:
                self._bytes += array.nbytes
                self._later(_restore_array, array, array.copy())
        return _changeable(array.ravel()) if array.dtype == object else ()

    def _save_function(self, function: FunctionType) -> Iterable[object]:
        if not is_theirs(function.__code__.co_filename):
            return [vars(function).get("__wrapped__")]  # It may be a library's decorator.
        found = [function.__defaults__, function.__kwdefaults__, *(function.__closure__ or ())]
        namespace = function.__globals__
        self._save_namespace(namespace)
        names = {name for code in nested_codes(function.__code__) for name in code.co_names}
        used = [namespace.get(name, sys.modules.get(name)) for name in names]
        if names & _FINDS_ANY_NAME:
            used += [x for name, x in namespace.items() if not name.startswith("_")]
        for module in used:
            if type(module) is ModuleType:  # As in `math.pi = 3`.
                saved = {name: vars(module).get(name, _ABSENT) for name in names}
                self._later(_restore_names, vars(module), saved)
        return [*found, *used, vars(function)]

    def _save_namespace(self, namespace: dict[str, Any]) -> None:
        if id(namespace) not in self._namespaces:
            self._namespaces.add(id(namespace))
            self._later(_restore_dict, namespace, dict(namespace))

    def _save_attributes(self, value: Any) -> Iterable[object]:
        kind = type(value)
        if kind is ModuleType:
            if not is_theirs(vars(value).get("__file__") or "<frozen"):
                return ()
            self._save_namespace(vars(value))
            return [x for name, x in vars(value).items() if not name.startswith("__")]
        if issubclass(kind, type):
            if not _is_their_class(value):
                return ()
            self._later(_restore_class, value, dict(vars(value)))
            own = [x for name, x in vars(value).items() if callable(x) or name[:2] != "__"]
            return [*value.__bases__, *own]
        if not (is_data(value) or _is_their_class(kind)):
            return ()
        if kind.__module__ == "functools" and hasattr(value, "cache_info"):
            self._later(_clear_if_used, value, value.cache_info())
        slots = {
            slot: getattr(value, slot.__name__, _ABSENT)
            for base in kind.__mro__
            if "__slots__" in vars(base)
            for slot in vars(base).values()
            if type(slot).__name__ == "member_descriptor"
        }
        self._later(_restore_slots, value, slots)
        return [kind, getattr(value, "__dict__", None), *slots.values()]


def _is_their_class(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)
    if kind.__module__ == "__main__" or module is None:
        return True
    return is_theirs(vars(module).get("__file__") or "<frozen")


def _changeable(items: Any) -> Iterable[object]:
    return () if _UNCHANGEABLE.issuperset(map(type, items)) else items


def _attempt(restore: Callable[..., object], *arguments: Any) -> None:
    try:  # noqa: SIM105  # `suppress` is several times slower.
        restore(*arguments)
    except Exception:
        pass


def _are_same(now: Any, saved: Any) -> bool:
    return len(now) == len(saved) and all(map(is_, now, saved))


def _restore_dict(now: dict[Any, Any], saved: dict[Any, Any]) -> None:
    for key in now.keys() - saved.keys():
        del now[key]
    if list(now) != list(saved):  # A key was deleted, so the order must be restored too.
        now.clear()
    for key, value in saved.items():
        if now.get(key, _ABSENT) is not value:
            now[key] = value


def _restore_collection(now: Any, saved: tuple[Any, ...]) -> None:
    if not _are_same(now, saved):
        now.clear()
        (now.update if isinstance(now, set) else now.extend)(saved)


def _restore_array(now: Any, saved: Any) -> None:
    now.setflags(write=True)
    if now.shape != saved.shape:
        now.resize(saved.shape, refcheck=now.size != saved.size)
    now[...] = saved


def _restore_names(namespace: dict[str, Any], saved: Mapping[str, Any]) -> None:
    """Restore these names of a module, but keep any submodule that was imported meanwhile."""
    for name, value in saved.items():
        if value is not _ABSENT:
            namespace[name] = value
        elif name in namespace and not isinstance(namespace[name], ModuleType):
            del namespace[name]


def _restore_class(kind: type, saved: Mapping[str, Any]) -> None:
    for name in vars(kind).keys() - saved.keys():
        delattr(kind, name)
    for name, value in saved.items():
        if vars(kind).get(name, _ABSENT) is not value:
            setattr(kind, name, value)


def _restore_slots(owner: object, saved: Mapping[Any, Any]) -> None:
    for slot, value in saved.items():
        if value is _ABSENT:
            _attempt(slot.__delete__, owner)
        else:
            slot.__set__(owner, value)


def _clear_if_used(cached: Any, before: object) -> None:
    """Empty a function's cache, which could otherwise keep the results of a wrong answer."""
    if cached.cache_info() != before:
        cached.cache_clear()
