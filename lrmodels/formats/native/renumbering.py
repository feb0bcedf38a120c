"""A stored result follows its places by name, when their rows have been sorted since it was written."""

from collections.abc import Sequence

from lrmodels.formats.json_nodes import Node
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.capacitated.problem import CapacitatedSolution, Flow
from lrmodels.problems.routing.problem import Route, RoutingSolution
from lrmodels.problems.uncapacitated.problem import UncapacitatedSolution


def renumbered(solution: Solution, root: Node, problem: Problem) -> Solution:
    """With the problem's indices in place of those of the result file `root`."""
    sites = _moves(root["site_names"], problem.site_names)
    customers = _moves(root["customer_names"], problem.customer_names)
    opened = [sites.get(site, site) for site in solution.sites]
    if isinstance(solution, RoutingSolution):
        routes = [
            Route(sites.get(s, s), [customers.get(c, c) for c in visits]) for s, visits in solution.routes
        ]
        return RoutingSolution(opened, solution.sizes, routes)
    if isinstance(solution, CapacitatedSolution):
        flows = [Flow(customers.get(c, c), sites.get(s, s), quantity) for c, s, quantity in solution.flows]
        return CapacitatedSolution(opened, flows)
    assert isinstance(solution, UncapacitatedSolution)
    pairs = sorted((customers.get(c, c), sites.get(s, s)) for c, s in enumerate(solution.assignment))
    return UncapacitatedSolution(opened, [site for _, site in pairs])


def _moves(stored: Node, current: Sequence[str | None] | None) -> dict[int, int]:
    """Empty if no name has moved, so that a place may be renamed where it stands."""
    if not stored.given or not current:
        return {}
    index = {name: position for position, name in enumerate(current) if name}
    names = {old: item for old, item in enumerate(stored.items()) if item.given}
    if all(index.get(item.text(), old) == old for old, item in names.items()):
        return {}
    for item in names.values():
        if item.text() not in index:
            raise item.error(f"the instance has no {item.text()!r}, and its other places have moved")
    return {old: index[item.text()] for old, item in names.items()}
