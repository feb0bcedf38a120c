"""Models, heuristics and bounds for facility location and location-routing.

The names in `__all__` are the public interface. Everything in the submodules may change between releases.
They are listed in `public.py` and loaded on first use, so that the command starts before any slow import.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lrmodels.public import *  # noqa: F403
else:

    def _load() -> dict[str, object]:
        public = import_module("lrmodels.public")
        for name in ("__all__", *public.__all__):
            globals().setdefault(name, getattr(public, name))
        return globals()

    def __getattr__(name: str) -> object:
        if name not in _load():
            raise AttributeError(f"module 'lrmodels' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return list(_load())
