"""Known mistakes, by rule. A slip is a rule of maths/ with one named input changed.

Read rules.py first. Each other module has a chapter's rules, their slips, and the short
routines that go through those rules. Like the checkers, all this is hidden from the sandbox.
"""

from importlib import import_module
from pkgutil import iter_modules

from robokit.tutor.labs.mistake_rules import Rule


def all_rules() -> dict[str, Rule]:
    """Each rule by the name that it has here, such as "COLUMNS"."""
    modules = [import_module(f"{__name__}.{x.name}") for x in iter_modules(__path__)]
    return {name: x for m in modules for name, x in vars(m).items() if isinstance(x, Rule)}
