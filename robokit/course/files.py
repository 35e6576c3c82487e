"""Write a file whole or not at all, so that an interruption loses nothing."""

import os
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}.draft")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_if_missing(path: Path, content: bytes) -> bool:
    """Write the file only if nothing has its name, not even a broken link."""
    if os.path.lexists(path):
        return False
    write_whole(path, content)
    return True
