"""The instance file, `lrmodels-instance/1`."""

from typing import Any

from lrmodels.errors import unknown
from lrmodels.formats import json_nodes
from lrmodels.formats.json_nodes import Node
from lrmodels.formats.native import capacitated, places, routing, uncapacitated
from lrmodels.formats.options import ReadOptions
from lrmodels.formats.source import Source
from lrmodels.problems.base import Problem
from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation

FORMAT = "lrmodels-instance/1"

_MODULES = {
    LocationRouting.kind: routing,
    UncapacitatedLocation.kind: uncapacitated,
    CapacitatedLocation.kind: capacitated,
}


def require_format(root: Node, wanted: str, *, stated: bool = False) -> None:
    """Refuses another kind of file, and a version that this release does not know.

    A file that people write by hand need not state its format.
    """
    found = root["format"].text() if stated or root["format"].given else wanted
    if found != wanted:
        is_newer = found.partition("/")[0] == wanted.partition("/")[0]
        advice = "; a newer release of lrmodels may read it" if is_newer else ""
        raise root["format"].error(f"expected {wanted!r}, found {found!r}{advice}")


def read(source: Source, options: ReadOptions) -> Problem:
    root = json_nodes.parse(source)
    require_format(root, FORMAT)
    kind = root["problem"].text() if root["problem"].given else LocationRouting.kind
    if kind not in _MODULES:
        raise root["problem"].error(unknown("problem", kind, _MODULES))
    return _MODULES[kind].read_problem(root, options)


def document(problem: Problem) -> dict[str, Any]:
    """The file's content, from which `read` gives the same problem back."""
    head = {"format": FORMAT, "problem": problem.kind, "name": problem.name}
    return head | _MODULES[problem.kind].write_problem(problem) | places.write_site_rules(problem)
