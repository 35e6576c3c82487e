"""Explorers on a page. From file:// a page can fetch nothing, so Python comes as a script."""

import base64
import gzip
import json
import re
from html import escape
from pathlib import Path

from nbformat import NotebookNode

from robokit.staff.site.live.packages import Files
from robokit.staff.site.live.parts import fingerprint
from robokit.staff.site.live.worker_python import lock_of, python_files
from robokit.views import outputs
from robokit.views.controller import Controller

_HERE = Path(__file__).parent
_NOT_FOR_DRAWING = re.compile(
    r"robokit/(tutor|staff|content/(labs|mistakes|topics))/|numpy/(f2py|testing)/"
    r"|numpy-.*/(?!licenses)|(unittest|multiprocessing|xmlrpc|wsgiref|sqlite3|_pyrepl|pydoc)\b"
    r"|encodings/(cp(?!437)|iso|mac|euc|koi|shift|big5|gb)"
)
_ANSWER = """
import json
from robokit.views.controller import Controller

controllers = {}

def answer(text):
    request = json.loads(text)
    if request["id"] not in controllers:
        controllers[request["id"]] = Controller.from_json(request["recipe"])
    return json.dumps(controllers[request["id"]].handle(request["events"]))
"""


def explorer_html(output: NotebookNode) -> str | None:
    """Return the HTML for an explorer's saved output; None for any other output."""
    stamp = output.get("metadata", {}).get("robokit", {})
    if "explorer" in stamp:
        try:
            frame = Controller.from_json(stamp["explorer"]).frame()
        except (ValueError, LookupError, TypeError) as error:
            return _still(output, f"This picture is still, since it could not be read: {error}")
        data = json.dumps({"recipe": stamp["explorer"], "frame": frame}).replace("<", r"\u003c")
        return (
            f'<div class="rk-live"><div class="rk-live-view">{outputs.inert(frame)}</div>'
            '<noscript><p class="rk-live-note">This picture is still, since JavaScript is off.</p>'
            f'</noscript><script type="application/json">{data}</script></div>'
        )
    return _still(output, stamp["still_because"]) if "still_because" in stamp else None


def _still(output: NotebookNode, why: str) -> str:
    png, text = (escape(output.data.get(x, "").strip()) for x in ("image/png", "text/plain"))
    return (
        f'<div><img src="data:image/png;base64,{png}" alt="{text}">'
        f'<p class="rk-live-note">{escape(why)}</p></div>'
    )


def head(scripts: Files, root: str) -> str:
    """Return the tags that load the scripts. A hash in each link defeats stale caches."""
    style, page, python = (f"{root}{name}?{fingerprint(x)[:8]}" for name, x in scripts.items())
    return (
        f'<link rel="stylesheet" href="{style}">\n'
        f'<script defer src="{page}" data-python="{python}"></script>'
    )


def scripts(pyodide: Files, packages: Files) -> Files:
    """Build the stylesheet and the scripts that make a page's explorers move."""
    front_end = re.sub(r"^export (default .*)?", "", outputs.script(), flags=re.M)
    page = (_HERE / "page.js").read_text("utf-8")
    page = re.sub(
        r"^import .*", lambda _: f"const mount = {as_script(front_end, 'mount')}", page, flags=re.M
    )
    inside = python_files(pyodide, [packages["numpy"], packages["robokit"]], _NOT_FOR_DRAWING)
    python = {
        "worker": (_HERE / "worker.js").read_text("utf-8"),
        "entry": _ANSWER,
        "lock": lock_of(pyodide),
        "files": {
            name: base64.b64encode(gzip.compress(x, 6, mtime=0)).decode()
            for name, x in inside.items()
        },
    }
    return {
        "live/page.css": outputs.stylesheet().encode() + (_HERE / "page.css").read_bytes(),
        "live/page.js": as_script(page, "null").encode(),
        "live/python.js": f"window.robokitPython = {json.dumps(python)};\n".encode(),
    }


def as_script(module: str, result: str) -> str:
    """Wrap a module's code as a classic script, since file:// allows no modules."""
    return f'(() => {{\n"use strict";\n{module}\nreturn {result};\n}})();\n'
