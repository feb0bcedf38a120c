"""Pickles a method for a worker, with the code that the worker could not import."""

import functools
import io
import sys
from collections.abc import Callable
from typing import Any

import cloudpickle

from lrmodels.errors import InputError
from lrmodels.studies.definition.contenders import Contender
from lrmodels.studies.definition.fingerprints import CachedFunction


def pack(contender: Contender) -> bytes:
    file = io.BytesIO()
    try:
        _Pickler(file).dump(contender)
    except Exception as error:
        raise InputError(f"{contender.name} cannot be sent to another process: {error}") from None
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        """cloudpickle would send a cached function by its name alone. Here its cache starts empty."""
        if isinstance(value, CachedFunction) and not _can_be_imported(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _can_be_imported(function: Any) -> bool:
    module = sys.modules.get(function.__module__)
    return function.__module__ != "__main__" and getattr(module, function.__name__, None) is function


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
