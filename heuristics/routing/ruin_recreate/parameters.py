"""What a user may set. The engine's other constants stand beside the code that they tune."""

from dataclasses import dataclass

from lrmodels.methods.parameters import require


@dataclass(frozen=True)
class Parameters:
    removed: float = 10.0
    """The mean number of customers that one ruin removes."""
    temperature: float = 1.0
    """A factor on all temperatures, which are otherwise set from the length of a typical leg."""

    def __post_init__(self) -> None:
        require(1 <= self.removed <= 100, "removed must be from 1 to 100")
        require(self.temperature >= 0, "temperature must not be negative")
