"""Stands in for JupyterLite's installer, which would slow each start. The kernel loads it first."""

import sys
from typing import Any

# Each look into the notebook's folder is a trip through the page, so imports look there last.
sys.path.sort(key=lambda folder: folder == "")


async def install(*_: Any, **__: Any) -> None:
    print("Nothing can be installed in the browser. robokit, NumPy and SymPy are here already.")


async def get_transformed_code(_: list[str]) -> str:
    """What `%pip ...` becomes."""
    return 'await __import__("piplite").install()\n'


piplite = cli = sys.modules["piplite.piplite"] = sys.modules["piplite.cli"] = sys.modules[__name__]
