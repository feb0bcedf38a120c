"""Uncapacitated instances and solutions as JSON."""

from typing import Any

import numpy as np

from lrmodels.formats.json_nodes import Node, plain
from lrmodels.formats.native import places
from lrmodels.formats.options import ReadOptions
from lrmodels.problems.distances import rounded
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation, UncapacitatedSolution
from lrmodels.problems.values import Floats


def read_problem(root: Node, options: ReadOptions) -> UncapacitatedLocation:
    root.allow((*places.COMMON_KEYS, "service_cost"))
    sites = [site.allow((*places.PLACE_KEYS, "opening_cost", "capacity")) for site in root["sites"].items()]
    customers = [customer.allow((*places.PLACE_KEYS, "demand")) for customer in root["customers"].items()]
    for site in sites:
        if site["capacity"].given and not options.uncapacitated:
            raise site["capacity"].error("this problem has no capacities; --uncapacitated ignores them")
    demand = np.array([customer["demand"].number(1.0) for customer in customers])
    return UncapacitatedLocation(
        **places.read_common(root, options),
        opening_cost=np.array([site["opening_cost"].number(0.0) for site in sites]),
        demand=demand,
        service_cost=_read_costs(root, len(sites), demand, options),  # type: ignore[arg-type]
    )


def _read_costs(root: Node, n_sites: int, demand: Floats, options: ReadOptions) -> Floats | None:
    """None where they come from the coordinates."""
    travel = places.read_matrix(root, options)
    if root["service_cost"].given:
        if travel is not None:
            raise root["travel"].error("give service_cost or a travel matrix, not both")
        return rounded(root["service_cost"].table(len(demand), n_sites), options.rounding or "none")
    if travel is None:
        return None
    costs = travel[:n_sites, n_sites:].T.copy()
    return np.multiply(costs, demand[:, None], out=costs, where=np.isfinite(costs))


def write_problem(problem: UncapacitatedLocation) -> dict[str, Any]:
    sites, customers = places.write_places(problem)
    for site, cost in zip(sites, problem.opening_cost, strict=True):
        site.update(opening_cost=plain(cost))
    for customer, demand in zip(customers, problem.demand, strict=True):
        customer.update(demand=plain(demand))
    content: dict[str, Any] = {"sites": sites, "customers": customers}
    from_points = problem.costs_from_points()
    if from_points is not None and np.array_equal(from_points, problem.service_cost):
        return content | {"travel": places.write_metric(problem.metric)}
    return content | {"service_cost": places.write_table(problem.service_cost)}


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
