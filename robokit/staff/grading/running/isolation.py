"""Keep students' code away from the grader's files and network, as far as this machine can."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from robokit.engine.package import PACKAGE
from robokit.staff.grading import limits
from robokit.staff.grading.running.deno import DenoSandbox
from robokit.staff.grading.running.hidden import hidden_folders
from robokit.staff.grading.running.pyodide_image import deno_sandbox
from robokit.staff.site.live.parts import deno_program

_SYSTEM = ["/usr", "/bin", "/lib", "/lib64", "/etc/alternatives", "/etc/ld.so.cache"]
_OWN_FOLDER = "/notebook"  # Not /tmp, since Python itself may lie under that.
_NOBODY = 65534
_APPARMOR_SWITCH = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
_ALLOW_IN_APPARMOR = """AppArmor restricts sandboxes here, as on Ubuntu 24.04. To allow this one:
  sudo apt install apparmor-profiles
  sudo cp /usr/share/apparmor/extra-profiles/bwrap-userns-restrict /etc/apparmor.d/
  sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict"""
SANDBOX_EXTRA = ("deno>=2.9.9,<3", "pip>=23", "platformdirs>=4")  # As in pyproject.toml.
_START = "import sys; sys.path[:] = sys.argv[1:]; from {} import main; main()"


@dataclass(frozen=True)
class NativePython:
    """Starts this machine's own Python, inside bubblewrap if `sandbox` is its command."""

    sandbox: tuple[str, ...] = ()  # The command that goes before Python's.
    as_nobody: bool = False
    own_bytes = limits.WORKER_BYTES

    def start(self, module: str, folder: Path, **streams: Any) -> subprocess.Popen[bytes]:
        """Run a module's `main` in an empty folder, with none of the grader's environment."""
        user: dict[str, Any] = {}
        if self.as_nobody:
            os.chown(folder, _NOBODY, _NOBODY)
            user = {"user": _NOBODY, "group": _NOBODY, "extra_groups": []}
        search_path = map(str, [*_libraries(), PACKAGE.parent])
        return subprocess.Popen(
            [*self.sandbox, sys.executable, "-s", "-c", _START.format(module), *search_path],
            cwd=folder,
            env=_environment(_OWN_FOLDER if self.sandbox else str(folder)),
            start_new_session=True,  # Ctrl-C is for the grader, which then ends these in order.
            **user,
            **streams,
        )


Isolation = NativePython | DenoSandbox


def choose_isolation(private_paths: Iterable[Path], *, no_sandbox: bool) -> Isolation:
    """Choose the sandbox for a class: bubblewrap if it works here, and otherwise Deno.

    With neither, raise ValueError with the command that installs Deno. `private_paths` stay
    hidden even if they lie among the libraries.
    """
    if no_sandbox:
        return _without_sandbox("--no-sandbox was given")
    private = list(private_paths)
    sandbox, reason = _bubblewrap(private)
    if sandbox:
        return sandbox
    if not _has_deno():
        raise ValueError(
            f"There is no sandbox for students' code ({reason}), so nothing was done. "
            f"Install one with this command, and then grade again:\n\n  {_install_command()}\n\n"
            "If you trust every notebook, --no-sandbox runs them with your own rights."
        )
    return deno_sandbox(private)


def best_isolation(private: Iterable[Path]) -> NativePython:
    """Choose bubblewrap if it works here, and otherwise warn and go on without a sandbox.

    This is for a student's own notebook, and for Gradescope's container.
    """
    sandbox, reason = _bubblewrap(list(private))
    if sandbox:
        return sandbox
    isolation = _without_sandbox(reason)
    with suppress(OSError):
        if shutil.which("bwrap") and _APPARMOR_SWITCH.read_text().strip() == "1":
            print(_ALLOW_IN_APPARMOR, file=sys.stderr)
    return isolation


def _bubblewrap(private: list[Path]) -> tuple[NativePython | None, str]:
    """A sandbox that has been tried, or the reason why there is none."""
    if not (program := shutil.which("bwrap")):
        is_linux = sys.platform == "linux"
        return None, "bubblewrap is not installed" if is_linux else "bubblewrap needs Linux"
    # Older versions have no --size. The supervisor then holds the disk limit alone.
    for size in (["--size", str(limits.DISK_BYTES)], []):
        sandboxed = NativePython((program, *_sandbox_options(private, size)))
        if not (problem := _problem_with(sandboxed)):
            return sandboxed, ""
    return None, f"bubblewrap does not work here: {problem}"


def _without_sandbox(reason: str) -> NativePython:
    isolation, reach = NativePython(), "read or change your files"
    demoted = NativePython(as_nobody=True)
    if hasattr(os, "geteuid") and os.geteuid() == 0 and not _problem_with(demoted):
        isolation, reach = demoted, "read what any user can"
    warning = f"There is no sandbox ({reason}), so notebooks can use the network and {reach}."
    print(warning, file=sys.stderr)
    return isolation


