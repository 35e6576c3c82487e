"""Put what the operating system refused into words: the file, the cause and the cure."""

import errno
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

_MAKE_ROOM = "Free some space, or use another disk"
_OPEN_UP = "Close it in any other program and check its permissions, or use a folder of your own"
_CURES = {
    errno.ENOSPC: _MAKE_ROOM,
    errno.EDQUOT: _MAKE_ROOM,
    errno.EFBIG: "Use a disk that takes larger files, or raise `ulimit -f`",
    errno.EACCES: _OPEN_UP,
    errno.EPERM: _OPEN_UP,
    errno.EROFS: "Use a folder that can be written to",
    errno.ENOENT: "Check the name, and the folder that you are in",
    errno.EEXIST: "A file is there, where a folder is needed. Move it away",
    errno.ENOTDIR: "A file is in this path, where a folder is needed. Move it away",
    errno.EISDIR: "A folder is there, where a file is needed. Move it away, or name a file",
    errno.ENAMETOOLONG: "Use a shorter name, or a folder nearer the top of the disk",
    errno.ELOOP: "Mend the link that leads back to itself",
    errno.EMFILE: "Lower --jobs, or raise `ulimit -n`",
    errno.ENOMEM: "Close other programs, or lower --jobs",
    errno.EAGAIN: "Close other programs, or lower --jobs",
}


def describe_error(error: OSError) -> str:
    """Describe an operating system's error: the file, the cause and what to do."""
    if error.errno is None:  # One of ours, in words already.
        return str(error)
    cure = _CURES.get(error.errno, "See that the disk is connected and sound")
    place = error.filename2 or error.filename
    if place is None and cure == _MAKE_ROOM:
        place = _fullest_folder()
    if place is None and "temporary directory" in str(error):
        cure = "Free some space there, or set TMPDIR to a folder that has some"
    where = "" if place is None else f"{place}: "
    return f"{where}{error.strerror}. {cure}, and run this again. What was saved before is safe."


def _fullest_folder() -> str | None:
    """A failed write to an open file does not say which file it was."""
    with suppress(OSError):
        folders = [os.getcwd(), tempfile.gettempdir(), str(Path.home())]
        return next((x for x in folders if shutil.disk_usage(x).free < 1_000_000), None)
    return None
