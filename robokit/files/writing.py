"""Write files whole or not at all, and refuse those of a newer robokit."""

import io
import os
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path


def check_format(number: int, newest: int, what: object) -> None:
    """Raise ValueError if the format number of a stored thing is above the newest that we read."""
    if number > newest:
        raise ValueError(f"{what} was made by a newer robokit. Upgrade robokit to open it.")


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}.draft")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:  # It names the draft, or nothing.
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_if_missing(path: Path, content: bytes) -> bool:
    """Write the file only if nothing has its name, not even a broken link."""
    if os.path.lexists(path):
        return False
    write_whole(path, content)
    return True


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Make a zip whose bytes depend only on these files. Scripts in it are executable."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or the mode below would be ignored.
            entry.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            writer.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return archive.getvalue()
