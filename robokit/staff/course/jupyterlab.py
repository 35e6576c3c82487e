"""Open JupyterLab on a student's folder."""

import os
from pathlib import Path

from robokit.staff.course.init import CONTENTS


def open_jupyterlab(folder: Path, options: list[str], at: str = f"lab/tree/{CONTENTS}") -> None:
    """Open JupyterLab at the page `at`, on loopback with a token unless `options` differ."""
    from jupyterlab.labapp import LabApp

    given = {
        option.lstrip("-").partition("=")[0].rpartition(".")[2].replace("-", "_")
        for option in options
    }
    defaults = {
        "ServerApp.ip": "127.0.0.1",
        "LabApp.default_url": f"/{at}",
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",  # The other one searches the internet.
    }
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # As in most containers.
        defaults["ServerApp.allow_root"] = "True"
    settings = [
        f"--{key}={value}" for key, value in defaults.items() if key.split(".")[1] not in given
    ]
    if not given & {"root_dir", "notebook_dir"}:
        settings.append(f"--ServerApp.root_dir={folder.resolve()}")
    os.chdir(folder)
    LabApp.launch_instance(argv=[*settings, *options])
