"""Put together what a live site has and a plain one does not."""

from collections.abc import Callable, Mapping
from functools import partial

from robokit.staff.site.live import explorers, lite
from robokit.staff.site.live.packages import Files, our_sources, packed, untarred
from robokit.staff.site.live.parts import cache_folder, fetched, pinned
from robokit.staff.site.live.study_files import study_links
from robokit.staff.site.pages import Live


def live_site(
    course: Mapping[str, bytes], say: Callable[[str], None], study: Callable[[Files, Files], Files]
) -> tuple[Files, Live]:
    """Return a live site's own files, and what its pages must hold. `course` has no lectures.

    `study` makes the study page from Pyodide and the packages.
    """
    cache = cache_folder()
    parts = fetched(pinned(), cache, say)
    pyodide = untarred(parts.pop("pyodide"))
    sources = {"python_stdlib": pyodide["python_stdlib.zip"], "robokit": our_sources()}
    packages = packed(sources | lite.kernel_wheels(parts), pyodide, cache, say)
    pyodide["python_stdlib.zip"] = packages.pop("python_stdlib")

    scripts = explorers.scripts(pyodide, packages)
    files = scripts | lite.jupyterlite(parts, pyodide, packages, course) | study(pyodide, packages)
    files[".nojekyll"] = b""  # Or GitHub Pages would drop every name that starts with _.
    for note in lite.what_will_not_work(course, packages):
        say(note)
    return files, Live(
        partial(explorers.head, scripts), explorers.explorer_html, lite.link_to, study_links
    )
