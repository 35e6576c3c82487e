"""Keep a folder of generated files up to date, and never lose what a person typed into one."""

import hashlib
import json
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from robokit.files.writing import check_format, write_whole

_FORMAT = 1


def publish(
    folder: Path, files: Mapping[str, bytes], record: Path, *, leave_edited: bool = False
) -> list[Path]:
    """Write `files`, and remove those of last time that are no longer among them.

    `record` holds a fingerprint of each file as we wrote it. Any other content is a person's:
    it is renamed NAME.edited-1, or with `leave_edited` stays in place. Returns where those are.
    """
    written, edited = written_before(record), []
    new = {name: [fingerprint(content)] for name, content in files.items()}
    # Both the old and the new count as ours until all are written, in case of a crash.
    ours = {x: [*written.get(x, []), *new.get(x, [])] for x in sorted({*written, *new})}
    _write_record(record, ours)
    for name, known in ours.items():
        path = folder / name
        if name not in files and not path.resolve().is_relative_to(folder.resolve()):
            continue  # A record is no licence to remove files elsewhere.
        on_disk = fingerprint(path.read_bytes()) if path.is_file() else None
        if on_disk and on_disk not in known:
            if leave_edited:
                edited.append(path)
                new[name] = written.get(name, [])
                continue
            names = (path.with_stem(f"{path.stem}.edited-{i}") for i in count(1))
            edited.append(path.rename(next(x for x in names if not x.exists())))
        elif on_disk and name not in files:
            path.unlink()
        if name in files and [on_disk] != new[name]:
            write_whole(path, files[name])
    _write_record(record, new)
    return edited


def written_before(record: Path) -> dict[str, list[str]]:
    """Read each file's fingerprints from the record; {} if that is lost or damaged."""
    try:
        stored = json.loads(record.read_bytes())
        number = int(stored.get("format", _FORMAT))
        files = {name: list(x) for name, x in stored["files"].items()} if number <= _FORMAT else {}
    except (FileNotFoundError, ValueError, TypeError, KeyError, AttributeError):
        return {}
    check_format(number, _FORMAT, record)
    return files


def _write_record(record: Path, files: dict[str, list[str]]) -> None:
    text = json.dumps({"format": _FORMAT, "files": files}, indent=1)
    write_whole(record, f"{text}\n".encode())


def fingerprint(content: bytes) -> str:
    """Return a short hash of some content. Records and grading results store it."""
    return hashlib.sha256(content).hexdigest()[:32]
