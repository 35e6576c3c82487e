"""Give each notebook the files that were handed in with it, and that its code names."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from robokit.staff.grading.downloads.files import NOTEBOOK_SUFFIX, File
from robokit.staff.grading.downloads.origins import Origin
from robokit.staff.grading.notebooks import Notebook

_MOST_BYTES = 20_000_000  # For one notebook.
_COPY_NUMBER = re.compile(r"(-\d{1,2}| ?\(\d+\))(?=\.\w+$)")  # Canvas and browsers add these.


def with_helpers(
    notebooks: Mapping[PurePosixPath, Notebook],
    files: Sequence[File],
    origins: Mapping[PurePosixPath, Origin],
) -> dict[PurePosixPath, Notebook]:
    """Attach to each notebook the files beside or below it, or those from its sender."""
    near: defaultdict[object, list[File]] = defaultdict(list)
    for file in files:
        if not NOTEBOOK_SUFFIX.search(file.path.name):
            origin = origins.get(file.path)
            for place in [origin.sender] if origin else file.path.parents:
                near[place].append(file)

    found, by_folder = {}, {}
    for path, notebook in notebooks.items():
        if path in origins:
            offered = _as_uploaded(origins[path], near[origins[path].sender], origins)
        else:
            if path.parent not in by_folder:
                below = {x.path.relative_to(path.parent): x for x in near[path.parent]}
                by_folder[path.parent] = _with_first_names(below)
            offered = by_folder[path.parent]
        found[path] = replace(notebook, helpers=_needed(notebook.code, offered))
    return found


def _as_uploaded(
    notebook: Origin, files: list[File], origins: Mapping[PurePosixPath, Origin]
) -> dict[PurePosixPath, File]:
    """Each by its path from the notebook's folder. The same folder and attempt come first."""
    folder = PurePosixPath(notebook.original).parent
    offered: dict[PurePosixPath, File] = {}
    for file in sorted(files, key=lambda file: origins[file.path].upload != notebook.upload):
        original = PurePosixPath(origins[file.path].original)
        if folder in original.parents:
            offered.setdefault(original.relative_to(folder), file)
    for file in files:
        offered.setdefault(PurePosixPath(PurePosixPath(origins[file.path].original).name), file)
    return _with_first_names({x: file for x, file in offered.items() if x.name})


def _with_first_names(offered: dict[PurePosixPath, File]) -> dict[PurePosixPath, File]:
    renamed = {x.with_name(_COPY_NUMBER.sub("", x.name) or x.name): f for x, f in offered.items()}
    return renamed | offered


def _needed(code: str, offered: Mapping[PurePosixPath, File]) -> dict[str, bytes]:
    """What the code names, and what that names in turn."""
    helpers: dict[str, bytes] = {}
    room, unread = _MOST_BYTES, [code] if offered else []
    while unread:
        text = unread.pop()
        lines = re.findall(r"^.*\bimport\b.*$", text, re.MULTILINE)
        imported, named = (set(re.findall(r"\w+", x)) for x in (" ".join(lines), text))
        for path, file in offered.items():
            top, *below = path.parts
            is_imported = path.suffix == ".py" and (top if below else path.stem) in imported
            is_opened = path.name in text and (not below or top in named)
            if (is_imported or is_opened) and str(path) not in helpers and file.size <= room:
                with suppress(ValueError):  # The notebook's own error will name it.
                    helpers[str(path)] = file.content()
                    room -= file.size
                    if path.suffix == ".py":
                        unread.append(helpers[str(path)].decode(errors="replace"))
    return dict(sorted(helpers.items()))
