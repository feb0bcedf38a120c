"""Capacitated instances and solutions as JSON."""

import math
from typing import Any

import numpy as np

from lrmodels.formats.json_nodes import Node, plain
from lrmodels.formats.native import places
from lrmodels.formats.options import ReadOptions
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution, Flow
from lrmodels.problems.distances import rounded


def read_problem(root: Node, options: ReadOptions) -> CapacitatedLocation:
    root.allow((*places.COMMON_KEYS, "unit_cost", "incompatible"))
    sites = [site.allow((*places.PLACE_KEYS, "opening_cost", "capacity")) for site in root["sites"].items()]
    customers = [customer.allow((*places.PLACE_KEYS, "demand")) for customer in root["customers"].items()]
    common, travel = places.read_common(root, options), places.read_matrix(root, options)
    unit_cost = None if travel is None else travel[: len(sites), len(sites) :].T
    if root["unit_cost"].given:
        if travel is not None:
            raise root["travel"].error("give unit_cost or a travel matrix, not both")
        unit_cost = rounded(root["unit_cost"].table(len(customers), len(sites)), options.rounding or "none")
    pairs = root["incompatible"]
    return CapacitatedLocation(
        **common,
        capacity=np.array([site["capacity"].number(math.inf) for site in sites]),
        opening_cost=np.array([site["opening_cost"].number(0.0) for site in sites]),
        demand=np.array([customer["demand"].number(1.0) for customer in customers]),
        unit_cost=unit_cost,  # type: ignore[arg-type]
        incompatible=pairs.table(len(pairs.items()), 2) if pairs.given and pairs.items() else (),  # type: ignore[arg-type]
    )


def write_problem(problem: CapacitatedLocation) -> dict[str, Any]:
    sites, customers = places.write_places(problem)
    for site, cost, capacity in zip(sites, problem.opening_cost, problem.capacity, strict=True):
        site.update(opening_cost=plain(cost), capacity=plain(capacity))
    for customer, demand in zip(customers, problem.demand, strict=True):
        customer.update(demand=plain(demand))
    content: dict[str, Any] = {"sites": sites, "customers": customers}
    from_points = problem.costs_from_points()
    if from_points is not None and np.array_equal(from_points, problem.unit_cost):
        content["travel"] = places.write_metric(problem.metric)
    else:
        content["unit_cost"] = places.write_table(problem.unit_cost)
    return content | {"incompatible": problem.incompatible.tolist()}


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
