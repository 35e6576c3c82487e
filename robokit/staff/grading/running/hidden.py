"""The folders of robokit that give answers away, and that every sandbox must hide."""

from pathlib import Path

from robokit.engine.package import PACKAGE

HIDDEN_PACKAGES = (
    "robokit.content.labs",
    "robokit.content.mistakes.hidden",
)  # The checkers, and the slips.


def hidden_folders() -> list[Path]:
    """Return the folders to hide. Raise if one has moved, because it would then be readable."""
    folders = [PACKAGE.parent.joinpath(*name.split(".")) for name in HIDDEN_PACKAGES]
    for folder in folders:
        if not any(folder.glob("*.py")):  # A move can leave the folder behind, with its bytecode.
            raise ValueError(
                f"The sandbox must hide the code in {folder}, but it is not there. No notebook "
                f"was run. Install robokit again, or correct the list in {__file__}."
            )
    return folders
