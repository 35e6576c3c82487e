"""Drive an exported site in Chromium or Firefox, with no network, for tests and benchmarks.

with web_host(folder) as host, chromium_tab(host, downloads) as tab:
    lab = LiteNotebook(tab, f"{host.url}site/", "exercises/00_frames.ipynb")
"""

import json
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from jupyter_browser import chromium

PANEL = "window.jupyterapp?.shell.currentWidget"
_PATIENCE = 180  # Seconds.


class Host(ThreadingHTTPServer):
    """A plain web host. It is the browser's proxy too, and refuses to pass anything on."""

    def __init__(self, folder: Path) -> None:
        super().__init__(("127.0.0.1", 0), partial(_Handler, directory=str(folder)))
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.served: list[Path] = []
        self.withheld: str | None = None  # A request whose path holds this text is refused.

    def handle_error(self, *_: Any) -> None:
        """A tab that closes leaves its downloads unfinished."""


class _Handler(SimpleHTTPRequestHandler):
    server: Host

    def do_GET(self) -> None:
        withheld = self.server.withheld
        if not self.path.startswith("/") or (withheld and withheld in self.path):
            return self.do_CONNECT()
        if (path := Path(self.translate_path(self.path))).exists():
            self.server.served.append(path)
        super().do_GET()

    def do_CONNECT(self) -> None:
        self.send_error(403)

    def log_message(self, *_: Any) -> None:
        pass


@contextmanager
def web_host(folder: Path) -> Iterator[Host]:
    with Host(folder) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            host.shutdown()


class Tab:
    """The little that the tests need of a browser, since Playwright cannot drive any Firefox."""

    def __init__(self, driver: Any, downloads: Path) -> None:
        self.driver, self.downloads = driver, downloads
        self.requests: list[str] = []  # Chromium tells of these. Firefox has only the proxy.

    def go(self, url: str) -> None:
        self.driver.goto(url)

    def value(self, expression: str) -> Any:
        """Of JavaScript; a promise is awaited."""
        return self.driver.evaluate(f"async () => ({expression})")

    def click(self, selector: str) -> None:
        self.driver.locator(selector).first.click()

    def press_right(self, selector: str) -> None:
        self.driver.locator(selector).first.press("ArrowRight")

    def another(self) -> "Tab":
        """Open a second tab of the same browser. This is for Chromium only."""
        return Tab(self.driver.context.new_page(), self.downloads)

    def upload(self, name: str, content: bytes) -> None:
        """Choose a file for the Upload button of the file browser. This is for Chromium only."""
        with self.driver.expect_file_chooser() as chooser:
            self.click("[data-jp-item-name=uploader] jp-button, jp-button[title^=Upload]")
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def pause(self) -> None:
        self.driver.wait_for_timeout(50)

    def until(self, expression: str) -> Any:
        deadline = time.monotonic() + _PATIENCE
        while not (found := self.value(expression)):
            if time.monotonic() > deadline:
                raise TimeoutError(f"{expression}\n{self.value('document.body.innerText')[:2000]}")
            self.pause()
        return found

    def download(self, selector: str, name: str) -> Path:
        path, deadline = self.downloads / name, time.monotonic() + _PATIENCE
        self.click(selector)
        while not (path.is_file() and path.read_bytes().endswith(b"}\n")):
            assert time.monotonic() < deadline, f"{name} was not downloaded."
            self.pause()
        return path


class _FirefoxTab(Tab):
    def go(self, url: str) -> None:
        self.driver.get(url)

    def value(self, expression: str) -> Any:
        return self.driver.execute_script(f"return (async () => ({expression}))()")

    def click(self, selector: str) -> None:
        self.driver.find_element("css selector", selector).click()

    def press_right(self, selector: str) -> None:
        self.driver.find_element("css selector", selector).send_keys("\ue014")

    def pause(self) -> None:
        time.sleep(0.05)


@contextmanager
def chromium_tab(host: Host, downloads: Path, **options: Any) -> Iterator[Tab]:
    with chromium() as browser:
        proxy = {"server": host.url, "bypass": "<-loopback>,127.0.0.1"}
        page = browser.new_context(proxy=proxy, **options).new_page()
        page.context.set_default_timeout(1000 * _PATIENCE)
        page.on("download", lambda x: x.save_as(downloads / x.suggested_filename))
        page.on("dialog", lambda x: x.accept())
        tab = Tab(page, downloads)
        page.context.on("request", lambda x: tab.requests.append(x.url))
        yield tab


