"""The glossary and the formula sheet, read from `content/reference` in one DH convention."""

import re
import tomllib
from importlib.resources import files
from typing import NamedTuple

from robokit.staff.site.markdown import markdown_with_mathml

_SOURCES = files("robokit") / "content" / "reference"


class GlossaryEntry(NamedTuple):
    """One term. Its definition and its symbols are Markdown."""

    name: str
    chinese: str
    lecture: str  # The stem of the lecture that teaches it.
    definition: str
    symbols: tuple[str, ...] = ()  # Ours, then each textbook's.

    @property
    def anchor(self) -> str:
        """Give the entry's id on the glossary's page."""
        return "-".join(re.findall(r"\w+", self.name.lower()))


def glossary(convention: str) -> list[GlossaryEntry]:
    """Read the glossary's entries, in alphabetical order."""
    entries = []
    for term in tomllib.loads((_SOURCES / "glossary.toml").read_text("utf-8"))["terms"]:
        symbols, standard = term.pop("symbols", []), term.pop("standard_symbol", None)
        if standard and convention == "standard":
            symbols[0] = standard
        entries.append(GlossaryEntry(**term, symbols=tuple(symbols)))
    return sorted(entries, key=lambda entry: entry.anchor)


def formula_sheet(convention: str) -> list[str]:
    """Return the formula sheet as HTML: first its notation, and then each section."""
    source = re.sub(
        r"^(modified|standard): (.*\n)",
        lambda line: line[2] if line[1] == convention else "",
        (_SOURCES / "formulas.md").read_text("utf-8").partition("-->")[2],
        flags=re.MULTILINE,
    )
    return re.split(r"(?=<h2)", markdown_with_mathml(source))
