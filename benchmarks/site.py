"""What a student waits for on a live site: bytes, the first movement, a frame, the first check.

python benchmarks/site.py [VISITS [SITE]]

Each visit is a new Chromium with an empty cache, and the host is on this machine, so the times
leave out the network. A frame runs from an arrow key until the new picture has been painted,
beside the same key on a slider that draws nothing. SITE is a live export; by default, a new one.
"""

import gzip
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

from robokit.staff.site.export import export

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
driving = import_module("site_browser")

MOVES, REFRESH = 30, 1000 / 60
PAGE, LAB = "lectures/03_explicit_form.html", "exercises/00_frames.ipynb"
# The page's first arm with six joints, which is the Stanford arm.
CHOOSE = """!!(window.arm = [...document.querySelectorAll(".rk-live")].find(
  x => x.querySelector('input[aria-label^="θ₆"]')))"""
# Sets `window.timed` to the milliseconds from the next key to the paint that follows `change`.
STOPWATCH = """void (window.timed = new Promise(resolve => {{
  let start;
  addEventListener("keydown", event => start = event.timeStamp, {{ capture: true, once: true }});
  const painted = () =>
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  {change}
}}))"""
NEW_PICTURE = """const observer = new MutationObserver(() => (observer.disconnect(), painted()));
  observer.observe(arm.querySelector("svg[role=img]"), { attributeFilter: ["aria-label"] });"""
BARE_SLIDER = """const slider = Object.assign(document.createElement("input"), { type: "range" });
  arm.append(slider), slider.focus(), slider.oninput = () => (painted(), slider.remove());"""


def timed_key(tab: Any, change: str) -> float:
    tab.value(STOPWATCH.format(change=change))
    tab.driver.keyboard.press("ArrowRight")
    return tab.value("window.timed")


def visit_page(tab: Any, url: str) -> dict[str, float]:
    began = time.perf_counter()
    tab.go(url + PAGE)
    tab.until(CHOOSE)
    tab.value("arm.querySelector('input[type=range]').focus()")
    timed_key(tab, NEW_PICTURE)
    found = {"link to first movement (s; aim 5)": time.perf_counter() - began}
    for name, change in [("a frame", NEW_PICTURE), ("a bare slider", BARE_SLIDER)]:
        times = []
        for i in range(MOVES):
            tab.driver.wait_for_timeout(100 + i % 17)  # At every phase of the screen's refresh.
            times.append(timed_key(tab, change))
        found[f"{name} (ms)"] = median(times)
    found["a frame (refreshes at 60 Hz; aim 2)"] = found["a frame (ms)"] / REFRESH
    return found


def visit_lab(tab: Any, url: str) -> dict[str, float]:
    began = time.perf_counter()
    notebook = driving.LiteNotebook(tab, url, LAB)
    check = notebook.index_of("lab.check(")
    notebook.run(notebook.index_of("rk.Lab("))
    notebook.run(check - 1, 'four_moves = "a"')
    if "/1 points" not in (said := notebook.run(check)):
        raise RuntimeError(f"The check said: {said}")
    return {"link to first check (s; aim 12)": time.perf_counter() - began}


def visit_study_page(tab: Any, url: str) -> dict[str, float]:
    began, box = time.perf_counter(), tab.driver.locator('[name="answer:det_J"]')
    tab.driver.goto(f"{url}study/?topic=square_jacobian", wait_until="commit")
    box.wait_for()
    found, times = {"link to the problem (s; aim 1)": time.perf_counter() - began}, []
    verdict = """document.querySelector('[data-slot="verdict:det_J"]').innerText"""
    for i in range(11):
        box.fill(f"{i + 2} s2 c1")
        if i:
            tab.until(f"!{verdict}")
            began = time.perf_counter()
        box.press("Shift+Enter")
        tab.until(verdict)
        times.append(time.perf_counter() - began)
    found["link to first check (s; aim 5)"] = times[0]
    return found | {"a later check (ms; aim 300)": 1000 * median(times[1:])}


def main(visits: int, site: Path) -> None:
    on_disk = sum(x.stat().st_size for x in site.rglob("*") if x.is_file())
    print(f"The site is {on_disk / 1e6:.0f} MB. The median and range of {visits} first visits:")
    visits_of = {"a page": visit_page, "a lab": visit_lab, "the study page": visit_study_page}
    for name, visit in visits_of.items():
        results = []
        for _ in range(visits):
            with driving.web_host(site) as host, driving.chromium_tab(host, site) as tab:
                results.append(visit(tab, host.url))
        served = [x.read_bytes() for x in set(host.served) if x.is_file()]
        sizes = sum(map(len, served)), sum(len(gzip.compress(x, 6)) for x in served)
        print(f"{name}: {sizes[0] / 1e6:.1f} MB, or {sizes[1] / 1e6:.1f} from a host that gzips")
        for what in results[0]:
            values = [x[what] for x in results]
            print(f"  {what:38}{median(values):6.1f}  ({min(values):.1f} to {max(values):.1f})")


if __name__ == "__main__":
    count = sys.argv[1] if len(sys.argv) > 1 else "5"
    if not (count.isdecimal() and int(count) > 0):
        sys.exit(f"VISITS is {count!r}; expected a whole number from 1 up.")
    with tempfile.TemporaryDirectory() as temporary:
        if len(sys.argv) < 3:
            export(Path(temporary), None, live=True)
        main(int(count), Path(sys.argv[2] if len(sys.argv) > 2 else temporary).resolve())
