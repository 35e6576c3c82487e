"""Start robokit from a fresh clone, with nothing installed but Python and pip.

    python run.py lab [DIR]     open the course in JupyterLab
    python run.py test          run the tests; further arguments go to pytest
    python run.py COMMAND ...   any other robokit command, such as grade

The first run installs what it needs into .venv, beside this file, and nowhere else.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str, *, required: bool = True) -> None:
    """Install robokit in place, unless this very pyproject.toml is installed already."""
    stamp = ENVIRONMENT / f"installed{extras}"
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up in", ENVIRONMENT, "(a few minutes, the first time only)", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, symlinks=os.name != "nt")
    if succeeds(PYTHON, "-m", "pip", "--version") or succeeds(PYTHON, "-m", "ensurepip"):
        pip = [str(PYTHON), "-m", "pip"]
    else:  # Debian's Python comes without ensurepip, but its pip can install elsewhere.
        pip = [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    if not subprocess.call([*pip, "install", "--quiet", "--editable", "." + extras], cwd=ROOT):
        stamp.write_text(wanted)
    elif required:
        sys.exit("The set-up failed; pip's reason is above. Check your connection and try again.")


def succeeds(*command: object) -> bool:
    return subprocess.run(list(map(str, command)), capture_output=True).returncode == 0


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit(f"This is Python {sys.version.split()[0]}; robokit needs 3.11 or newer.")
    if not arguments:
        sys.exit(__doc__)
    if arguments[0] == "test":
        install("[test]")
        os.chdir(ROOT)
        # nbval needs all of a notebook's cells on one worker.
        options = ["--nbval", "--nbval-current-env", "--numprocesses=auto", "--dist=loadscope"]
        command = [str(PYTHON), "-m", "pytest", *options, "--maxprocesses=4", *arguments[1:]]
    else:
        install("")
        if arguments[0] == "grade" and "--no-sandbox" not in arguments:
            install("[sandbox]", required=False)  # If this fails, bubblewrap may still serve.
        command = [str(PYTHON), "-m", "robokit", *arguments]
    os.environ["PATH"] = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    if os.name == "nt":
        return subprocess.call(command)
    os.execv(PYTHON, command)  # So that Ctrl-C goes straight to JupyterLab.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
