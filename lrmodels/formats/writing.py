"""Writes files so that an existing one is replaced only by a complete one."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lrmodels.errors import InputError
from lrmodels.formats import dzn, flow_lists, json_nodes
from lrmodels.formats.native import instance, result
from lrmodels.formats.source import FilePath
from lrmodels.methods.result import Result
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution


def to_json(item: Problem | Result | Solution) -> str:
    """The text of an instance file, a result file or a bare solution."""
    if isinstance(item, Problem):
        return json_nodes.dumps(instance.document(item)) + "\n"
    if isinstance(item, Result):
        return json_nodes.dumps(result.document(item)) + "\n"
    if isinstance(item, Solution):
        return json_nodes.dumps(result.solution_document(item)) + "\n"
    raise InputError(f"only a problem, a result or a solution can be written, not a {type(item).__name__}")


def write(item: Problem | Result | Solution, path: FilePath) -> None:
    """Stores a problem, a result or a solution as JSON.

    A capacitated problem goes into a `.dzn` file as MiniZinc data, and its solution into a `.sol` file as
    the competition's list of flows.
    """
    text = _text(item, Path(path))
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")


def _text(item: Problem | Result | Solution, path: Path) -> str:
    if path.suffix.lower() == ".dzn":
        if not isinstance(item, CapacitatedLocation):
            raise InputError(f"{path}: a .dzn file holds a capacitated instance, and nothing else")
        return dzn.write(item)
    if path.suffix.lower() == ".sol":
        solution = item.solution if isinstance(item, Result) else item
        if isinstance(solution, CapacitatedSolution):
            return flow_lists.write(solution)
    return to_json(item)


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `path` when the block ends well."""
    try:
        if _is_stream(Path(path)):
            yield Path(path)
            return
        target = Path(path).resolve()
        draft = _draft_beside(target)
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def require_writable(path: FilePath) -> None:
    """Fails now, and not after a long search, if the file could not be written."""
    target = Path(path)
    try:
        if target.is_dir():
            raise OSError("it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        if not _is_stream(target):
            draft = _draft_beside(target.resolve())
            draft.touch()
            draft.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
