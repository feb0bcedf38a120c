"""An outside program as a method: it reads an instance file and writes a solution file."""

import re
import shlex
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lrmodels.errors import InputError, unknown

PLACEHOLDERS = ("instance", "file", "solution", "seed", "time_limit", "iterations")

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Program:
    words: tuple[str, ...]
    """The command. No shell sees it."""
    folder: Path
    """Where it runs."""

    @classmethod
    def parse(cls, command: str, folder: Path) -> "Program":
        try:
            program = cls(tuple(shlex.split(command)), folder.absolute())
        except ValueError as error:
            raise InputError(f"the command cannot be split into words: {error}") from None
        for name in sorted(program.placeholders - set(PLACEHOLDERS)):
            raise InputError(unknown("placeholder", name, PLACEHOLDERS))
        if "solution" not in program.placeholders:
            raise InputError("the command needs {solution}, the file that it is to write")
        return program

    @property
    def placeholders(self) -> set[str]:
        return {name for word in self.words for name in _PLACEHOLDER.findall(word)}

    def named_files(self) -> list[bytes]:
        """The contents of the files that the command names, so that a rebuilt program is run again."""
        files = (self.folder / word for word in self.words if len(word) < 256)
        return [file.read_bytes() for file in files if file.is_file()]

    def run(self, values: Mapping[str, object]) -> None:
        words = [_PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in self.words]
        folder = self.folder if self.folder.is_dir() else None  # another machine need not have it
        if status := subprocess.run(words, cwd=folder, stdin=subprocess.DEVNULL).returncode:
            raise ChildProcessError(f"the program ended with the status {status}")
