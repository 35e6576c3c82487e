"""The folder `study` of a live site: its page, its Python, and the first problem of each topic."""

import gzip
import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from robokit.engine.typeset.mathml import STYLESHEET
from robokit.staff.site.live.packages import Files
from robokit.staff.site.live.parts import fingerprint
from robokit.staff.site.live.worker_python import lock_of, python_files
from robokit.staff.site.pages import site_stylesheet
from robokit.staff.templates import template_environment
from robokit.tutor.labs.loading import find_definition, their_labs
from robokit.tutor.labs.manifest import LabManifest
from robokit.tutor.practice import study
from robokit.tutor.practice.catalogue import TOPICS
from robokit.tutor.practice.study.controller import StudyController

_HERE, _STUDY = Path(__file__).parent, Path(study.__file__).parent
_PACKAGES = (
    "numpy",
    "sympy",
    "mpmath",
    "latex2mathml",
    "charset_normalizer",
    "defusedxml",
    "robokit",
)
_NOT_FOR_STUDY = re.compile(
    r"robokit/(?!staff/(site/(live/)?)?(__pycache__/)?(__init__|study_worker)\.)staff/"
    r"|robokit/content/layers/|numpy/(f2py|testing|fft)/|(?!latex2)[^/]+-[^/]+/(?!licenses)"
    r"|sympy/(stats|vector|diffgeom|parsing/(latex|fortran|c)|physics/(?!units)\w+)/"
    r"|(multiprocessing|xmlrpc|wsgiref|sqlite3|_pyrepl|pydoc|unittest|doctest|pdb|mailbox)\b"
    r"|(imaplib|smtplib|ftplib|poplib|tarfile|optparse|pickletools|profiling|dbm|curses)\b"
    r"|encodings/(cp(?!437|1252)|iso|mac|euc|koi|shift|big5|gb)"
)


def study_links(stem: str) -> dict[str, str]:
    """Return the title and the link of each practice topic of a lecture."""
    topics = {name: x for name, x in TOPICS.items() if stem.startswith(f"{x.lecture}_")}
    return {x.title: f"study/index.html?topic={name}" for name, x in topics.items()}


def study_files(
    pyodide: Files, packages: Files, lectures: Iterable[str], course: Path | None, convention: str
) -> Files:
    """Return the files by their paths in the site. A name with a hash never changes."""
    python = python_files(pyodide, [packages[x] for x in _PACKAGES], _NOT_FOR_STUDY)
    files = {x: gzip.compress(content, 7, mtime=0) for x, content in python.items()}
    files["worker.js"] = (_HERE / "worker.js").read_bytes()
    files["study.css"] = b"\n".join(
        [
            STYLESHEET.read_bytes(),
            site_stylesheet(),
            *(x.read_bytes() for x in (_STUDY / "study.css", _HERE / "study_page.css")),
        ]
    )
    modules = [_STUDY / "study.js", _HERE / "study_storage.js", _HERE / "study_page.js"]
    script = "\n".join(x.read_text("utf-8") for x in modules)
    files["study.js"] = re.sub(r"^import .*|^export (default .*)?", "", script, flags=re.M).encode()
    controller = StudyController(convention)
    for topic in TOPICS:  # So that a problem is on the screen before Python has started.
        files[f"{topic}.json"] = json.dumps(controller.handle({"route": {"topic": topic}})).encode()

    names = {x: _hashed(x, content, is_python=x in python) for x, content in files.items()}
    settings = {
        "python": {x: {"url": names[x], "bytes": len(files[x])} for x in python},
        "first": {x: names[f"{x}.json"] for x in TOPICS},
        "worker": names["worker.js"],
        "lock": lock_of(pyodide),
        "site": {"convention": convention, "lectures": [*lectures], "labs": _sheets(course)},
    }
    page = template_environment(_HERE).get_template("study.html.j2")
    small = [names[x] for x in files if x not in python]
    offline = (_HERE / "study_offline.js").read_text("utf-8")
    site = {names[x]: content for x, content in files.items()}
    site["index.html"] = page.render(names=names, settings=settings).encode()
    site["offline.js"] = offline.replace("[/* FILES */]", json.dumps(small)).encode()
    return {f"study/{name}": content for name, content in site.items()}


def _hashed(name: str, content: bytes, *, is_python: bool) -> str:
    """Python's files end in .bin, since some hosts would unpack a .gz on the way."""
    stem, _, suffix = name.rpartition(".")
    return f"{stem}-{fingerprint(content)[:10]}.{'bin' if is_python else suffix}"


def _sheets(course: Path | None) -> Mapping[str, str]:
    """Describe a lecturer's labs by their titles and points, which is all that progress needs."""
    sheets = {x: LabManifest.of(find_definition(x, course)).to_json() for x in their_labs(course)}
    stored = their_labs(course, ".json")
    return {
        x: (course / "labs" / f"{x}.json").read_text("utf-8") for x in stored if course
    } | sheets
