"""Runs inside Pyodide, since bytecode suits only the Python that made it."""

import marshal
import sys
import warnings
from importlib.util import MAGIC_NUMBER, cache_from_source, source_hash
from pathlib import Path
from zipfile import ZipFile

_NEVER_STALE = (1).to_bytes(4, "little")  # PEP 552's unchecked hash: unpacking changes dates.


def compile_archive(path: Path) -> None:
    """Replace each source by bytecode. Our own sources stay too, for students to read."""
    home = sys.path[1] if path.stem == "python_stdlib" else sys.path[-1]
    with ZipFile(path) as sources, ZipFile(path.with_suffix(".compiled"), "w") as compiled:
        for name in sources.namelist():
            content, is_ours = sources.read(name), name.startswith("robokit/")
            if is_ours or not name.endswith(".py"):
                compiled.writestr(name, content)
            if name.endswith(".py"):
                code = compile(content, f"{home}/{name}", "exec", dont_inherit=True)
                bytecode = MAGIC_NUMBER + _NEVER_STALE + source_hash(content) + marshal.dumps(code)
                compiled.writestr(cache_from_source(name) if is_ours else f"{name}c", bytecode)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for archive in Path("/job").glob("*.sources"):
        compile_archive(archive)
