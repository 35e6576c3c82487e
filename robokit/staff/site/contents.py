"""What the front page says of each lecture, read from its notebook."""

import re
from collections.abc import Iterator

from nbformat import NotebookNode

_AIM = "**Afterwards you can**"
_LONGEST = 320  # Characters.


def title_of(notebook: NotebookNode, stem: str) -> str:
    """Return a notebook's title: from its stamp, its first heading, or else `stem`."""
    heading = re.search(r"^# +(.+)", _introduction(notebook), re.MULTILINE)
    return str(
        notebook.metadata.get("robokit", {}).get("title") or (heading and heading[1]) or stem
    )


def teaches(notebook: NotebookNode) -> str:
    """Return a lecture's aims in Markdown, or its first paragraph if it states none."""
    text = re.sub(r"^#.*|```.*", "", _introduction(notebook), flags=re.MULTILINE)
    paragraphs = [" ".join(x.split()) for x in re.split(r"\n\s*\n", text)]
    paragraphs = [x for x in paragraphs if re.match(r"\*{0,2}\w", x)]
    if aims := [x.removeprefix(_AIM).strip() for x in paragraphs if x.startswith(_AIM)]:
        paragraphs = [aims[0][:1].upper() + aims[0][1:]]
    first, *more = re.split(r"(?<=[.?!]) (?=[A-Z])", paragraphs[0] if paragraphs else "")
    for sentence in more:
        if len(first + sentence) > _LONGEST:
            break
        first += f" {sentence}"
    return re.sub(r"!?\[([^\]]*)\]\([^)]*\)", r"\1", first)  # Its links start from another folder.


def pictures(notebook: NotebookNode, *, drawn_by: str = "") -> Iterator[NotebookNode]:
    """Yield the outputs that have a PNG, from the cells whose code holds `drawn_by`."""
    for cell in notebook.cells:
        if drawn_by in cell.source:
            yield from (x for x in cell.get("outputs", ()) if "image/png" in x.get("data", {}))


def thumbnail(notebook: NotebookNode) -> str:
    """Return a lecture's last picture of an arm, or else its last picture, in base64."""
    shown = [*pictures(notebook), *pictures(notebook, drawn_by="explore(")]
    return shown[-1].data["image/png"].strip() if shown else ""


def _introduction(notebook: NotebookNode) -> str:
    return "\n\n".join([x.source for x in notebook.cells if x.cell_type == "markdown"][:2])
