"""The sandbox that works on every system: Pyodide, in a Deno that may read only its image."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from robokit.staff.grading import limits
from robokit.staff.site.live.parts import deno_program

MAIN_SCRIPT = "pyodide_main.js"
_OPTIONS = (
    "--allow-read=.",  # The image. Whatever is not allowed here is refused.
    *("--no-prompt", "--deny-import", "--no-remote", "--no-npm", "--no-config", "--no-lock"),
    *("--no-code-cache", "--quiet"),
)
_PAGE_BYTES = 2**16  # WebAssembly's memory grows in pages.


@dataclass(frozen=True)
class DenoSandbox:
    """Starts Pyodide from an image, which is a folder that pyodide_image.py has built."""

    image: Path
    own_bytes = limits.DENO_BYTES

    def start(self, task: str, memory: int, **streams: Any) -> subprocess.Popen[bytes]:
        """Start a task of pyodide_worker.js, with `memory` bytes beyond its libraries."""
        saved = self.image / "memory.bin"
        pages = (memory + (saved.stat().st_size if saved.exists() else 0)) // _PAGE_BYTES
        engine = f"--v8-flags=--wasm-max-mem-pages={pages},--disallow-code-generation-from-strings"
        return subprocess.Popen(
            [deno_program(), "run", *_OPTIONS, engine, MAIN_SCRIPT, task],
            cwd=self.image,
            env=self._environment(),
            start_new_session=True,  # Ctrl-C is for the grader, which then ends these in order.
            **streams,
        )

    def _environment(self) -> dict[str, str]:
        """Deno's caches and web storage need no permission, so give them no folder to write in."""
        nowhere = str(self.image / MAIN_SCRIPT / "nowhere")  # Nothing can be made inside a file.
        folders = dict.fromkeys(["DENO_DIR", "TMPDIR", "TEMP", "TMP"], nowhere)
        folders |= dict.fromkeys(["HOME", "USERPROFILE"], str(self.image))
        needed = {x: os.environ[x] for x in ("SYSTEMROOT", "LD_LIBRARY_PATH") if x in os.environ}
        switches = dict.fromkeys(["NO_COLOR", "DENO_NO_UPDATE_CHECK", "DENO_NO_PACKAGE_JSON"], "1")
        return needed | switches | folders
