"""A wheel of robokit made from its installed files, for machines that cannot fetch it."""

import base64
import hashlib
from importlib.metadata import distribution
from pathlib import Path

import robokit
from robokit.arms.dh import CONVENTIONS
from robokit.files.course_folders import handouts, is_backup, our_course
from robokit.files.writing import zipped

_WHEEL = "Wheel-Version: 1.0\nGenerator: robokit\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def repacked_wheel() -> tuple[str, bytes]:
    """Return the wheel's file name and its bytes, which are the same every time."""
    package, installed = Path(robokit.__file__).parent, distribution("robokit")
    files = {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in package.rglob("*")
        if path.is_file()
        and not {"__pycache__", ".ipynb_checkpoints"} & set(path.relative_to(package).parts)
    }
    ours = {path for x in CONVENTIONS for path in handouts(None, x).values()}
    files |= {
        f"robokit/notebooks/{x.relative_to(our_course()).as_posix()}": x.read_bytes()
        for x in ours
        if not is_backup(x.name)
    }

    info = f"robokit-{installed.version}.dist-info"
    files[f"{info}/WHEEL"] = _WHEEL.encode()
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
        if text := installed.read_text(name):
            files[f"{info}/{name}"] = text.encode()
    record = [
        f"{name},sha256={_hash(content)},{len(content)}" for name, content in sorted(files.items())
    ]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,", ""]).encode()

    in_order = sorted(files, key=lambda name: (name.startswith(info), name))
    wheel = zipped({name: files[name] for name in in_order})
    return f"robokit-{installed.version}-py3-none-any.whl", wheel


def _hash(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
