"""The checker for location-routing. It shares no code with any search or model."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from lrmodels.problems.base import fits
from lrmodels.problems.routing.problem import LocationRouting, Route, RoutingSolution
from lrmodels.problems.values import Floats, show
from lrmodels.problems.verdict import Verdict, site_violations, unknown_indices


def check_routing(problem: LocationRouting, solution: RoutingSolution) -> Verdict:
    """Holds a solution to every rule of the problem, and computes its cost from the data alone."""
    if malformed := tuple(_malformed(problem, solution)):
        return Verdict(malformed)
    violations = [
        *site_violations(problem, solution.sites),
        *_visit_violations(problem, solution),
        *_route_violations(problem, solution),
        *_load_violations(problem, solution),
    ]
    chosen = zip(solution.sites, solution.sizes, strict=True)
    components = {
        "opening": math.fsum(problem.sizes[site][size].cost for site, size in chosen),
        "travel": math.fsum(math.fsum(legs(problem, route)) for route in solution.routes),
        "routes": problem.route_cost * len(solution.routes),
        "assignment": math.fsum(math.fsum(_assignments(problem, route)) for route in solution.routes),
    }
    return Verdict(tuple(violations), components)


def legs(problem: LocationRouting, route: Route) -> Floats:
    """The travel cost of each leg, from the site and back to it."""
    nodes = [route.site, *(problem.n_sites + customer for customer in route.customers), route.site]
    return problem.travel[nodes[:-1], nodes[1:]] if route.customers else np.zeros(0)


def load(problem: LocationRouting, *routes: Route) -> float:
    """The demand that the routes carry together."""
    return math.fsum(problem.demand[[customer for route in routes for customer in route.customers]])


def _assignments(problem: LocationRouting, route: Route) -> Floats:
    if problem.assignment_cost is None:
        return np.zeros(0)
    return problem.assignment_cost[list(route.customers), route.site]


def _malformed(problem: LocationRouting, solution: RoutingSolution) -> Iterator[str]:
    sites = [*solution.sites, *(route.site for route in solution.routes)]
    customers = (customer for route in solution.routes for customer in route.customers)
    yield from unknown_indices("site", sites, problem.n_sites)
    yield from unknown_indices("customer", customers, problem.n_customers)
    if len(solution.sizes) != len(solution.sites):
        yield f"there are {len(solution.sizes)} sizes for {len(solution.sites)} open sites"
    for site, size in zip(solution.sites, solution.sizes, strict=False):
        if 0 <= site < problem.n_sites and not 0 <= size < len(problem.sizes[site]):
            last = len(problem.sizes[site]) - 1
            yield f"{problem.site_label(site)} has no size {size}: its sizes are 0 to {last}"


def _visit_violations(problem: LocationRouting, solution: RoutingSolution) -> Iterator[str]:
    visits = Counter(customer for route in solution.routes for customer in route.customers)
    for customer in range(problem.n_customers):
        if visits[customer] == 0:
            yield f"{problem.customer_label(customer)} is not visited"
        elif visits[customer] > 1:
            yield f"{problem.customer_label(customer)} is visited {visits[customer]} times"


def _route_violations(problem: LocationRouting, solution: RoutingSolution) -> Iterator[str]:
    for number, route in enumerate(solution.routes):
        home = problem.site_label(route.site)
        if route.site not in solution.sites:
            yield f"route {number} starts at {home}, which is not open"
        if not route.customers:
            yield f"route {number} visits no customer"
        if problem.vehicle_capacity is not None and not fits(load(problem, route), problem.vehicle_capacity):
            carried, capacity = show(load(problem, route)), show(problem.vehicle_capacity)
            yield f"route {number} carries {carried}, more than the vehicle capacity of {capacity}"
        for leg in np.flatnonzero(np.isinf(legs(problem, route))):
            stops = [home, *map(problem.customer_label, route.customers), home]
            yield f"route {number} goes from {stops[leg]} to {stops[leg + 1]}, and there is no such link"
        for stop in np.flatnonzero(np.isinf(_assignments(problem, route))).tolist():
            yield f"{problem.customer_label(route.customers[stop])} may not be served from {home}"


def _load_violations(problem: LocationRouting, solution: RoutingSolution) -> Iterator[str]:
    for site, size in zip(solution.sites, solution.sizes, strict=True):
        routes = [route for route in solution.routes if route.site == site]
        served, capacity = load(problem, *routes), problem.sizes[site][size].capacity
        label, limit = problem.site_label(site), problem.max_routes_per_site
        if not fits(served, capacity):
            yield f"{label} serves {show(served)}, more than its capacity of {show(capacity)}"
        if limit is not None and len(routes) > limit:
            yield f"{label} has {len(routes)} routes, more than the limit of {limit}"