def _has_deno() -> bool:
    try:
        return bool(deno_program() and find_spec("platformdirs") and find_spec("pip"))
    except (ImportError, OSError):
        return False


def _install_command() -> str:
    """It names the extra's packages, because robokit is not on PyPI and its folder may be gone."""
    python = f'"{sys.executable}"' if os.name == "nt" else shlex.quote(sys.executable)
    packages = " ".join(f'"{x}"' for x in SANDBOX_EXTRA)
    if not find_spec("pip"):
        if shutil.which("uv"):
            return f"uv pip install --python {python} {packages}"
        return f"pip --python {python} install {packages}"
    if os.name == "nt":  # PowerShell does not run a command that starts with a quote.
        python = sys.executable.replace(" ", '" "')
    return f"{python} -m pip install {packages}"


def _problem_with(isolation: NativePython) -> str:
    """Containers often refuse a sandbox, so try before trusting."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            process = isolation.start(
                "robokit.staff.grading.worker", Path(folder), stderr=subprocess.PIPE
            )
        except OSError as error:
            return str(error)
        complaint = process.communicate()[1].decode(errors="replace").strip()
    return (complaint or "it stopped").splitlines()[-1] if process.returncode else ""


def _libraries() -> list[Path]:
    """The import path without the current folder or a checkout, which may hold solutions."""
    homes = [Path(sys.base_prefix, x) for x in {sys.platlibdir, "lib", "Lib", "DLLs"}]
    # Homebrew's prefix is a link, and its import path is not.
    homes = [x.resolve() for x in [*homes, Path(os.__file__).parent]]
    return [
        path
        for path in map(Path, filter(None, sys.path))
        if path.name in ("site-packages", "dist-packages")
        or any(map(path.resolve().is_relative_to, homes))
    ]


def _sandbox_options(private: Iterable[Path], size: list[str]) -> list[str]:
    pythons = [
        Path(prefix, part)
        for prefix in (sys.base_prefix, sys.prefix)
        for part in ("bin", "lib", "lib64", "pyvenv.cfg")
    ]
    needed = [*pythons, *_libraries(), *_links_to_python(), PACKAGE]
    shown = sorted({*map(Path, _SYSTEM), *needed, *(x.resolve() for x in needed)})
    hidden = [*private, Path.home(), PACKAGE.parent / "solutions"]
    hidden += hidden_folders()
    hidden.append(Path("/usr/share/fonts"))  # Matplotlib would read them all at each start.
    # It would also ask this program for them, which complains that it has no settings.
    hidden += [Path(x, "fc-list") for x in _environment("")["PATH"].split(os.pathsep)]
    mounts = {x: ["--ro-bind", str(x), str(x)] for x in shown if x.exists() and _is_top(x, shown)}
    covers = {
        top / path.relative_to(top.resolve())
        for path in (x.resolve() for x in hidden if x.exists())
        for top in mounts
        if top.resolve() in path.parents
    }
    for path in covers:
        mounts[path] = ["--tmpfs", str(path)] if path.is_dir() else _covered_file(path)
        mounts |= {x: ["--ro-bind-try", str(x), str(x)] for x in shown if path in x.parents}

    options = ["--unshare-all", "--die-with-parent", "--as-pid-1", "--cap-drop", "ALL"]
    options += ["--proc", "/proc", "--dev", "/dev", *size, "--tmpfs", "/dev/shm"]
    options += [*size, "--tmpfs", "/tmp"]
    options += [*size, "--tmpfs", _OWN_FOLDER, "--chdir", _OWN_FOLDER]
    options += [word for path in sorted(mounts) for word in mounts[path]]
    for path in [*filter(Path.is_dir, covers), Path("/dev"), Path("/")]:
        options += ["--remount-ro", str(path)]
    return options


def _is_top(path: Path, others: list[Path]) -> bool:
    return not set(path.parents) & set(others)


def _covered_file(path: Path) -> list[str]:
    return ["--ro-bind", os.devnull, str(path)]


def _links_to_python() -> list[Path]:
    """A virtual environment's python is a link, perhaps to another link."""
    chain = [Path(sys.executable)]
    while chain[-1].is_symlink():
        chain.append(Path(os.path.normpath(chain[-1].parent / chain[-1].readlink())))
    return chain


def _environment(folder: str) -> dict[str, str]:
    needed = {x: os.environ[x] for x in ("SYSTEMROOT", "LD_LIBRARY_PATH") if x in os.environ}
    # Some processors need OpenBLAS to be told what they are.
    needed |= {x: value for x, value in os.environ.items() if x.startswith("OPENBLAS_")}
    homes = ["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR", "MPLCONFIGDIR"]
    threads = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"]
    return {
        **needed,
        **dict.fromkeys(homes, folder),
        **dict.fromkeys(threads, "1"),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
        "MPLBACKEND": "agg",
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "PYTHONBREAKPOINT": "0",
        "PIP_DRY_RUN": "1",  # A notebook that starts pip itself installs nothing.
        "PIP_NO_INDEX": "1",
    }
