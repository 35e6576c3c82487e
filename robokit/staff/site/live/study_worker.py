"""Runs in the study page's worker. It answers requests, and reads the labs' progress."""

import json
import re
import tempfile
from collections.abc import Mapping
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import Any

from robokit.tutor.practice.record import FILE, tries_in_text
from robokit.tutor.practice.study.controller import StudyController


def answer(text: str) -> str:
    """Answer one request. It has the site's settings, and for progress the browser's files."""
    request = json.loads(text)
    site, files = request["site"], request.get("files", {})
    lectures = {x.partition("_")[0]: f"../lectures/{x}.html" for x in site["lectures"]}
    labs, tries = partial(_labs, site, files), [*tries_in_text(files.get(FILE, ""))]
    return json.dumps(StudyController(site["convention"], lectures, labs, tries).handle(request))


def _labs(site: Mapping[str, Any], files: Mapping[str, str]) -> str:
    """Write what `rk.progress()` shows of the notebooks in this browser, with the site's links."""
    from robokit.tutor.labs.progress import progress  # Slow to load.

    wanted = {x: y for x, y in files.items() if re.fullmatch(r"exercises/[^/]+\.ipynb", x)}
    wanted |= {f"lectures/{x}.ipynb": "" for x in site["lectures"]}
    wanted |= {f"labs/{x}.json": sheet for x, sheet in site["labs"].items()}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, content in wanted.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(content, "utf-8", "replace")
        html = progress(Path())._repr_html_()
    html = re.sub(r'href="(lectures/[^"#]*)\.ipynb', r'href="../\1.html', html)
    return html.replace('href="exercises/', 'href="../lab/notebooks/index.html?path=exercises/')
