"""Where the package lies, and the one way in which tools find the course's content: by name."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import Literal, TypeAlias

PACKAGE = Path(__file__).parents[1]

# Each is a folder of content/.
ContentKind: TypeAlias = Literal["labs", "labs.laws", "layers", "mistakes.hidden", "topics"]


def content_names(kind: ContentKind) -> list[str]:
    """List the modules of one kind, in order. A kind that the grader's sandbox hides has none."""
    folder = PACKAGE.joinpath("content", *kind.split("."))
    return sorted(x.name for x in iter_modules([str(folder)]) if not x.ispkg)


def load_content(kind: ContentKind, name: str) -> ModuleType:
    """Import one of the modules that `content_names` lists."""
    return import_module(f"robokit.content.{kind}.{name}")
