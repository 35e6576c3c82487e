"""The pinned parts of a live site and of the grader's sandbox: fetched once, checked and kept.

Wheels come through pip. Pyodide comes through npm for a site, and through Deno for the sandbox.
"""

import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from robokit.files.writing import write_whole

_FOR_THE_BROWSER = "--python-version 3.14 --platform pyemscripten_2026_0_wasm32"


class PinnedPart(NamedTuple):
    """A package at one version, with the hash that its file must have."""

    name: str
    version: str
    sha256: str

    def __str__(self) -> str:
        return f"{self.name} {self.version}"

    def files_in(self, folder: Path) -> list[Path]:
        return sorted(folder.glob(f"{self.name}-{self.version}[-.]*"))

    def sound_in(self, folder: Path) -> Path | None:
        files = self.files_in(folder)
        return next((x for x in files if fingerprint(x.read_bytes()) == self.sha256), None)


PYODIDE = PinnedPart(
    "pyodide", "314.0.8", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
)
# Deno unpacks what it fetches, so this hash is of an archive that we make from these files.
PYODIDE_FOR_DENO = PinnedPart(
    "pyodide_runtime",
    PYODIDE.version,
    "189ff81283b28e7858742e999c40f0cc151a82e21a0425ccd65622a4a01eee95",
)
_RUNTIME_FILES = (
    "package.json", "pyodide-lock.json", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide.mjs",
    "python_stdlib.zip",
)  # fmt: skip


def pinned() -> list[PinnedPart]:
    """List the parts in parts.txt, and Pyodide."""
    text = (Path(__file__).parent / "parts.txt").read_text("utf-8")
    return [
        *map(PinnedPart._make, re.findall(r"^(\w+)==(\S+) --hash=sha256:(\w+)", text, re.M)),
        PYODIDE,
    ]


def fingerprint(content: bytes) -> str:
    """Return the SHA-256 of the content, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def cache_folder() -> Path:
    """Return the folder where fetched parts are kept."""
    if not (find_spec("platformdirs") and find_spec("pip")):
        raise ValueError(
            "A live export needs robokit's extra [site]. Install robokit as you did before, "
            'with [site] after its path, as in: python -m pip install ".[site]"'
        )
    from platformdirs import user_cache_path

    return Path(os.environ.get("ROBOKIT_CACHE") or user_cache_path("robokit")).absolute()


def node_program(name: str) -> str:
    """Return the path of a Node.js program, or raise ValueError saying how to get it."""
    if path := shutil.which(name):
        return path
    raise ValueError(
        f"A live export needs Node.js 18 or newer, and `{name}` is not on PATH. Get it from "
        "nodejs.org, or with `winget install OpenJS.NodeJS`, `brew install node` or "
        "`sudo apt install npm`. Then open a new terminal. A plain export needs no Node."
    )


def deno_program() -> str:
    """Return the path of the Deno that pip installed. Raise ImportError or OSError if none is."""
    from deno import find_deno_bin

    return find_deno_bin()


def fetched(
    parts: Sequence[PinnedPart],
    cache: Path,
    say: Callable[[str], None],
    user: str = "A live export",
) -> dict[str, bytes]:
    """Return each part's archive, by its name. `user` is what needs them, for the error."""
    kept = {x: x.sound_in(cache) for x in parts}
    if missing := [x for x in parts if not kept[x]]:
        if damaged := [str(x) for x in missing if x.files_in(cache)]:
            say(f"Damaged in {cache}, so fetched again: {', '.join(damaged)}.")
        if why := _download(missing, cache):
            names = ", ".join(str(x) for x in missing if not x.sound_in(cache))
            raise ValueError(
                f"{user} needs these parts, which are not in {cache}: {names}.\n{why}\n"
                "Connect to the internet and run this again, or copy that folder from a machine "
                "where this command has worked. Nothing was written."
            )
    return {x.name: path.read_bytes() for x in parts if (path := kept[x] or x.sound_in(cache))}


def _download(parts: Sequence[PinnedPart], cache: Path) -> str:
    """Why it failed; "" if all are now in the cache."""
    npm = node_program("npm") if PYODIDE in parts else ""
    wheels = [x for x in parts if x not in (PYODIDE, PYODIDE_FOR_DENO)]
    cache.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as temporary,
        tqdm(total=len(parts), desc="Downloading, just this once", unit="part") as bar,
    ):
        folder, why = Path(temporary), ""
        if wheels:
            pins = "".join(f"{x.name}=={x.version} --hash=sha256:{x.sha256}\n" for x in wheels)
            (folder / "pins.txt").write_text(pins, "utf-8")
            options = f"--no-deps --only-binary :all: --retries 2 {_FOR_THE_BROWSER}".split()
            pip = [sys.executable, "-m", "pip", "download", "--disable-pip-version-check"]
            why = _run("pip", [*pip, *options, "-r", folder / "pins.txt", "-d", folder], bar)
        if npm and not why:
            options = ["--ignore-scripts", "--fetch-retries=1", "--fetch-retry-mintimeout=1000"]
            wanted = f"{PYODIDE.name}@{PYODIDE.version}"
            why = _run("npm", [npm, "pack", wanted, *options, "--pack-destination", folder], bar)
        if PYODIDE_FOR_DENO in parts and not why:
            why = _download_with_deno(folder, bar)
        for part in parts:
            if path := part.sound_in(folder):
                write_whole(cache / path.name, path.read_bytes())
            elif not why:
                why = f"What came for {part} does not have its pinned hash, so it was thrown away."
        if not why:
            bar.update(len(parts) - bar.n)
    return why


def _download_with_deno(folder: Path, bar: "tqdm[None]") -> str:
    """Put PYODIDE_FOR_DENO's archive in the folder. Return why that failed, or ""."""
    wanted = {"dependencies": {PYODIDE.name: PYODIDE.version}}
    (folder / "package.json").write_text(json.dumps(wanted), "utf-8")
    # A university's proxy often has a certificate that only the system knows.
    settings = {"DENO_TLS_CA_STORE": "system,mozilla", **os.environ, "NO_COLOR": "1"}
    settings |= {"DENO_DIR": str(folder / "deno"), "DENO_NO_UPDATE_CHECK": "1"}
    if why := _run("Deno", [deno_program(), "install", "--no-lock"], bar, cwd=folder, env=settings):
        return why
    archive = folder / f"{PYODIDE_FOR_DENO.name}-{PYODIDE.version}.tar"
    with tarfile.open(archive, "w", format=tarfile.USTAR_FORMAT) as writer:
        for name in _RUNTIME_FILES:
            content = (folder / "node_modules" / PYODIDE.name / name).read_bytes()
            entry = tarfile.TarInfo(
                name
            )  # It has no date or owner, so the hash is always the same.
            entry.size = len(content)
            writer.addfile(entry, io.BytesIO(content))
    return ""


def _run(name: str, command: Sequence[str | Path], bar: "tqdm[None]", **options: Any) -> str:
    """What the program said, if it failed."""
    complaints = []
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        **options,
    ) as process:
        for line in process.stdout or ():
            if line.startswith(("Collecting", "Processing")) and bar.n < bar.total - 1:
                bar.update()
            elif re.match("ERROR|error:|npm (error|ERR)", line):
                complaints.append(line.strip())
    said = " ".join(complaints[:2]) or f"exit status {process.returncode}"
    return f"{name} could not fetch them: {said}" if process.returncode else ""
