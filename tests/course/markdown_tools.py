"""The code blocks of the manual."""

import re
from typing import NamedTuple

from notebook_tools import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


class Block(NamedTuple):
    file: str  # If the line before the block names one.
    language: str
    code: str


def blocks_of(page):
    pattern = r"^(?:`(\S+)`\n\n)?```(\w*)\n(.*?)^```"
    return [Block(*x) for x in re.findall(pattern, page.read_text("utf-8"), re.M | re.S)]
