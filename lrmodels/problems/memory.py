"""Refuses what would not fit in memory before any of it is allocated."""

import os
from contextlib import suppress
from pathlib import Path

from lrmodels.errors import InputError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ASSUMED_BYTES = 8 * 2**30


def usable_bytes() -> int:
    """Half of the machine's or the container's memory, which leaves room for everything else."""
    total = _ASSUMED_BYTES
    with suppress(AttributeError, ValueError, OSError):
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            total = min(total, int(Path(limit).read_text()))
    return total // 2


def require_memory(n_bytes: float, what: str, advice: str = "") -> None:
    """Raises InputError if `what` needs too much. `advice` names something that fits."""
    usable = usable_bytes()
    if n_bytes > usable:
        message = (
            f"{what} would need {n_bytes / 1e9:,.1f} GB of memory, and {usable / 1e9:.1f} GB can be used"
        )
        raise InputError(f"{message}; {advice}" if advice else message)
