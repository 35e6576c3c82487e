"""JupyterLite, with the labs in it.

It is put together from the pinned wheels. Its own builder would add whatever extensions
the lecturer happens to have installed, and would give other bytes each time.
"""

import json
import mimetypes
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

import nbformat

from robokit.files.notebooks import joined, notebook_or_empty, parse_notebook
from robokit.files.text import decode
from robokit.files.writing import zipped
from robokit.staff.course.sources import edition
from robokit.staff.site.live.explorers import as_script
from robokit.staff.site.live.packages import Files, untarred, unzipped
from robokit.staff.site.live.parts import fingerprint
from robokit.staff.site.pages import refresh_script

_HERE = Path(__file__).parent
_APPS = ("lab", "notebooks", "tree", "edit", "consoles")
_FRONT_END = ("jupyterlite_core", "jupyterlite_pyodide_kernel", "jupyterlab_widgets", "anywidget")
_UNUSED = re.compile(r"(build/)?repl/|\w+/build/|rspack|.*/static/(pypi|schema)/|.*\.map$")
_IMPORT = re.compile(r"^\s*(?:import (\w+)|from (\w+)[\w.]* import )", re.M)
_KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
_DATE = "2000-01-01T00:00:00Z"  # Any copy that a student has saved is newer.
_SCRIPTS = ("merging.js", "storage.js", "bar.js")  # Each imports only from those before it.
_FORMAT = 1  # Of what a cell's metadata says under "robokit".
_DISABLED = [
    "@jupyter-notebook/notebook-extension:checkpoints",
    "@jupyterlite/application-extension:clear-browser-data",  # One key there deletes all work.
]


def link_to(notebook: str) -> str:
    """Return the relative URL that opens a notebook in JupyterLite."""
    return f"lab/notebooks/index.html?path={quote(notebook)}"


def kernel_wheels(parts: Files) -> Files:
    """Return the packages that the kernel imports, apart from robokit."""
    wheels = {name: x for name, x in parts.items() if not name.startswith("jupyterl")}
    for path, content in unzipped(parts["jupyterlite_pyodide_kernel"]).items():
        if inner := re.search(r"/(ipykernel|pyodide_kernel)-[^/]+\.whl$", path):
            wheels[inner[1]] = content
    installer = (_HERE / "piplite.py").read_bytes()
    return wheels | {"piplite": zipped({"piplite.py": installer})}


def jupyterlite(
    parts: Files, pyodide: Files, packages: Files, course: Mapping[str, bytes]
) -> Files:
    """Assemble JupyterLite with its kernel, its packages and the course's files."""
    [app] = [x for name, x in unzipped(parts["jupyterlite_core"]).items() if name.endswith(".tgz")]
    files = untarred(app) | _runtime(pyodide, packages) | _contents(course)
    for part in _FRONT_END:
        for path, content in unzipped(parts[part]).items():
            if path.endswith("/licenses/LICENSE"):
                files[f"licences/{part}.txt"] = content
            if inside := path.partition("/labextensions/")[2]:
                files[f"extensions/{inside}"] = content
    files = {name: x for name, x in files.items() if not _UNUSED.match(name)}
    files["build/schemas/all_federated.json"] = _json(list(_settings_of_extensions(files)))
    files["jupyter-lite.json"] = _configuration(files)

    modules = "\n".join((_HERE / name).read_text("utf-8") for name in _SCRIPTS)
    script = as_script(re.sub(r"^import .*|^export ", "", modules, flags=re.M), "null")
    files |= {"bar.js": script.encode(), "bar.css": (_HERE / "bar.css").read_bytes()}
    version = fingerprint(files["bar.js"] + files["bar.css"])[:8]
    for page, root in [("index.html", ""), *((f"{x}/index.html", "../") for x in _APPS)]:
        ours = (
            f'<head>\n<meta charset="utf-8"><link rel="stylesheet" href="{root}bar.css?{version}">'
            f'<script src="{root}bar.js?{version}"></script>'
        ).encode()
        ours += refresh_script(files[page] + ours, f"{root}../")
        files[page] = files[page].replace(b"<head>", ours, 1)
    return {f"lab/{name}": content for name, content in files.items()}


def what_will_not_work(course: Mapping[str, bytes], packages: Files) -> Iterator[str]:
    """Yield a note for the lecturer on each file that needs more than the browser has."""
    there = {*map(str.lower, sys.stdlib_module_names), *packages, "__main__"}
    there |= {part.removesuffix(".py").lower() for name in course for part in name.split("/")}
    for name, content in course.items():
        code = _code_in(name, content)
        needs = {x for found in _IMPORT.findall(code) for x in found if x}
        needs |= {"matplotlib"} if re.search(r"\brk\.plot\(", code) else set()
        if lacking := sorted(x for x in needs if x.lower() not in there):
            yield (
                f"{name} uses {' and '.join(lacking)}, which the browser does not have. "
                "Keep to NumPy and SymPy there, or have students install robokit for it."
            )


def _code_in(name: str, content: bytes) -> str:
    if name.endswith(".py"):
        return decode(content, ["utf_8", "latin_1"]).text
    return notebook_or_empty(content).code if name.endswith(".ipynb") else ""


