"""Share this machine's memory, so that a notebook is stopped before the grader is."""

import os
import sys
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from robokit.staff.cores import usable_cores
from robokit.staff.grading import limits

_MEMBERSHIPS, _CONTROL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def share_memory(
    jobs: int | None, notebooks: int, worker: int = limits.WORKER_BYTES
) -> tuple[int, int]:
    """Return how many notebooks to run at once, and the bytes that each may take.

    Unless `jobs` asks for more, it is as many as can each have the full limit. Each also needs
    `worker` bytes for Python and its libraries.
    """
    spare = int(0.9 * machine_bytes()) - psutil.Process().memory_info().rss
    least = limits.LEAST_MEMORY_BYTES if jobs else limits.MEMORY_BYTES
    wanted = min(jobs or usable_cores(), notebooks)
    at_once = max(1, min(wanted, spare // (least + worker)))
    if jobs and at_once < wanted:
        print(f"There is memory for {at_once} at once, not --jobs {jobs}.", file=sys.stderr)
    each = spare // at_once - worker
    return at_once, max(limits.LEAST_MEMORY_BYTES, min(each, limits.MEMORY_BYTES))


def machine_bytes() -> int:
    """Return this machine's memory, or the limit that a container or a variable sets."""
    physical: int = psutil.virtual_memory().total
    seen = [x for x in _group_limits() if x < physical]
    assumed = os.environ.get("ROBOKIT_ASSUMED_MEMORY_MB", "")
    if not seen and assumed.isdecimal():
        return min(physical, int(assumed) * limits.MEGABYTE)
    return min(seen, default=physical)


def _group_limits() -> list[int]:
    """Those of our group and of each above it, in either version of Linux's control groups."""
    found, memberships = [], []
    with suppress(OSError):
        memberships = [line.split(":", 2) for line in _MEMBERSHIPS.read_text().splitlines()]
    for _, controllers, name in memberships:
        if controllers and "memory" not in controllers.split(","):
            continue
        file = "memory.limit_in_bytes" if controllers else "memory.max"
        group = PurePosixPath(name.lstrip("/"))
        for level in [group, *group.parents]:
            with suppress(OSError, ValueError):  # No such level in a container; or "max".
                found.append(int((_CONTROL_GROUPS / controllers / level / file).read_text()))
    return found
