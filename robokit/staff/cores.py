"""How many processes are worth running at once on this machine."""

import os


def usable_cores() -> int:
    """Count the cores that this process may use, up to 8."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, 8)