def _runtime(pyodide: Files, packages: Files) -> Files:
    """Pyodide, with a list of our packages in place of its own."""
    files = {x: pyodide[x] for x in ("pyodide.asm.wasm", "python_stdlib.zip")}
    # Some hosts do not know .mjs for JavaScript, and a browser then refuses it.
    files["pyodide.js"] = pyodide["pyodide.mjs"].replace(b"pyodide.asm.mjs", b"pyodide.asm.js")
    files["pyodide.asm.js"] = pyodide["pyodide.asm.mjs"]
    lock = {"info": json.loads(pyodide["pyodide-lock.json"])["info"], "packages": {}}
    # The kernel asks for these two by name, and does without them.
    for name, content in (packages | dict.fromkeys(["jedi", "micropip"], zipped({}))).items():
        file, name = f"{name}-{fingerprint(content)[:8]}.zip", name.replace("_", "-")
        files[file] = content
        lock["packages"][name] = {
            **{"name": name, "version": "0", "file_name": file, "sha256": fingerprint(content)},
            **{"package_type": "package", "install_dir": "site", "depends": [], "imports": []},
        }
    files["pyodide-lock.json"] = _json(lock)
    files["package.json"] = pyodide["package.json"]  # It names the licence and the source.
    return {f"static/pyodide/{name}": content for name, content in files.items()}


def _contents(course: Mapping[str, bytes]) -> Files:
    """The course's files, and a listing of each folder as Jupyter's server would give it."""
    files, folders = {}, dict[str, dict[str, Any]]()
    for name, original in course.items():
        files[f"files/{name}"] = content = _adapted(name, original)
        path = PurePosixPath(name)
        kind = "notebook" if path.suffix == ".ipynb" else "file"
        mimetype = mimetypes.guess_type(name)[0] or "application/octet-stream"
        entry = {"type": kind, "size": len(content), "mimetype": mimetype}
        for place in [path, *path.parents[:-1]]:
            folders.setdefault(str(place.parent), {})[place.name] = entry | {
                **{"name": place.name, "path": str(place), "content": None, "format": None},
                **{"created": _DATE, "last_modified": _DATE, "writable": True},
            }
            entry = {"type": "directory", "size": None, "mimetype": None}
    for folder, entries in folders.items():
        listing = PurePosixPath("api/contents", folder, "all.json")
        files[str(listing)] = _json({"content": [*entries.values()]})
    return files


def _adapted(name: str, content: bytes) -> bytes:
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        if name.endswith(".svg"):  # JupyterLite cannot show one that holds a θ.
            return content.decode().encode("ascii", "xmlcharrefreplace")
        if name.endswith(".ipynb"):
            notebook = parse_notebook(content).stored
            notebook["metadata"]["kernelspec"] = _KERNEL
            return _json(_with_originals(notebook, PurePosixPath(name).stem))
    return content


def _with_originals(notebook: dict[str, Any], name: str) -> dict[str, Any]:
    """Record what each cell says now, so that the browser can tell answers from given text.

    The edition is worked out again, because a lecturer may have edited the notebook by hand.
    """
    for i, cell in enumerate(notebook["cells"]):
        cell.setdefault("id", f"cell-{i:03}")
        cell["source"] = joined(cell["source"])
        original = {"format": _FORMAT, "original": cell["source"]}
        cell["metadata"] |= {"deletable": False, "robokit": original}
    notebook["nbformat_minor"] = max(notebook["nbformat_minor"], 5)  # The first with cell ids.
    stamp = notebook["metadata"].setdefault("robokit", {"format": _FORMAT})
    stamp |= {"name": name, "edition": edition(nbformat.from_dict(notebook))}
    return notebook


def _extensions(files: Files) -> list[Any]:
    manifest = re.compile(r"extensions/(@[^/]+/)?[^/]+/package\.json")
    return [json.loads(x) for name, x in files.items() if manifest.fullmatch(name)]


def _settings_of_extensions(files: Files) -> Iterator[dict[str, Any]]:
    for extension in _extensions(files):
        name, version = extension["name"], extension["version"]
        for path, schema in files.items():
            if path.startswith(f"extensions/{name}/schemas/") and path.endswith(".json"):
                about = {"id": f"{name}:{PurePosixPath(path).stem}", "version": version}
                yield about | {"schema": json.loads(schema), "raw": "{}", "settings": {}}


def _configuration(files: Files) -> bytes:
    lock = "static/pyodide/pyodide-lock.json"
    kernel = {
        "pyodideUrl": "./static/pyodide/pyodide.js",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {
            "lockFileURL": f"./{lock}?{fingerprint(files[lock])[:8]}",
            "packages": [*json.loads(files[lock])["packages"]],
            "env": {
                "PYTHONSTARTUP": "/lib/python3.14/site-packages/robokit/staff/site/live/startup.py"
            },
        },
    }
    whole = json.loads(files["jupyter-lite.json"])
    # Work is stored under the site's address. To set contentsStorageName would hide all of it.
    whole["jupyter-config-data"] |= {
        "contentsAllJsonFile": "all.json",
        "disabledExtensions": _DISABLED,
        "exposeAppInBrowser": True,
        "federated_extensions": [
            {"name": x["name"], **x["jupyterlab"]["_build"]} for x in _extensions(files)
        ],
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
        "settingsOverrides": {"@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 1}},
    }
    return _json(whole)


def _json(value: object) -> bytes:
    return json.dumps(value, indent=1).encode()
