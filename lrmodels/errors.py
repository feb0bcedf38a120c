"""The errors that lrmodels raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, problem, option or choice of method that cannot be used. The message says why."""


class MethodError(RuntimeError):
    """A method contradicted itself, such as with a bound above a checked solution's cost."""


def unknown(what: str, word: object, known: Iterable[str]) -> str:
    """The message for a word that is not among the known ones, with the nearest of them."""
    choices = list(known)
    nearest = get_close_matches(str(word).lower(), choices, n=1)
    if nearest:
        return f"unknown {what} {word!r}; did you mean {nearest[0]!r}?"
    return f"unknown {what} {word!r}; known: {', '.join(choices) or 'none'}"
