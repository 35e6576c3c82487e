"""Drive a real JupyterLab in Chromium, for browser tests and benchmarks.

with chromium() as browser, jupyter_lab(folder) as server:
    notebook = Notebook(browser, server, "lecture.ipynb")
    notebook.run_all()
    notebook.screenshot("lecture.png")
"""

import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import nbformat

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # Keeps every cell in the page.
}
_PANEL = "window.jupyterapp.shell.currentWidget"
_PATIENCE = 120  # Seconds.


def find_chromium() -> str | None:
    names = ["chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


class Server(NamedTuple):
    url: str  # Ends with a slash.
    token: str
    folder: Path


@contextmanager
def jupyter_lab(
    folder: Path, *, command: Sequence[str] | None = None, env: Mapping[str, str] | None = None
) -> Iterator[Server]:
    """JupyterLab on loopback, started in `folder`, with settings and a runtime of its own.

    `command` replaces `python -m jupyterlab`; JupyterLab's options are added to its end.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        home = Path(temporary)
        options = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
        options += ["--allow-root", "--LabApp.extension_manager=readonly"]
        with (home / "log").open("w") as log:
            process = subprocess.Popen(
                [*(command or [sys.executable, "-m", "jupyterlab"]), *options],
                cwd=folder,
                env={**os.environ, **_private_settings(home), **(env or {})},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        try:
            yield _wait_for_server(process, home)
        finally:
            _stop(process)


def _private_settings(home: Path) -> dict[str, str]:
    for name, values in _SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    return {name: str(home / folder) for name, folder in folders.items()} | {"PATH": path}


def _wait_for_server(process: subprocess.Popen[bytes], home: Path) -> Server:
    deadline = time.monotonic() + 3 * _PATIENCE  # A launcher may have to install things first.
    while process.poll() is None and time.monotonic() < deadline:
        for path in (home / "runtime").glob("jpserver-*.json"):
            with suppress(json.JSONDecodeError):  # Still being written.
                info = json.loads(path.read_text())
                if "is running at" in (home / "log").read_text():
                    return Server(info["url"], info["token"], Path(info["root_dir"]))
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Stop the launcher and the server, which share the process group made for them."""
    for how in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, how)
            process.wait(15)


def write_notebook(path: Path, *cells: str) -> None:
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    code = [nbformat.v4.new_code_cell(source) for source in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": kernel}), path)


class Notebook:
    """A notebook open in a tab of its own. `page` is Playwright's; `requests` lists its URLs."""

    def __init__(
        self, browser: Any, server: Server, path: str, *, size: tuple[int, int] = (1280, 720)
    ) -> None:
        self.page = browser.new_page(viewport={"width": size[0], "height": size[1]})
        self.page.set_default_timeout(1000 * _PATIENCE)
        self.requests: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        workspace = f"lab/workspaces/{secrets.token_hex(4)}"
        self.page.goto(f"{server.url}{workspace}/tree/{quote(path)}?token={server.token}")
        self.page.wait_for_function(
            "path => window.jupyterapp?.shell.currentWidget?.context?.path === path", arg=path
        )
        self.wait_for_idle()
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def command(self, name: str, **arguments: Any) -> None:
        """Run one of JupyterLab's commands, and wait until it is done."""
        script = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(script, [name, arguments])

    def wait_for_idle(self) -> None:
        self.page.wait_for_function(f"{_PANEL}.sessionContext.session?.kernel?.status === 'idle'")

    def run_all(self) -> None:
        self.command("notebook:run-all-cells")
        self.wait_for_idle()

    def run_cell(self, index: int, source: str | None = None) -> None:
        """Run one cell, after replacing its text if `source` is given."""
        self.page.evaluate(f"index => {{ {_PANEL}.content.activeCellIndex = index }}", index)
        self.command("notebook:deselect-all")
        if source is not None:
            cell = f"{_PANEL}.content.activeCell.model.sharedModel"
            self.page.evaluate(f"source => {cell}.setSource(source)", source)
        self.command("notebook:run-cell")
        self.wait_for_idle()

    def index_of(self, text: str) -> int:
        """The first cell whose source holds `text`."""
        cells = f"{_PANEL}.content.widgets.map(cell => cell.model.sharedModel.getSource())"
        return [text in source for source in self.page.evaluate(cells)].index(True)

    def cell(self, index: int) -> Any:
        return self.page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Cell").nth(index)

    def output(self, index: int) -> Any:
        return self.cell(index).locator(".jp-OutputArea").first

    def errors(self) -> list[str]:
        """The text of every traceback and warning in the notebook."""
        selector = '.jp-OutputArea [data-mime-type="application/vnd.jupyter.stderr"]'
        return self.page.locator(selector).all_inner_texts()

    def set_theme(self, name: str) -> None:
        """`name` is "JupyterLab Dark" or "JupyterLab Light"."""
        self.command("apputils:change-theme", theme=name)
        self.page.locator(f'body[data-jp-theme-name="{name}"]').wait_for(state="attached")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def screenshot(self, path: str | Path) -> None:
        self.page.screenshot(path=path)

    def close(self) -> None:
        if not self.page.is_closed():
            self.page.evaluate(f"async () => {{ await {_PANEL}.sessionContext?.shutdown() }}")
            self.page.close()
