"""The rows that are always in the LP. The numbers are those of docs/methods/branch-and-cut.md."""

import math
from collections.abc import Iterator
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from bounds.routing.edges.capacities import Capacities
from bounds.routing.edges.rows import Rows, Term, make_rows
from bounds.routing.edges.variables import ALONE, BACK, LEAVE, Variables
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.routing.simple_bound import fewest_routes, fewest_sites

_SMALLEST_SHARE = 1e-5
"""A smaller demand counts as none, and a smaller capacity as this, or the duals would be huge."""

_Family = tuple[int, ArrayLike, ArrayLike, list[Term]]
"""The number of rows, their two sides, and their terms."""


def formulate(problem: LocationRouting, variables: Variables, capacities: Capacities) -> Rows:
    families = [*_sites(problem, variables, capacities), *_degrees(variables)]
    parts = (
        make_rows(lower, upper, np.zeros((count, problem.n_customers), bool), *terms)
        for count, lower, upper, terms in families
    )
    return reduce(Rows.joined, parts)


def _degrees(v: Variables) -> Iterator[_Family]:
    _, n, m = v.role.shape
    site, customer = np.arange(m), np.arange(n)[:, None]
    leave, back, alone = v.role[LEAVE], v.role[BACK], v.role[ALONE]
    yield n, 1, 1, [(customer, v.role, 1)]  # (1)
    edges = np.flatnonzero(v.limits[1, : n * n])
    tail, head = np.divmod(edges, n)
    if v.directed:
        for role in (leave, back):
            yield m, 0, 0, [(site, role, 1), (site, alone, 1), (site, v.routes, -1)]  # (3)
        for end, role in ((head, leave), (tail, back)):
            yield n, 1, 1, [(end, edges, 1), (customer, role, 1), (customer, alone, 1)]  # (2)
    else:
        yield m, 0, 0, [(site, leave, 1), (site, alone, 2), (site, v.routes, -2)]  # (3)
        yield n, 2, 2, [(tail, edges, 1), (head, edges, 1), (customer, leave, 1), (customer, alone, 2)]  # (2)


def _sites(problem: LocationRouting, v: Variables, capacities: Capacities) -> Iterator[_Family]:
    m, site = problem.n_sites, np.arange(problem.n_sites)
    yield m, 0, 0, [(v.size_site, v.size, 1), (site, v.opened, -1)]  # (4)

    lower = np.where(v.may_idle, -np.inf, 0)  # (5)
    use: list[Term] = [(site, v.routes, 1), (site, v.opened, -1)]
    if capacities.most_routes == 1:
        yield m, lower, 0, use
    else:
        yield m, lower, np.inf, use
        yield m, -np.inf, 0, [(site, v.routes, 1), (site, v.opened, -capacities.most_routes)]

    fewest, most = problem.open_range
    yield 1, max(fewest, fewest_sites(problem)), np.inf, [(0, v.opened, 1)]  # (6)
    yield 1, -np.inf, most, [(0, v.opened, 1)]
    yield 1, fewest_routes(problem), np.inf, [(0, v.routes, 1)]

    total = math.fsum(capacities.demand)
    if capacities.route.min() < total or capacities.size.min() < total:
        scale = m / total / 4  # so that a site's load is about 1
        demand = scale * capacities.demand[:, None]
        load = (site, v.role, np.where(demand < _SMALLEST_SHARE, 0, demand))
        size, route = (
            np.maximum(scale * c, _SMALLEST_SHARE * (c > 0)) for c in (capacities.size, capacities.route)
        )
        yield m, -np.inf, 0, [load, (v.size_site, v.size, -size)]  # (7)
        yield 1, scale * total, np.inf, [(0, v.size, size)]
        if capacities.most_routes > 1 and problem.vehicle_capacity is not None:
            yield m, -np.inf, 0, [load, (site, v.routes, -route)]  # (8)
