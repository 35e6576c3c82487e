"""What worker/blank_plots.py must know of the real Matplotlib, in order to stand in for it."""

import json
from importlib import import_module
from types import ModuleType

# The modules that notebooks use with `from ... import *`.
_MODULES = (
    *("pylab", "matplotlib.pylab", "matplotlib.pyplot", "matplotlib.animation"),
    *("matplotlib.colors", "matplotlib.lines", "matplotlib.patches", "matplotlib.ticker"),
    *("matplotlib.widgets", "mpl_toolkits.mplot3d"),
)
_BORROWED_FROM = ("builtins", "numpy", "numpy.random", "numpy.linalg", "numpy.fft")


def matplotlib_facts() -> bytes:
    """Return JSON: the version, and each module's public names with where they come from."""
    names = {}
    for title in _MODULES:
        members = vars(import_module(title))
        public = members.get("__all__", [x for x in members if not x.startswith("_")])
        names[title] = {name: _origin(name, members.get(name, ...)) for name in public}
    return json.dumps({"version": import_module("matplotlib").__version__, "names": names}).encode()


def _origin(name: str, value: object) -> tuple[str, str] | None:
    """The module and the name of what is borrowed, or None for Matplotlib's own."""
    if isinstance(value, ModuleType):
        return value.__name__, ""
    for title in _BORROWED_FROM:
        members = vars(import_module(title))
        if name in members and members[name] is value:
            return title, name
    return None
