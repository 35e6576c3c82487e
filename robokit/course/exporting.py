"""`robokit export`: the lectures as a static site and as slides, with no JavaScript."""

import re
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import nbformat
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from robokit.course.copying import handouts
from robokit.course.files import write_whole
from robokit.course.folders import stamp_of
from robokit.course.mathml import markdown_with_mathml, mathml
from robokit.course.sources import is_as_built

_TEMPLATES = Path(__file__).parent / "site"
_OUR_MARK = b"made by robokit export"


class Chapter(NamedTuple):
    title: str
    page: str  # As a link: the same under lectures/ and slides/.
    lab: str  # A link from the site's root, or "".


def export(folder: Path, course: Path | None) -> int:
    """Write the site, with the blank labs to download, and return the number of lectures."""
    paths = handouts(course)
    lectures = [paths[x] for x in sorted(paths) if re.fullmatch(r"lectures/[^/]+\.ipynb", x)]
    chapters = [
        Chapter(
            stamp_of(path).get("title", path.stem),
            quote(f"{path.stem}.html"),
            quote(f"exercises/{path.name}") if f"exercises/{path.name}" in paths else "",
        )
        for path in lectures
    ]
    code_colours = HtmlFormatter().get_style_defs(".highlight")
    files = {"style.css": ((_TEMPLATES / "style.css").read_text("utf-8") + code_colours).encode()}
    files["index.html"] = _render("index", nbformat.v4.new_notebook(), chapters=chapters)
    for i, path in enumerate(lectures):
        notebook = nbformat.read(path, as_version=4)
        files[f"lectures/{path.stem}.html"] = _render("page", notebook, chapters=chapters, i=i)
        files[f"slides/{path.stem}.html"] = _render("slides", notebook, chapters=chapters, i=i)
    files |= {name: path.read_bytes() for name, path in paths.items() if path not in lectures}

    for name, content in files.items():
        if not _may_replace(folder / name, content):
            raise ValueError(
                f"{folder / name} is not as an export left it, so nothing was written. "
                "Move it away, or export to a new folder."
            )
    for name, content in files.items():
        write_whole(folder / name, content)
    return len(lectures)


def _render(template: str, notebook: NotebookNode, **resources: Any) -> bytes:
    exporter = HTMLExporter(
        template_name="base",
        template_file=f"{template}.html.j2",
        extra_template_paths=[str(_TEMPLATES)],
        filters={"mathml": mathml, "prose": _prose},
    )
    notebook.metadata.language_info = {"name": "python"}
    notebook.cells = [x for x in notebook.cells if "guard" not in x.metadata.get("tags", ())]
    return exporter.from_notebook_node(notebook, resources=resources)[0].encode()


def _prose(source: str) -> str:
    """Markdown, with links to other lectures pointing at their pages."""
    return re.sub(r'href="([^"/:]+)\.ipynb', r'href="\1.html', markdown_with_mathml(source))


def _may_replace(path: Path, content: bytes) -> bool:
    if not path.exists() or (old := path.read_bytes()) == content:
        return True
    return is_as_built(path) if path.suffix == ".ipynb" else _OUR_MARK in old[:400]
