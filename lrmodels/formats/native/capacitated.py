"""Capacitated instances and solutions as JSON."""

import math
from typing import Any

import numpy as np

from lrmodels.formats.json_nodes import Node, plain
from lrmodels.formats.native import places
from lrmodels.formats.options import ReadOptions
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution, Flow


def read_problem(root: Node, options: ReadOptions) -> CapacitatedLocation:
    root.allow((*places.COMMON_KEYS, "unit_cost", "incompatible"))
    sites = [site.allow((*places.PLACE_KEYS, "opening_cost", "capacity")) for site in root["sites"].items()]
    demand = places.read_demand(root)
    common, unit_cost = places.read_common(root, options), places.read_costs(root, "unit_cost", options)
    pairs = root["incompatible"]
    return CapacitatedLocation(
        **common,
        capacity=np.array([site["capacity"].number(math.inf) for site in sites]),
        opening_cost=np.array([site["opening_cost"].number(0.0) for site in sites]),
        demand=demand,
        unit_cost=unit_cost,  # type: ignore[arg-type]
        incompatible=pairs.table(len(pairs.items()), 2) if pairs.given and pairs.items() else (),  # type: ignore[arg-type]
    )


def write_problem(problem: CapacitatedLocation) -> dict[str, Any]:
    sites, customers = places.write_places(problem, problem.demand)
    for site, cost, capacity in zip(sites, problem.opening_cost, problem.capacity, strict=True):
        site.update(opening_cost=plain(cost), capacity=plain(capacity))
    costs = places.write_costs(problem, "unit_cost", problem.unit_cost, problem.costs_from_points())
    return {"sites": sites, "customers": customers, **costs, "incompatible": problem.incompatible.tolist()}


def read_solution(node: Node, problem: CapacitatedLocation | None) -> CapacitatedSolution:
    """Without `sites`, those that send something are open."""
    node.allow(("sites", "flows"))
    flows = []
    for flow in node["flows"].items():
        if len(flow.items()) != 3:
            raise flow.error("expected [customer, site, quantity]")
        customer, site, quantity = flow.items()
        flows.append(
            Flow(customer.whole(negative=True), site.whole(negative=True), quantity.number(negative=True))
        )
    sending = sorted({flow.site for flow in flows if flow.quantity})
    return CapacitatedSolution(node["sites"].indices() if node["sites"].given else sending, flows)


def write_solution(solution: CapacitatedSolution) -> dict[str, Any]:
    flows = [[customer, site, plain(quantity)] for customer, site, quantity in solution.flows]
    return {"sites": list(solution.sites), "flows": flows}
