"""A stand-in for Matplotlib, which Pyodide lacks. It accepts every call and draws nothing."""

import dis
import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

FACTS_FILE = "matplotlib.json"  # The grader writes it beside this file, from its own Matplotlib.
_PACKAGES = ("matplotlib", "matplotlib_inline", "mpl_toolkits", "pylab", "cycler")
_COLOURS = re.compile("color|cycle|cm", re.IGNORECASE)
_QUESTION = re.compile(r"\.(get_|has_|is_?|contains)\w*$")
_USUAL_COLOURS = 10

# Called once, when a notebook first uses a value from a plot. That value is not the true one.
on_first_guess: list[Callable[[], object]] = []


def _guess(value: Any) -> Any:
    while on_first_guess:
        on_first_guess.pop()()
    return value


class Blank:
    """Any Matplotlib object. Its attributes, its items and its results are blank too."""

    __array_priority__ = 100  # So that `array * blank` is one blank.
    _path = ""  # The attributes that led here, such as "matplotlib.cm.viridis".
    _length: int | None = None

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") and name.endswith("_"):  # Python and NumPy ask what it supports.
            raise AttributeError(name)
        if name in ("subplots", "subfigures"):
            return _grid
        if name == "tolist":
            return lambda: list(self)
        return _blank(f"{self._path}.{name}")

    def __call__(self, *arguments: Any, **_: Any) -> "Blank":
        arrays = [x for x in arguments if type(x) is np.ndarray and x.ndim]
        length = None
        if self._path.endswith(".plot"):  # It gives a line for each column.
            length = max((x.shape[1] for x in arrays if x.ndim == 2), default=1)
        elif arrays and _COLOURS.search(self._path):  # A colour map gives a colour for each number.
            length = len(arrays[0])
        return _blank(self._path, length)

    def __getitem__(self, key: object) -> "Blank":
        return _blank(f"{self._path}.{key}" if isinstance(key, str) else self._path)

    def __len__(self) -> int:
        if self._length is not None:
            return self._length
        return _guess(_USUAL_COLOURS if _COLOURS.search(self._path) else 1)

    def __iter__(self) -> Iterator["Blank"]:
        """Give as many items as the caller unpacks, as in `low, high = ax.get_xlim()`."""
        caller = sys._getframe(1)
        operation, number = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        if dis.opname[operation] == "UNPACK_EX":  # As in `first, *others, last`.
            number += _USUAL_COLOURS
        elif dis.opname[operation] != "UNPACK_SEQUENCE":
            number = len(self)
        return iter([Blank() for _ in range(number)])

    def __next__(self) -> "Blank":
        return Blank()

    def __bool__(self) -> bool:
        """Nothing is drawn, so a question such as `ax.get_lines()` finds nothing."""
        return _guess(False) if _QUESTION.search(self._path) else True

    def __eq__(self, other: object) -> bool:
        return self is other if isinstance(other, Blank) else _guess(False)

    __hash__ = object.__hash__

    def __enter__(self) -> "Blank":
        return self

    def __exit__(self, *_: Any) -> None:
        pass

    def __mro_entries__(self, bases: tuple[Any, ...]) -> tuple[type, ...]:
        """A notebook may use it as a base class, as in `class Arrow3D(FancyArrowPatch)`."""
        return (Blank,) if self is next(x for x in bases if type(x) is Blank) else ()

    def __instancecheck__(self, instance: object) -> bool:
        return isinstance(instance, Blank)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return np.array(float(_guess(1)), dtype)

    def __format__(self, _: str) -> str:
        return repr(self)

    def __repr__(self) -> str:
        return "<not drawn>"


def _blank(path: str, length: int | None = None) -> Blank:
    blank = Blank()
    blank._path, blank._length = path, length
    return blank


def _guessing(value: object) -> Callable[..., object]:
    return lambda *_: _guess(value)


# Python looks for these on the class, so `__getattr__` never sees them.
_BINARY = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "matmul", "or", "and")
_OTHERS = ("setitem", "delitem", "neg", "pos", "abs", "round")
_GUESSES = {"float": 1.0, "int": 1, "index": 1, "contains": True}
for _name in (*_BINARY, *(f"r{x}" for x in _BINARY), *_OTHERS):
    setattr(Blank, f"__{_name}__", lambda *_: Blank())
for _name, _value in (_GUESSES | dict.fromkeys(["lt", "le", "gt", "ge"], False)).items():
    setattr(Blank, f"__{_name}__", _guessing(_value))


def _grid(nrows: int = 1, ncols: int = 1, *_: Any, squeeze: bool = True, **__: Any) -> Any:
    """A true array of axes, since a loop over it may also work out answers."""
    axes = np.fromiter((Blank() for _ in range(nrows * ncols)), object).reshape(nrows, ncols)
    if not squeeze:
        return axes
    return axes.item() if axes.size == 1 else axes.squeeze()


class _BlankModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(_blank(self.__name__), name)


class _Importer(MetaPathFinder, Loader):
    def __init__(self, facts: dict[str, Any]) -> None:
        self._facts = facts

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        is_blank = name.partition(".")[0] in _PACKAGES
        return ModuleSpec(name, self, is_package=True) if is_blank else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _BlankModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """Define the names that `import *` gives. Some of those are NumPy's, and must work."""
        names = vars(module)
        for name, origin in self._facts["names"].get(module.__name__, {}).items():
            names[name] = _blank(f".{name}")
            if origin:
                with suppress(ImportError, AttributeError):
                    source = import_module(origin[0])
                    names[name] = getattr(source, origin[1]) if origin[1] else source
        if "subplots" in names:
            names["subplots"] = lambda *shape, **options: (Blank(), _grid(*shape, **options))
        names["__version__"] = self._facts["version"]


def install() -> None:
    """Make Matplotlib's modules importable, as blank ones."""
    facts = json.loads(Path(__file__).with_name(FACTS_FILE).read_bytes())
    sys.meta_path.insert(0, _Importer(facts))
    for name in facts["names"]:  # Or `from matplotlib import pylab` would give a plain blank.
        import_module(name)
