"""What a call runs on: the cores, and the versions of the libraries."""

import os
import platform
import sys
from functools import cache
from importlib.metadata import version

from lrmodels.problems import values

_version = cache(version)  # it reads files


def worker_count(workers: int | None) -> int:
    """As given, or else all the cores that this process may use."""
    if workers is not None:
        return values.whole("workers", workers, least=1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def versions() -> dict[str, str]:
    """Of lrmodels, of Python, and of the libraries that are loaded."""
    loaded = [name for name in ("numpy", "numba", "pyomo", "highspy", "pulp") if name in sys.modules]
    libraries: dict[str, str] = {name: _version(name) for name in loaded}
    return {"lrmodels": _version("lrmodels"), "python": platform.python_version(), **libraries}
