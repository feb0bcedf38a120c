"""Splits a TSPLIB file into its `KEY : value` entries and its sections of numbers."""

import re
from collections.abc import Collection

from lrmodels.errors import unknown
from lrmodels.formats.numbers import Numbers
from lrmodels.formats.source import FileError, Source

_KEYWORD = re.compile(r"^[ \t]*([A-Za-z_]\w*)[ \t]*:?", re.MULTILINE)
_OPENING = re.compile(r"\s*(NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EDGE_WEIGHT_\w+)\s*:", re.IGNORECASE)


def recognises(source: Source) -> bool:
    """It begins with one of the format's entries."""
    return _OPENING.match(source.text) is not None


class Document:
    """The entries and sections of one file, by keyword."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._spans: dict[str, tuple[int, int]] = {}
        found = list(_KEYWORD.finditer(source.text))
        ends = [*(match.start() for match in found[1:]), len(source.text)]
        for match, end in zip(found, ends, strict=False):
            keyword = match[1].upper()
            if keyword == "EOF" or (end == len(source.text) and match[0].strip() in ("E", "EO")):
                return
            if keyword in self._spans and keyword != "COMMENT":
                raise source.error(f"{keyword} stands twice", source.line_at(match.start()))
            self._spans[keyword] = match.end(), end
        # EOF is optional, so only the line end shows that the last number is whole.
        if not source.text[-1].isspace() and not source.text.endswith("-1"):
            raise source.error(
                "the file ends inside a line; if nothing is cut off, add EOF", source.last_line
            )

    def __contains__(self, keyword: str) -> bool:
        return keyword in self._spans

    def allow(self, keywords: Collection[str]) -> None:
        """Refuses any other keyword, because it may be a constraint."""
        for keyword in self._spans:
            if keyword not in keywords:
                raise self.error(
                    keyword, f"{keyword[:40]} is not a number, nor a keyword that can be read here"
                )

    def text(self, keyword: str) -> str:
        """The value of a required entry."""
        start, end = self._span(keyword)
        return self.source.text[start:end].partition("\n")[0].strip()

    def choice(self, keyword: str, choices: Collection[str]) -> str:
        """The first word of a required entry, which is one of the choices."""
        word = next(iter(self.text(keyword).upper().split()), "")
        if word not in choices:
            raise self.error(keyword, unknown(keyword, word, choices))
        return word

    def numbers(self, keyword: str) -> Numbers:
        """The numbers after a required keyword."""
        return Numbers(self.source, *self._span(keyword))

    def error(self, keyword: str, cause: str) -> FileError:
        """The error to raise, on the line of a keyword."""
        return self.source.error(cause, self.source.line_at(self._spans[keyword][0]))

    def _span(self, keyword: str) -> tuple[int, int]:
        if keyword not in self._spans:
            raise self.source.error(f"the file ends without {keyword}", self.source.last_line)
        return self._spans[keyword]
