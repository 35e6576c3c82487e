"""Set up Jinja for the site, the grader's pages and the papers."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined


def template_environment(*folders: Path, **changes: Any) -> Environment:
    """Make an environment for the templates in these folders. By default it escapes HTML."""
    options = {"autoescape": True, "undefined": StrictUndefined, "trim_blocks": True, **changes}
    return Environment(loader=FileSystemLoader(folders), auto_reload=False, **options)
