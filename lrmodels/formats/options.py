"""The options that change how an instance file is read."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Those that a format's reader needs. None leaves things as the file has them."""

    rounding: str | None = None
    """Replaces the format's own rounding of distances, and keeps its scale."""
    uncapacitated: bool = False
    """Ignores the capacities of the sites."""
    capacity: float | None = None
    """Of every site, for a file that leaves it to its user."""
