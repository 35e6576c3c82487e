"""Trim Python's packages and compile them now, so that no student's browser has to."""

import io
import re
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path

import robokit
from robokit.files.writing import write_whole, zipped
from robokit.staff.site.live.parts import deno_program, fingerprint, node_program

Files = dict[str, bytes]

# numpy.f2py stays, since lambdify imports it.
_UNUSED = re.compile(
    r"(^|/)(tests|benchmarks|__pycache__|\.ipynb_checkpoints|[^/]+\.data)/|/RECORD$"
    r"|\.(pyi|pxd|pyx|h|c|a|map)$|^numpy/_core/(\w+_tests|_simd)\.|^numpy/random/_examples/"
    r"|^pygments/lexers/(?!(__init__|_mapping|python|shell|special|diff)\.)"
    r"|^sympy/(physics/(quantum|continuum_mechanics|biomechanics|optics|hep)|parsing/autolev)/"
    r"|^sympy/(holonomic|crypto|liealgebras|categories)/"
    r"|^anywidget/(lab|nb)extension/|^robokit/(cli|notebooks|staff/site/templates)/"
)
_COMPILER = Path(__file__).with_name("bytecode.py")
_DENO_OPTIONS = ("run", "--no-config", "--no-prompt", "--allow-read=.", "--allow-write=.")
_RUN_COMPILER = """
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "./pyodide.mjs";
import createPyodideModule from "./pyodide.asm.mjs";

process.on("uncaughtException", (error) => (console.error(String(error)), process.exit(1)));
const { FS, runPython } = await loadPyodide({ indexURL: "./", createPyodideModule });
const archives = readdirSync(".").filter((name) => name.endsWith(".sources"));
FS.mkdir("/job");
for (const name of archives) FS.writeFile(`/job/${name}`, readFileSync(name));
runPython(readFileSync("bytecode.py", "utf8"));
for (const name of archives.map((x) => x.replace(/sources$/, "compiled"))) {
  writeFileSync(name, FS.readFile(`/job/${name}`));
}
"""


def unzipped(archive: bytes) -> Files:
    """Return the files of a zip, by name."""
    with zipfile.ZipFile(io.BytesIO(archive)) as reader:
        return {x: reader.read(x) for x in reader.namelist() if not x.endswith("/")}


def untarred(archive: bytes) -> Files:
    """Return an npm package's files, without its source maps."""
    with tarfile.open(fileobj=io.BytesIO(archive)) as reader:
        return {
            x.name.removeprefix("package/"): file.read()
            for x in reader
            if not x.name.endswith(".map") and (file := reader.extractfile(x))
        }


def our_sources(is_wanted: Callable[[Path], bool] | None = None) -> bytes:
    """Return robokit's own files as an archive. By default, the grader is left out."""
    package = Path(robokit.__file__).parent
    is_wanted = is_wanted or (lambda path: not path.is_relative_to(package / "staff" / "grading"))
    return sources_of(package, is_wanted)


def sources_of(package: Path, is_wanted: Callable[[Path], bool]) -> bytes:
    """Return the wanted files of an installed package as a trimmed archive."""
    paths = {x.relative_to(package.parent).as_posix(): x for x in package.rglob("*")}
    names = sorted(x for x, path in paths.items() if path.is_file() and not _UNUSED.search(x))
    return zipped({x: paths[x].read_bytes() for x in names if is_wanted(paths[x])})


def packed(
    archives: Mapping[str, bytes],
    pyodide: Files,
    cache: Path,
    say: Callable[[str], None],
    *,
    with_deno: bool = False,
) -> Files:
    """Trim and compile each archive. Results are cached as NAME-SOURCEHASH-HASH.zip."""
    method = _COMPILER.read_bytes() + pyodide["package.json"] + _UNUSED.pattern.encode()
    stems = {name: f"{name}-{fingerprint(method + x)[:16]}" for name, x in archives.items()}
    folder, done = cache / "compiled", {}
    for name, stem in stems.items():
        for path in folder.glob(f"{stem}-*.zip"):
            if path.stem.endswith(fingerprint(content := path.read_bytes())[:16]):
                done[name] = content
    if to_do := {name: x for name, x in archives.items() if name not in done}:
        place = "sandbox" if with_deno else "browser"
        say(f"Compiling Python for the {place}. This is kept, and may take a minute.")
        for name, content in _compiled(to_do, pyodide, with_deno).items():
            for outdated in folder.glob(f"{name}-*.zip"):
                outdated.unlink(missing_ok=True)
            write_whole(folder / f"{stems[name]}-{fingerprint(content)[:16]}.zip", content)
            done[name] = content
    return {name: done[name] for name in archives}


def _compiled(archives: Mapping[str, bytes], pyodide: Files, with_deno: bool) -> Files:
    with tempfile.TemporaryDirectory() as temporary:
        job = Path(temporary)
        files = {f"{name}.sources": _trimmed(unzipped(x)) for name, x in archives.items()}
        files |= {"bytecode.py": _COMPILER.read_bytes(), "run.mjs": _RUN_COMPILER.encode()}
        for name, content in (pyodide | files).items():
            (job / name).write_bytes(content)
        words = [deno_program(), *_DENO_OPTIONS] if with_deno else [node_program("node")]
        done = subprocess.run([*words, "run.mjs"], cwd=job, capture_output=True, check=False)
        if done.returncode:
            said = re.findall(r"^(?:\w*Error|error).*", done.stderr.decode(errors="replace"), re.M)
            cure = "" if with_deno else "It must be Node.js 18 or newer: see `node --version`. "
            raise ValueError(
                f"{words[0]} could not run Pyodide: {said[-1] if said else 'it gave no reason'}\n"
                f"{cure}Nothing was written."
            )
        return {x: zipped(unzipped((job / f"{x}.compiled").read_bytes())) for x in archives}


def _trimmed(files: Files) -> bytes:
    return zipped({name: x for name, x in files.items() if not _UNUSED.search(name)})
