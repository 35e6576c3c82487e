"""The text that the site's search looks through: each lecture's sections, and the glossary."""

import re
from collections.abc import Iterable
from html import unescape
from typing import TypedDict
from urllib.parse import quote

from jinja2.filters import do_striptags
from nbformat import NotebookNode

from robokit.staff.site.markdown import markdown_with_mathml
from robokit.staff.site.reference import GlossaryEntry

_HEADING = re.compile(r'<h\d id="([^"]*)">(.*?)</h\d>', re.DOTALL)
_FORMULA = re.compile(r"(?:<math\b.*?</math>)+", re.DOTALL)
_NEEDS_LAYOUT = re.compile(r"displaystyle|<m(frac|table|sup|subsup|over|under|sqrt|root)")


class SearchEntry(TypedDict):
    """One place that a search can find. All but the link is plain text."""

    page: str
    heading: str
    link: str
    text: str


def lecture_entries(title: str, link: str, cells: Iterable[NotebookNode]) -> list[SearchEntry]:
    """Split a lecture at its headings. Of its code, only the library's names are kept."""
    html = ""
    for cell in cells:
        if cell.cell_type == "markdown":
            # The converter refuses an attachment that it was not given, and we need no pictures.
            html += markdown_with_mathml(cell.source.replace("attachment:", ""))
        elif cell.cell_type == "code":
            html += " ".join(dict.fromkeys(re.findall(r"\brk\.\w+", cell.source))) + " "
    opening, *parts = _HEADING.split(html)
    entries = [SearchEntry(page=title, heading=title, link=link, text=_plain(opening))]
    for anchor, heading, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        place = f"{link}#{quote(unescape(anchor))}"
        entries.append(
            SearchEntry(page=title, heading=do_striptags(heading), link=place, text=_plain(body))
        )
    return entries if entries[0]["text"] else entries[1:]


def glossary_entries(terms: Iterable[GlossaryEntry]) -> list[SearchEntry]:
    """List the glossary's terms, to be found by their English or their Chinese names."""
    return [
        SearchEntry(
            page="Glossary",
            heading=f"{term.name} ({term.chinese})",
            link=f"glossary.html#{term.anchor}",
            text=_plain(markdown_with_mathml(term.definition)),
        )
        for term in terms
    ]


def _plain(html: str) -> str:
    """Remove the tags. A formula that would read wrongly as one line of text is left out."""
    html = _FORMULA.sub(lambda x: "…" if _NEEDS_LAYOUT.search(x[0]) else x[0], html)
    return re.sub(r"…( ?…)+", "…", do_striptags(html.replace("</summary>", " ")))
