"""The errors that lrmodels raises on purpose."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches

_MOST_CHOICES = 30


class InputError(ValueError):
    """A file, problem, option or choice of method that cannot be used. The message says why."""


class InputWarning(UserWarning):
    """Input was read in its likeliest way, and may have meant something else. The message says how."""


class MethodError(RuntimeError):
    """A method contradicted itself, such as with a bound above a checked solution's cost."""


def warn(message: str) -> None:
    """The command shows this as a note."""
    warnings.warn(message, InputWarning, stacklevel=2)


def unknown(what: str, word: object, known: Iterable[str]) -> str:
    """The message for a word that is not among the known ones, with the nearest of them."""
    choices = list(known)
    shown = word[:80] if isinstance(word, str) else word
    lowered = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(str(shown).lower(), lowered, n=1):
        return f"unknown {what} {shown!r}; did you mean {lowered[nearest[0]]!r}?"
    more = ", ..." if len(choices) > _MOST_CHOICES else ""
    return f"unknown {what} {shown!r}; known: {', '.join(choices[:_MOST_CHOICES]) or 'none'}{more}"
