"""Uncapacitated instances and solutions as JSON."""

from typing import Any

import numpy as np

from lrmodels.formats.json_nodes import Node, plain
from lrmodels.formats.native import places
from lrmodels.formats.options import ReadOptions
from lrmodels.problems.places import weighted
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation, UncapacitatedSolution


def read_problem(root: Node, options: ReadOptions) -> UncapacitatedLocation:
    root.allow((*places.COMMON_KEYS, "service_cost"))
    sites = [site.allow((*places.PLACE_KEYS, "opening_cost", "capacity")) for site in root["sites"].items()]
    for site in sites:
        if site["capacity"].given and not options.uncapacitated:
            raise site["capacity"].error("this problem has no capacities; --uncapacitated ignores them")
    demand = places.read_demand(root)
    common, costs = places.read_common(root, options), places.read_costs(root, "service_cost", options)
    if costs is not None and not root["service_cost"].given:
        costs = weighted(costs, demand[:, None])
    return UncapacitatedLocation(
        **common,
        opening_cost=np.array([site["opening_cost"].number(0.0) for site in sites]),
        demand=demand,
        service_cost=costs,  # type: ignore[arg-type]
    )


def write_problem(problem: UncapacitatedLocation) -> dict[str, Any]:
    sites, customers = places.write_places(problem, problem.demand)
    for site, cost in zip(sites, problem.opening_cost, strict=True):
        site.update(opening_cost=plain(cost))
    costs = places.write_costs(problem, "service_cost", problem.service_cost, problem.costs_from_points())
    return {"sites": sites, "customers": customers, **costs}


def read_solution(node: Node, problem: UncapacitatedLocation | None) -> UncapacitatedSolution:
    """Without `sites`, those that serve are open. Without `assignment`, the cheapest open one serves."""
    node.allow(("sites", "assignment"))
    if problem is not None and node["sites"].given and not node["assignment"].given:
        return problem.solution_from(node["sites"].indices())
    assignment = node["assignment"].indices()
    sites = node["sites"].indices() if node["sites"].given else sorted(set(assignment))
    return UncapacitatedSolution(sites, assignment)


def write_solution(solution: UncapacitatedSolution) -> dict[str, Any]:
    return {"sites": list(solution.sites), "assignment": list(solution.assignment)}
