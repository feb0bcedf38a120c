"""A file's text, decoded in one place, and errors that point into it."""

import codecs
import gzip
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from lrmodels.errors import InputError

FilePath = str | os.PathLike[str]

MAX_BYTES = 2**30
"""The most text that a file may hold, after unpacking."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def stem_of(path: FilePath) -> str:
    """A file's name without its endings, which names an instance that has no name of its own."""
    return Path(Path(path).name.removesuffix(".gz")).stem


class FileError(InputError):
    """An input error whose message already names the file."""


@dataclass(frozen=True)
class Source:
    """The text of a file, with all line ends as a line feed."""

    path: str
    text: str

    @classmethod
    def open(cls, path: FilePath) -> "Source":
        """Reads plain or gzipped text: UTF-8, or what a byte-order mark declares."""
        try:
            with Path(path).open("rb") as file:
                stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
                content = bytearray()
                while len(content) <= MAX_BYTES and (block := stream.read(2**20)):
                    content += block
        except (OSError, EOFError, zlib.error) as error:
            raise FileError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
        if len(content) > MAX_BYTES:
            raise FileError(f"{path}: holds more than the limit of {MAX_BYTES // 2**30} GiB")
        encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
        # A byte that is not UTF-8 is harmless in a comment. Anywhere else its reader reports it.
        text = content.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n")
        source = cls(str(path), text.removesuffix("\x1a"))
        if "\0" in text:
            raise source.error("this is not a text file", source.line_at(text.index("\0")))
        if not text or text.isspace():
            raise source.error("the file is empty", 1)
        return source

    @property
    def stem(self) -> str:
        return stem_of(self.path)

    @cached_property
    def head(self) -> list[list[str]]:
        """The words of the first few lines that have any, for recognising a format."""
        return [line.split(maxsplit=100) for _, line in islice(self.lines(), 5)]

    @property
    def last_line(self) -> int:
        """The number of the last line that has text."""
        return self.line_at(len(self.text.rstrip()))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that has text, stripped, with its number."""
        for number, match in enumerate(re.finditer(r"([^\n]*)\n?", self.text), start=1):
            if line := match[1].strip():
                yield number, line

    def line_at(self, offset: int) -> int:
        """The number of the line that holds a character."""
        return self.text.count("\n", 0, offset) + 1

    def error(self, cause: str, place: int | str | None = None) -> FileError:
        """The error to raise. The place is a line number, or a description such as a JSON path."""
        where = f", line {place}" if isinstance(place, int) else f", at {place}" if place else ""
        return FileError(f"{self.path}{where}: {cause}")
