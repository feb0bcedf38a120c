"""The decorators through which all numba code is compiled.

numba checks a cached function against its own file only, so a kernel goes stale when a helper in another
file changes. Here each module's kernels are cached in a folder named after the sources that they can
reach. The folder is the user's, so the install may be read-only.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.core.runtime import rtsys

from lrmodels.methods import clock

F = TypeVar("F", bound=Callable[..., Any])

as_int: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""For an argument of an `inner` function, which numba would compile again for each width and constant."""

_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_IMPORT = re.compile(rb"^from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: F) -> F:
    """Compiles and caches a function that Python calls. It runs without the GIL and does not see Ctrl-C."""
    return _cached(function, {})


def lean_kernel(function: F) -> F:
    """A `kernel` that neither allocates nor returns an array. Without reference counts it compiles faster."""
    return _cached(function, {"_nrt": False})


def _cached(function: F, options: dict[str, Any]) -> F:
    folder = _cache_folder(function.__module__)
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or before  # numba reads this once, while it decorates
    try:
        options = options | {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        compiled = numba.njit(cache=folder is not None, **options)(function)
    finally:
        numba.config.CACHE_DIR = before
    _load_without_compiler(compiled)
    return compiled


def inner(function: F) -> F:
    """Compiles a function that only compiled code calls, and that neither allocates nor returns an array.

    It does no reference counting, which otherwise costs more than the work of a small function that takes a
    NamedTuple of arrays. It has no entry point for Python, which halves the time to compile it.
    """
    return numba.extending.register_jitable(**_INNER)(function)


def inlined(function: F) -> F:
    """An `inner` function that is copied into its callers: for a large one in the hottest loop."""
    return numba.extending.register_jitable(**_INNER, forceinline=True)(function)


def _load_without_compiler(compiled: Any) -> None:
    """Before it loads cached code, numba imports its whole compiler and SciPy's linear algebra.

    That second would break the promise to be on time. Cached code needs only numba's runtime, unless it
    hashes strings, which no kernel may do. A numba that is built differently is left to its own way.
    """
    store = getattr(compiled, "_cache", None)
    if store is None or not hasattr(store, "_load_overload"):
        return

    def load_overload(signature: object, context: object) -> object:
        rtsys.initialize(context)
        try:
            return store._load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):  # a damaged file is compiled again
            store.flush()
            return None

    store.load_overload = load_overload


@cache
def _cache_folder(module: str) -> str | None:
    """None where nothing can be written: kernels are then compiled in every process."""
    file = getattr(sys.modules[module], "__file__", None)
    if file is None:
        return None
    source_root = Path(file).parents[module.count(".")]
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(_reachable_sources(Path(file), source_root)):
        digest.update(source.read_bytes())
    try:
        user_cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache) / "lrmodels" / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


def _reachable_sources(file: Path, root: Path) -> set[Path]:
    """The file, and those under `root` that it reaches through `from ... import ...`."""
    found, waiting = {file}, [file]
    while waiting:
        for origin, names in _IMPORT.findall(waiting.pop().read_bytes()):
            package = root.joinpath(*origin.decode().split("."))
            submodules = (package / name.decode() for name in re.findall(rb"\w+", names))
            for source in (path.with_suffix(".py") for path in (package, *submodules)):
                if source not in found and source.is_file():
                    found.add(source)
                    waiting.append(source)
    return found


class _PauseClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        clock.compilation_starts()

    def on_end(self, _: object) -> None:
        clock.compilation_ends()


event.register("numba:compile", _PauseClock())
