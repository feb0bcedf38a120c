"""A location-routing problem as the kernels see it.

Nodes are the sites and then the customers. Loads are whole numbers, so that they add up exactly. A missing
link has a finite cost above that of any solution, so that a search can work its way out of one.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrmodels.methods.budget import Budget
from lrmodels.problems.base import CAPACITY_TOLERANCE
from lrmodels.problems.memory import require_memory
from lrmodels.problems.routing.limits import cost_ceiling, most_routes
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.values import Floats, Ints

Nodes = NDArray[np.int32]
Records = NDArray[np.void]

CLOSED = -1
"""In place of the index of a size."""

OFFER = np.dtype([("sizes", "i4"), ("must_open", "?")], align=True)
"""What a site offers. One that must close has no sizes."""
SIZE = np.dtype([("capacity", "i8"), ("cost", "f8")], align=True)

_NEIGHBOURS = 80
_BLOCK = 256


class Network(NamedTuple):
    n_sites: int
    travel: Floats
    travel_into: Floats
    """The transpose, so that both legs at a customer are read along a row."""
    assignment: Floats
    """By node and site."""
    demand: Ints
    """By node."""
    neighbours: Nodes
    """For each node, the nearest customers, nearest first. A customer is its own first."""
    nearest_sites: Nodes
    """For each node, all sites, by the cost of serving it on a route of its own."""
    offers: Records
    menu: Records
    """By site and size."""
    total_demand: int
    vehicle_capacity: int
    route_cost: float
    most_routes: int
    """From one site."""
    fewest_open: int
    most_open: int
    missing: float
    """The cost of a missing link. A plan that costs half as much uses one."""


def build_network(problem: LocationRouting, budget: Budget | None = None) -> Network:
    """If the budget's time runs out meanwhile, the remaining nodes get arbitrary neighbours."""
    m, n = problem.n_sites, problem.n_customers
    require_memory(3 * 8 * (m + n) ** 2, f"a search over {m + n:,} sites and customers")
    assignment = np.zeros((m + n, m))
    if problem.assignment_cost is not None:
        assignment[m:] = problem.assignment_cost
    missing = 4 * cost_ceiling(problem) or 1.0
    travel = _finite(problem.travel, missing)
    symmetric = is_symmetric(travel)
    travel_into = travel if symmetric else _finite(travel.T.copy(), missing)

    # Demands round up and capacities down, in units so fine that this costs less than the checker tolerates.
    exponent = 60 - math.frexp(math.fsum(problem.demand))[1]
    demand = np.concatenate([np.zeros(m), np.ceil(np.ldexp(problem.demand, exponent))]).astype(np.int64)
    total = int(demand.sum())

    def units(capacity: float | None) -> int:
        if capacity is None or capacity >= math.ldexp(2.0, 60 - exponent):
            return total
        return min(total, int(math.ldexp(capacity * (1 + 0.99 * CAPACITY_TOLERANCE), exponent)))

    offers = np.zeros(m, OFFER)
    menu = np.zeros((m, max(map(len, problem.sizes))), SIZE)
    for site, sizes in enumerate(problem.sizes):
        offers[site] = 0 if site in problem.must_close else len(sizes), site in problem.must_open
        menu[site, : len(sizes)] = [(units(capacity), cost) for capacity, cost in sizes]
    assignment = np.minimum(assignment, missing)
    trips = travel[:, :m] + travel_into[:, :m] + assignment
    return Network(
        n_sites=m,
        travel=travel,
        travel_into=travel_into,
        assignment=assignment,
        demand=demand,
        neighbours=_nearest_customers(travel, travel_into, m, budget or Budget()),
        nearest_sites=np.argsort(trips, axis=1, kind="stable").astype(np.int32),
        offers=offers,
        menu=menu,
        total_demand=total,
        vehicle_capacity=units(problem.vehicle_capacity),
        route_cost=problem.route_cost,
        most_routes=most_routes(problem),
        fewest_open=problem.open_range[0],
        most_open=problem.open_range[1],
        missing=missing,
    )


def _finite(travel: Floats, missing: float) -> Floats:
    """Read-only, with a zero diagonal, which makes an empty route free. Copied only if it has to change."""
    if travel.max() > missing or travel.diagonal().any():
        travel = np.minimum(travel, missing)
        np.fill_diagonal(travel, 0.0)
    travel.flags.writeable = False
    return travel


def blocks(rows: int) -> list[slice]:
    """A matrix's rows, so few at a time that no temporary is large and the clock can be watched."""
    return [slice(first, first + _BLOCK) for first in range(0, rows, _BLOCK)]


def is_symmetric(travel: Floats) -> bool:
    tiles = itertools.combinations_with_replacement(blocks(len(travel)), 2)
    return all(np.array_equal(travel[rows, columns], travel[columns, rows].T) for rows, columns in tiles)


def _nearest_customers(travel: Floats, travel_into: Floats, n_sites: int, budget: Budget) -> Nodes:
    count = min(_NEIGHBOURS, len(travel) - n_sites)
    neighbours = np.tile(np.arange(n_sites, n_sites + count, dtype=np.int32), (len(travel), 1))
    for rows in blocks(len(travel)):
        if rows.start and budget.seconds_left == 0:
            break
        nearness = np.minimum(travel[rows], travel_into[rows])
        np.fill_diagonal(nearness[:, rows], -1.0)
        neighbours[rows] = n_sites + nearest(nearness[:, n_sites:], count)
    return neighbours


def nearest(costs: Floats, count: int) -> Nodes:
    """For each row, the columns of its `count` least costs, least first."""
    chosen = np.sort(np.argpartition(costs, count - 1, axis=1)[:, :count], axis=1)
    order = np.argsort(np.take_along_axis(costs, chosen, axis=1), axis=1, kind="stable")
    return np.take_along_axis(chosen, order, axis=1).astype(np.int32)
