"""A study is instances × methods × seeds under one budget. It is given as a TOML file, or as its content."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from lrmodels.formats.json_nodes import Node
from lrmodels.formats.source import FilePath, Source
from lrmodels.methods.solving import DEFAULT_TIME_LIMIT
from lrmodels.studies.best_known import best_known_values
from lrmodels.studies.contenders import Contender, list_contenders
from lrmodels.studies.fingerprints import fingerprint
from lrmodels.studies.instances import Instance, list_instances, resolve_path, seed_list

_KEYS = (
    "name",
    "instances",
    "methods",
    "seeds",
    "time_limit",
    "iterations",
    "best_known",
    "best_known_column",
    "target",
)
_DEFAULT_TARGET = 0.01


class Task(NamedTuple):
    """One run to be made."""

    key: str
    """Changes with anything that could change the outcome."""
    instance: str
    method: str
    seed: int
    relaxation: bool
    """A model's LP bound, which is solved once for each instance, beside its runs."""
    time_limit: float | None
    iterations: int | None


@dataclass(frozen=True, kw_only=True)
class Study:
    name: str
    instances: list[Instance]
    contenders: list[Contender]
    seeds: list[int]
    time_limit: float | None
    iterations: int | None
    best_known: dict[str, float]
    target: float
    """The share above the best cost that counts as reached in the time-to-target plot."""

    def tasks(self) -> Iterator[Task]:
        """By instance, so that a worker needs each only once."""
        digests = [contender.digest() for contender in self.contenders]
        for instance in self.instances:
            for contender, digest in zip(self.contenders, digests, strict=True):
                runs = [(seed, False) for seed in self.seeds] + [(0, True)] * (contender.role == "model")
                for seed, relaxation in runs:
                    task = Task(
                        "", instance.name, contender.name, seed, relaxation, self.time_limit, self.iterations
                    )
                    yield task._replace(key=fingerprint(repr(task), instance.digest, digest))


def read_study(path: FilePath, changes: dict[str, Any]) -> Study:
    """The study in a TOML file, with these keys replaced. The file's paths are relative to it."""
    source = Source.open(path)
    try:
        content = tomllib.loads(source.text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise source.error(f"not valid TOML: {error}", int(line[1]) if line else source.last_line) from None
    return build_study(Node(source, {"name": source.stem} | content | changes), Path(path).parent)


def build_study(root: Node, base: Path) -> Study:
    """Checks all that can be checked without a run."""
    root.allow(_KEYS)
    for key in ("instances", "methods"):
        if not root[key].items():
            raise root[key].error("the list is empty")
    iterations = root["iterations"].whole() if root["iterations"].given else None
    unlimited = iterations is not None and not root["time_limit"].given
    time_limit = None if unlimited else root["time_limit"].number(DEFAULT_TIME_LIMIT)
    contenders = list_contenders(root["methods"].items(), base)
    instances = list_instances(root["instances"].items(), base)

    absent = {"time_limit": time_limit is None, "iterations": iterations is None}
    absent["file"] = not all(instance.file for instance in instances)
    for contender in contenders:
        for name in sorted(contender.program.placeholders) if contender.program else ():
            if absent.get(name):
                raise root["methods"].error(
                    f"{contender.name} uses {{{name}}}, which this study does not have"
                )

    best_known = {}
    if root["best_known"].given:
        column = root["best_known_column"].text() if root["best_known_column"].given else None
        best_known = best_known_values(resolve_path(root["best_known"].text(), base), column, instances)
    return Study(
        name=root["name"].text() if root["name"].given else "study",
        instances=instances,
        contenders=contenders,
        seeds=seed_list(root["seeds"]),
        time_limit=time_limit,
        iterations=iterations,
        best_known=best_known,
        target=root["target"].number(_DEFAULT_TARGET),
    )
