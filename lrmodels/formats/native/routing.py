"""Location-routing instances and solutions as JSON."""

import math
from typing import Any

import numpy as np

from lrmodels.formats.json_nodes import Node, plain
from lrmodels.formats.native import places
from lrmodels.formats.options import ReadOptions
from lrmodels.problems.routing.problem import LocationRouting, Route, RoutingSolution, Size

_KEYS = (*places.COMMON_KEYS, "vehicle_capacity", "route_cost", "max_routes_per_site", "assignment_cost")


def read_problem(root: Node, options: ReadOptions) -> LocationRouting:
    root.allow(_KEYS)
    sites = [
        s.allow((*places.PLACE_KEYS, "opening_cost", "capacity", "sizes")) for s in root["sites"].items()
    ]
    demand = places.read_demand(root)
    limit, assignment = root["max_routes_per_site"], root["assignment_cost"]
    return LocationRouting(
        **places.read_common(root, options),
        sizes=[_read_menu(site) for site in sites],
        demand=demand,
        travel=places.read_matrix(root, options),  # type: ignore[arg-type]
        vehicle_capacity=root["vehicle_capacity"].number(math.inf),
        route_cost=root["route_cost"].number(0.0),
        max_routes_per_site=limit.whole() if limit.given else None,
        assignment_cost=assignment.table(len(demand), len(sites)) if assignment.given else None,
    )


def _read_menu(site: Node) -> list[Size]:
    if not site["sizes"].given:
        return [Size(site["capacity"].number(math.inf), site["opening_cost"].number(0.0))]
    if site["capacity"].given or site["opening_cost"].given:
        raise site.error("a site has either sizes, or a capacity and an opening_cost")
    sizes = [size.allow(("capacity", "cost")) for size in site["sizes"].items()]
    return [Size(size["capacity"].number(math.inf), size["cost"].number(negative=True)) for size in sizes]


def write_problem(problem: LocationRouting) -> dict[str, Any]:
    sites, customers = places.write_places(problem, problem.demand)
    for site, menu in zip(sites, problem.sizes, strict=True):
        if len(menu) == 1 and menu[0].cost >= 0:
            site.update(opening_cost=plain(menu[0].cost), capacity=plain(menu[0].capacity))
        else:
            site.update(sizes=[{"capacity": plain(capacity), "cost": plain(cost)} for capacity, cost in menu])
    assignment = problem.assignment_cost
    return {
        "sites": sites,
        "customers": customers,
        "travel": _write_travel(problem),
        "vehicle_capacity": plain(problem.vehicle_capacity),
        "route_cost": plain(problem.route_cost),
        "max_routes_per_site": problem.max_routes_per_site,
        "assignment_cost": None if assignment is None else places.write_table(assignment),
    }


def _write_travel(problem: LocationRouting) -> dict[str, Any]:
    if problem.site_points is not None and problem.customer_points is not None:
        points = np.vstack([problem.site_points, problem.customer_points])
        if np.array_equal(problem.metric.costs(points, points), problem.travel):
            return places.write_metric(problem.metric)
    return {"matrix": places.write_table(problem.travel)}


def read_solution(node: Node, problem: LocationRouting | None) -> RoutingSolution:
    """Given the problem, `sizes` or also `sites` may be left out: the cheapest that serve are taken."""
    node.allow(("sites", "sizes", "routes"))
    routes = [
        Route(route.allow(("site", "customers"))["site"].whole(negative=True), route["customers"].indices())
        for route in node["routes"].items()
    ]
    if problem is None or node["sizes"].given:
        return RoutingSolution(node["sites"].indices(), node["sizes"].indices(), routes)
    if not node["sites"].given:
        return problem.solution_from(routes)
    sites = node["sites"].indices()
    cheapest = problem.solution_from(routes, sites)
    return RoutingSolution(sites, [cheapest.sizes[cheapest.sites.index(site)] for site in sites], routes)


def write_solution(solution: RoutingSolution) -> dict[str, Any]:
    routes = [{"site": site, "customers": list(customers)} for site, customers in solution.routes]
    return {"sites": list(solution.sites), "sizes": list(solution.sizes), "routes": routes}