@contextmanager
def firefox_tab(host: Host, downloads: Path) -> Iterator[Tab]:
    from selenium import webdriver

    options = webdriver.FirefoxOptions()
    options.binary_location = find_firefox()
    options.add_argument("--headless")
    settings = {"browser.download.folderList": 2, "browser.download.dir": str(downloads)}
    settings |= {"network.proxy.type": 1, "network.proxy.failover_direct": False}
    settings["network.proxy.allow_bypass"] = False
    for scheme in ("network.proxy.http", "network.proxy.ssl"):
        settings |= {scheme: "127.0.0.1", f"{scheme}_port": host.server_port}
    for name, value in settings.items():
        options.set_preference(name, value)
    service = webdriver.FirefoxService(shutil.which("geckodriver"))
    with webdriver.Firefox(options, service) as driver:
        driver.set_window_size(1280, 900)
        driver.set_script_timeout(_PATIENCE)
        yield _FirefoxTab(driver, downloads)


def find_firefox() -> str:
    found = shutil.which("firefox") or shutil.which("firefox-esr") or ""
    behind_condas_script = Path(found).parent / "FirefoxApp" / "firefox"
    return str(behind_condas_script) if behind_condas_script.is_file() else found


class LiteNotebook:
    """A notebook in JupyterLite. With no `path`, the one that the tab is opening."""

    def __init__(self, tab: Tab, site: str = "", path: str = "") -> None:
        self.tab = tab
        if path:
            tab.go(f"{site}lab/notebooks/index.html?path={quote(path)}")
        tab.until(f"{PANEL}?.context?.isReady && !!{PANEL}.sessionContext.session?.kernel")

    def cells(self) -> list[Any]:
        return json.loads(self.tab.value(f"{PANEL}.context.model.toString()"))["cells"]

    def index_of(self, text: str) -> int:
        found = (x["cell_type"] == "code" and text in "".join(x["source"]) for x in self.cells())
        return [*found].index(True)

    def type(self, index: int, source: str) -> None:
        cell = f"{PANEL}.content.widgets[{index}].model.sharedModel"
        self.tab.value(f"{cell}.setSource({json.dumps(source)})")

    def press_keys(self, index: int, text: str) -> None:
        """Type at the end of a cell, key by key. This is for Chromium only."""
        self.tab.driver.bring_to_front()
        self.tab.value(f"Reflect.set({PANEL}.content, 'activeCellIndex', {index})")
        self.tab.value(f"void await {PANEL}.content.scrollToItem({index})")
        self.tab.click(".jp-Cell.jp-mod-active .cm-content")
        self.tab.driver.keyboard.press("Control+End")
        self.tab.driver.keyboard.type(text, delay=40)

    def text(self) -> str:
        """Return the text of all its cells."""
        return "\n".join("".join(x["source"]) for x in self.cells())

    def until_it_has(self, text: str) -> None:
        """Wait until a cell holds this text."""
        cells = f"{PANEL}?.context?.model.sharedModel.cells"
        self.tab.until(f"{cells}?.some((x) => x.source.includes({json.dumps(text)}))")

    def until_saved(self) -> None:
        """Wait until autosave has stored every change."""
        self.tab.until(f"!{PANEL}.context.model.dirty")

    def run(self, index: int, source: str | None = None) -> str:
        """The text of its outputs."""
        if source is not None:
            self.type(index, source)
        self.tab.value(f"Reflect.set({PANEL}.content, 'activeCellIndex', {index})")
        self.command("notebook:run-cell")
        return text_of(self.cells()[index])

    def command(self, name: str) -> None:
        self.tab.value(f"void await jupyterapp.commands.execute({json.dumps(name)})")


_STORE = """await new Promise((resolve) => {
    const request = indexedDB.open(`JupyterLite Storage - ${%s}`);
    request.onupgradeneeded = () => request.result.createObjectStore("files");
    request.onsuccess = () => {
        const transaction = request.result.transaction("files", "readwrite");
        const result = transaction.objectStore("files").%s;
        transaction.oncomplete = () => [request.result.close(), resolve(result.result)];
    };
})"""


def stored_files(tab: Tab, site: str) -> dict[str, Any]:
    """Return what JupyterLite keeps in the browser, by path. It is read without JupyterLite."""
    files = tab.value(_STORE % (json.dumps(f"{urlsplit(site).path}lab/"), "getAll()"))
    return {x["path"]: x for x in files}


def store_files(tab: Tab, site: str, files: dict[str, Any]) -> None:
    """Put records, as `stored_files` returns them, into the browser's storage."""
    for path, file in files.items():
        put = f"put({json.dumps(file)}, {json.dumps(path)})"
        tab.value(_STORE % (json.dumps(f"{urlsplit(site).path}lab/"), put))


def text_of(cell: Any) -> str:
    return "\n".join(
        "".join(x.get("text") or x.get("traceback") or x.get("data", {}).get("text/plain", ""))
        for x in cell.get("outputs", ())
    )
