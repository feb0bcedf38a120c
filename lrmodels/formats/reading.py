"""Reads instances, solutions and results, recognising each file's format from its content."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from lrmodels.errors import InputError, unknown
from lrmodels.formats import (
    akca,
    dzn,
    flow_lists,
    json_nodes,
    orlib_cap,
    orlib_pmed,
    prodhon,
    route_lists,
    schneider,
    ufllib,
)
from lrmodels.formats.native import instance, result
from lrmodels.formats.options import ReadOptions
from lrmodels.formats.source import FileError, FilePath, Source
from lrmodels.formats.tsplib import document as tsplib_document
from lrmodels.formats.tsplib import instance as tsplib_instance
from lrmodels.formats.tsplib import tour
from lrmodels.methods.result import Result
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.capacitated.variants import with_capacity, without_capacities
from lrmodels.problems.distances import ROUNDINGS
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.routing.sizing import with_size_range
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation

STATED_PRECISION = 1e-5
"""How near the cost in a solution file must be to count as right. Published files state six digits."""


class Format(NamedTuple):
    recognises: Callable[[Source], bool]
    """Judges by the beginning where it can, so that a cut-off file still gets its own reader's message."""
    read: Callable[[Source, ReadOptions], Problem]


FORMATS = {
    "schneider": Format(schneider.recognises, schneider.read),
    "json": Format(json_nodes.is_json, instance.read),
    "dzn": Format(dzn.recognises, dzn.read),
    "ufllib": Format(ufllib.recognises, ufllib.read),
    "tsplib": Format(tsplib_document.recognises, tsplib_instance.read),
    "orlib-cap": Format(orlib_cap.recognises, orlib_cap.read),
    "prodhon": Format(prodhon.recognises, prodhon.read),
    "akca": Format(akca.recognises, akca.read),
    "orlib-pmed": Format(orlib_pmed.recognises, orlib_pmed.read),
}
"""In the order in which they are tried."""


def read(
    path: FilePath,
    *,
    format: str | None = None,
    rounding: str | None = None,
    size_range: float | None = None,
    uncapacitated: bool = False,
    capacity: float | None = None,
    min_open: int | None = None,
    max_open: int | None = None,
) -> Problem:
    """The problem in an instance file.

    Args:
        format: the format's name, for a file that is not recognised.
        rounding: `none`, `ceil`, `round` or `floor`, in place of the format's own. The scale stays.
        size_range: gives each site the five sizes of Tordecilla et al. (2022), this share apart.
        uncapacitated: ignores the capacities in a facility location file.
        capacity: gives every site of such a file this capacity.
        min_open, max_open: limits on the number of open sites, in place of the file's.
    """
    if format is not None and format not in FORMATS:
        raise InputError(unknown("format", format, FORMATS))
    if rounding is not None and rounding not in ROUNDINGS:
        raise InputError(unknown("rounding", rounding, ROUNDINGS))
    if uncapacitated and capacity is not None:
        raise InputError("--uncapacitated and --capacity contradict each other")
    source = Source.open(path)
    try:
        options = ReadOptions(rounding=rounding, uncapacitated=uncapacitated, capacity=capacity)
        problem = FORMATS[format or _recognise(source)].read(source, options)
        if capacity is not None:
            problem = with_capacity(problem, capacity)
        if uncapacitated and isinstance(problem, CapacitatedLocation):
            problem = without_capacities(problem)
        if uncapacitated and not isinstance(problem, UncapacitatedLocation):
            raise InputError(f"--uncapacitated is for facility location, and this is {problem.kind}")
        if size_range is not None:
            if not isinstance(problem, LocationRouting):
                raise InputError("a size range is for location-routing problems")
            problem = with_size_range(problem, size_range)
        if min_open is not None or max_open is not None:
            fewest = problem.min_open if min_open is None else min_open
            problem = replace(
                problem, min_open=fewest, max_open=problem.max_open if max_open is None else max_open
            )
    except FileError:
        raise
    except InputError as error:
        raise source.error(str(error)) from None
    return problem


def _recognise(source: Source) -> str:
    for name, candidate in FORMATS.items():
        if candidate.recognises(source):
            return name
    if route_lists.recognises(source):
        raise source.error("this is a solution, not an instance", 1)
    raise source.error(f"this does not begin like an instance in a known format ({', '.join(FORMATS)})", 1)


def read_solution(path: FilePath, problem: Problem) -> Solution:
    """The solution in a result file, a bare solution object or a published format. It is not checked."""
    return read_stated_solution(path, problem)[0]


def read_stated_solution(path: FilePath, problem: Problem) -> tuple[Solution, float | None]:
    """The solution, and the cost that its file states, if any."""
    source = Source.open(path)
    if isinstance(problem, CapacitatedLocation) and flow_lists.recognises(source):
        return flow_lists.read(source, problem)
    if json_nodes.is_json(source):
        return result.read_solution(source, problem)
    if isinstance(problem, LocationRouting):
        if tsplib_document.recognises(source) or source.head[0][0] == "TOUR_SECTION":
            return tour.read(source, problem)
        if route_lists.recognises(source):
            return route_lists.read(source, problem)
    if isinstance(problem, UncapacitatedLocation) and ufllib.recognises_solution(source):
        return ufllib.read_solution(source, problem)
    raise source.error(f"this does not begin like a {problem.kind} solution in a known format", 1)


def read_result(path: FilePath) -> Result:
    """A stored result, as it was written. Nothing in it is checked again: `verify` does that."""
    return result.read(Source.open(path))
