"""The instances of a study: files, folders, recipes, or problems from Python."""

import dataclasses
import inspect
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from lrmodels.errors import InputError
from lrmodels.formats.json_nodes import Node
from lrmodels.formats.reading import read
from lrmodels.formats.source import stem_of
from lrmodels.generators.recipes import generate
from lrmodels.problems.base import Problem
from lrmodels.studies.fingerprints import fingerprint

READ_OPTIONS = tuple(inspect.signature(read).parameters)[1:]

_NOT_INSTANCES = (".md", ".sol", ".opt", ".tour", ".toml", ".png", ".py")


@dataclass(frozen=True)
class Instance:
    """It is loaded when it is needed, so that a study of large instances fits in memory."""

    name: str
    load: Callable[[], Problem]
    file: Path | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    digest: str = ""
    """Of the problem's data."""


def list_instances(entries: list[Node], base: Path) -> list[Instance]:
    """Loads each once, so that a bad file is reported before any run. Paths are relative to `base`."""
    instances = []
    for instance in _with_distinct_names([found for entry in entries for found in _expand(entry, base)]):
        problem = instance.load()
        data = [getattr(problem, f.name) for f in dataclasses.fields(problem) if f.name != "name"]
        instances.append(dataclasses.replace(instance, digest=fingerprint(data)))
    return instances


def seed_list(node: Node) -> list[int]:
    """A count, which stands for 0, 1, ..., or a list. The default is the one seed 0."""
    if isinstance(node.value, list):
        seeds = list(dict.fromkeys(item.whole() for item in node.items()))
    else:
        seeds = list(range(node.whole() if node.given else 1))
    if not seeds:
        raise node.error("there must be at least one seed")
    return seeds


def resolve_path(text: str | os.PathLike[str], base: Path) -> Path:
    """With `~` and `$VARIABLES` filled in."""
    return base / os.path.expandvars(os.path.expanduser(text))


def _expand(entry: Node, base: Path) -> Iterator[Instance]:
    if isinstance(problem := entry.value, Problem):
        yield Instance(problem.name or "problem", lambda: problem)
    elif isinstance(entry.value, str | os.PathLike):
        yield from _files(resolve_path(entry.value, base), {}, "")
    elif entry["recipe"].given:
        entry.allow(("recipe", "parameters", "seeds", "name"))
        recipe, given = entry["recipe"].text(), entry["parameters"]
        parameters = given.entries() if given.given else {}
        name = entry["name"].text() if entry["name"].given else labelled(recipe, parameters)
        for seed in seed_list(entry["seeds"]):
            yield Instance(f"{name} #{seed}", partial(generate, recipe, seed=seed, parameters=parameters))
    else:
        entry.allow(("path", "recipe", "name", *READ_OPTIONS))
        options = {
            key: entry[key].value
            for key in READ_OPTIONS
            if entry[key].given and entry[key].value is not False
        }
        path = entry["path"].value if isinstance(entry["path"].value, os.PathLike) else entry["path"].text()
        yield from _files(
            resolve_path(path, base), options, entry["name"].text() if entry["name"].given else ""
        )


def _files(path: Path, options: dict[str, Any], name: str) -> Iterator[Instance]:
    """A file, the files in a folder, or those that a pattern in the last part of the path matches."""
    if path.is_dir():
        files = [f for f in sorted(path.iterdir()) if f.suffix.lower() not in _NOT_INSTANCES]
    elif not path.exists() and set(path.name) & set("*?["):
        files = sorted(path.parent.glob(path.name))
    else:
        yield Instance(name or stem_of(path), partial(read, path, **options), path, options)
        return
    files = [file for file in files if file.is_file() and not file.name.startswith(".")]
    if not files:
        raise InputError(f"{path}: there is no instance file there")
    for file in files:
        yield Instance(f"{name} {stem_of(file)}".lstrip(), partial(read, file, **options), file, options)


def labelled(name: str, settings: Mapping[str, Any]) -> str:
    """A name with its settings, as in `euclidean sites=50`."""
    return " ".join([name, *(f"{key}={value}" for key, value in settings.items())])


def _with_distinct_names(instances: list[Instance]) -> list[Instance]:
    """Those of one name are told apart by their read options, then by their folder, then by a number."""
    renamings: list[Callable[[int, Instance], str]] = [
        lambda _, instance: labelled(instance.name, instance.options),
        lambda _, instance: (
            f"{instance.file.parent.name}/{instance.name}" if instance.file else instance.name
        ),
        lambda number, instance: f"{instance.name} ({number})",
    ]
    for rename in renamings:
        counts = Counter(instance.name for instance in instances)
        instances = [
            dataclasses.replace(instance, name=rename(number, instance))
            if counts[instance.name] > 1
            else instance
            for number, instance in enumerate(instances, start=1)
        ]
    return instances
