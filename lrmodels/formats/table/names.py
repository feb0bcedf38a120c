"""Finds places by the names that another table gives them."""

from collections import Counter
from collections.abc import Iterable

from lrmodels.formats.table.sheet import Cell, inert, text_of, tidy


def loosely(name: str) -> str:
    """The same for names that differ only in letter case and spacing."""
    return " ".join(tidy(name).casefold().split())


class Names:
    """A name is found as it is written, or else in another case or spacing if only one name fits."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        counts = Counter(map(loosely, set(self.names)))
        self._loose = {loosely(name): name for name in self.names if counts[loosely(name)] == 1}
        self._exact = {inert(name): name for name in self.names} | {name: name for name in self.names}
        self.index = {name: index for index, name in enumerate(self.names)}

    def find(self, cell: Cell) -> str | None:
        text = text_of(cell)
        return self._exact.get(text) or self._loose.get(loosely(text))

    def knows(self, cell: Cell) -> bool:
        return self.find(cell) is not None
