"""The public sets of uncapacitated instances, and the time that a method takes to reach a known value."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import lrmodels
from benchmarks.harness import Row, data_folder, data_table
from lrmodels import UncapacitatedLocation
from lrmodels.methods.result import Progress

FOLDERS = {"kg": "koerkel-ghosh", "gap": "gap", "pmed": "orlib-pmed", "mstar": "mstar", "cap": "orlib-cap"}
TOLERANCE = 0.01


class Instance(NamedTuple):
    name: str
    group: str
    file: str
    best_known: float

    def load(self) -> UncapacitatedLocation:
        if parts := re.fullmatch(r"g([sa])(\d+)([abc])-(\d)", self.name):
            recipe = {
                "symmetric": parts[1] == "s",
                "size": parts[2],
                "cost_class": parts[3],
                "number": parts[4],
            }
            problem = lrmodels.generate("koerkel-ghosh", parameters=recipe)
        else:
            problem = lrmodels.read(data_folder() / self.file, uncapacitated=True)
        assert isinstance(problem, UncapacitatedLocation)
        return problem


def instances(*sets: str) -> list[Instance]:
    """Those of the sets named in FOLDERS. Groups are the rows of the tables of Alidaee and Wang."""
    found = []
    for key in sets:
        for row in data_table("best_known.csv"):
            folder, _, file = row["file"].removeprefix("location/").partition("/")
            if folder == FOLDERS[key] and row["variant"] == ("uncapacitated" if key == "cap" else ""):
                name = file.removesuffix(".txt")
                group = {"kg": name[:-2], "gap": f"Gap {name[-2]}", "mstar": "M*"}.get(key, key)
                found.append(Instance(name, group, row["file"], float(row["value"])))
    return found


def time_to_value(
    instance: Instance, method: str, limit: float, parameters: Mapping[str, object] | None = None
) -> Row:
    """One run on one core with seed 0. It is stopped as by Ctrl-C, so it never sees the value."""

    def watch(progress: Progress) -> None:
        if progress.cost is not None and progress.cost <= instance.best_known + TOLERANCE:
            raise KeyboardInterrupt

    warm_up(method)
    problem = instance.load()
    result = lrmodels.solve(
        problem, method, time_limit=limit, workers=1, parameters=parameters, progress=watch
    )
    assert result.cost is not None
    return {
        "group": instance.group,
        "cost": result.cost,
        "best_known": instance.best_known,
        "reached": result.cost <= instance.best_known + TOLERANCE,
        "seconds": result.seconds,
    }


@cache
def warm_up(method: str) -> None:
    """Loads the compiled code, which a process does once."""
    problem = lrmodels.generate("koerkel-ghosh", parameters={"size": 60, "cost_class": "b"})
    lrmodels.solve(problem, method, iterations=20_000 if method == "auto" else 20, workers=1)
