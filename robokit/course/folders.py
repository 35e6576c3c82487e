"""Where a course keeps its notebooks, and what each notebook says about itself."""

import json
from pathlib import Path
from typing import Any


def our_course() -> Path:
    """The folder with our `lectures` and `exercises`: inside a wheel, or else the checkout."""
    here = Path(__file__).parent
    return here if (here / "lectures").is_dir() else here.parents[1]


def checked_course(folder: Path) -> Path:
    if not any((folder / name).is_dir() for name in ("labs", "lectures", "solutions", "exercises")):
        raise ValueError(
            f"{folder} is not a course folder; expected `labs` and `solutions/src` in it, "
            "or `lectures/src`."
        )
    return folder


def notebooks_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.]*.ipynb"))


def stamp_of(path: Path) -> dict[str, Any]:
    """The title, edition and lab that `robokit build` wrote into a notebook; {} if none."""
    try:
        stamp = json.loads(path.read_bytes())["metadata"]["robokit"]
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    return stamp if isinstance(stamp, dict) else {}
