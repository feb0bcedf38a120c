"""Counting arguments that hold for every location-routing problem, and the quick bound that they give."""

import math

import numpy as np

from lrmodels.problems.routing.limits import allowed_sites, most_load
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.values import Floats

_SLACK = 1 - 1e-9
"""Takes a little off a demand, so that rounding errors cannot ask for one vehicle or site too many."""


def fewest_sites(problem: LocationRouting) -> int:
    """How many sites it takes to hold the total demand."""
    largest = np.sort(_capacities(problem))[::-1]
    return 1 + int(np.count_nonzero(np.cumsum(largest)[:-1] < _SLACK * problem.demand.sum()))


def fewest_routes(problem: LocationRouting) -> int:
    """How many routes it takes to carry the total demand."""
    vehicles = math.ceil(_SLACK * problem.demand.sum() / (problem.vehicle_capacity or math.inf))
    return max(vehicles, fewest_sites(problem))


def simple_bound(problem: LocationRouting) -> float:
    """The sum of a bound on each part of the cost, in O(n²) time. It needs no triangle inequality."""
    allowed = allowed_sites(problem)
    routes = fewest_routes(problem)
    costs = problem.assignment_cost
    assignment = 0.0 if costs is None else costs[:, allowed].min(axis=1).sum()
    return float(_opening(problem) + _travel(problem, routes) + problem.route_cost * routes + assignment)


def _capacities(problem: LocationRouting) -> Floats:
    """The most that each allowed site can serve."""
    return np.array([most_load(problem, site) for site in allowed_sites(problem)])


def _opening(problem: LocationRouting) -> float:
    """The better of: the cheapest sites, as many as are needed; capacity bought at its lowest unit prices."""
    allowed, demand = allowed_sites(problem), _SLACK * problem.demand.sum()
    cheapest = np.array([min(size.cost for size in problem.sizes[site]) for site in allowed])
    taken = (cheapest < 0) | np.isin(allowed, problem.must_open)
    more = max(problem.open_range[0], fewest_sites(problem)) - int(taken.sum())
    by_count = np.sort(cheapest[~taken])[: max(more, 0)].sum()

    offers = []
    for site, most, paid in zip(allowed, _capacities(problem), np.where(taken, cheapest, 0), strict=True):
        sizes = [(min(capacity, most, demand), cost - paid) for capacity, cost in problem.sizes[site]]
        prices = [cost / capacity for capacity, cost in sizes if capacity > 0]
        offers.append((min(prices, default=0.0), sizes[-1][0]))
    by_price = 0.0
    for price, capacity in sorted(offers):
        by_price += price * min(capacity, demand)
        demand = max(0.0, demand - capacity)
    return cheapest[taken].sum() + max(by_count, by_price)


def _travel(problem: LocationRouting, routes: int) -> float:
    """The better of two bounds.

    Without their last legs, the routes are a tree that joins every customer to a site. And a route is as long
    as the round trip to any of its customers, so as long as the mean of these trips, weighted by demand.
    """
    m, allowed = problem.n_sites, allowed_sites(problem)
    between = problem.travel[m:, m:]
    out, back = problem.travel[allowed, m:].min(axis=0), problem.travel[m:, allowed].min(axis=1)
    tree = _grow(out, np.minimum(between, between.T), paths=False).sum() + np.sort(back)[:routes].sum()
    trips = _grow(out, between, paths=True) + _grow(back, between.T, paths=True)
    heaviest = min(problem.vehicle_capacity or math.inf, _capacities(problem).max(), problem.demand.sum())
    return max(tree, float(trips @ problem.demand) / heaviest if heaviest else 0.0)


def _grow(from_sites: Floats, between: Floats, *, paths: bool) -> Floats:
    """For each customer, its edge in Prim's tree, or with `paths` its distance by Dijkstra's algorithm."""
    label, waiting = from_sites.copy(), np.ones(len(from_sites), dtype=bool)
    for _ in range(len(label)):
        nearest = np.flatnonzero(waiting)[label[waiting].argmin()]
        waiting[nearest] = False
        np.minimum(label, between[nearest] + (label[nearest] if paths else 0), out=label, where=waiting)
    return label
