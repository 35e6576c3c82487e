"""Pack the Python that a page's worker starts: Pyodide, and only the modules that it needs."""

import io
import json
import re
import zipfile
from collections.abc import Iterable
from typing import Any

from robokit.staff.site.live.packages import Files, unzipped


def python_files(pyodide: Files, packages: Iterable[bytes], left_out: re.Pattern[str]) -> Files:
    """Return the files that worker.js asks for, by name."""
    files = {x: pyodide[x] for x in ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")}
    files["python_stdlib.zip"] = _joined([pyodide["python_stdlib.zip"]], left_out)
    files["packages.zip"] = _joined(packages, left_out)
    return files


def lock_of(pyodide: Files) -> dict[str, Any]:
    """Return Pyodide's lock file with no packages in it, so that it fetches none."""
    return {"info": json.loads(pyodide["pyodide-lock.json"])["info"], "packages": {}}


def _joined(archives: Iterable[bytes], left_out: re.Pattern[str]) -> bytes:
    """Not compressed: the browser unpacks the whole far quicker than Python would each file."""
    joined = io.BytesIO()
    with zipfile.ZipFile(joined, "w") as writer:
        for archive in archives:
            for name, content in unzipped(archive).items():
                if not left_out.match(name):
                    # Nobody reads our source here. Python needs only its name, beside its bytecode.
                    writer.writestr(zipfile.ZipInfo(name), b"" if name.endswith(".py") else content)
    return joined.getvalue()
