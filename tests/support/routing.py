"""Seeded location-routing problems, and their optima by an enumeration that uses none of our code."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np

from lrmodels import Feature, LocationRouting


def tiny(seed, features=frozenset(Feature)):
    """Up to 6 customers and 3 sites, with a random mix of the given features. Some are infeasible."""
    for attempt in itertools.count():
        rng = np.random.default_rng([seed, attempt])
        problem = _draw(
            rng, features, int(rng.choice([1, 2, 3, 4, 5, 5, 6, 6])), int(rng.choice([1, 2, 2, 3, 3]))
        )
        if problem.features <= features:
            return problem


def plain(seed, features=frozenset(Feature), customers=12, sites=3):
    """A feasible problem in the plane, of any size, with capacities where the features allow them."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 20, customers)
    several = Feature.SEVERAL_ROUTES in features
    capacity = math.ceil(2.5 * demand.sum() / sites) + 20 if Feature.SITE_CAPACITY in features else math.inf
    return LocationRouting(
        sizes=[[(capacity, cost)] for cost in rng.integers(50, 100, sites)],
        demand=demand,
        site_points=rng.uniform(0, 100, (sites, 2)),
        customer_points=rng.uniform(0, 100, (customers, 2)),
        vehicle_capacity=60 if several and Feature.VEHICLE_CAPACITY in features else None,
        max_routes_per_site=None if several else 1,
    )


def _draw(rng, features, n, m):
    def has(feature, chance=0.4):
        return rng.random() < chance and feature in features

    unit = 0.1 if has(Feature.FRACTIONAL_DEMANDS) else 1  # tenths fill a capacity exactly only on paper
    demand = rng.integers(1, 10, n)
    if has(Feature.ZERO_DEMANDS):
        demand[rng.random(n) < 0.4] = 0
    total = int(demand.sum())

    points = rng.integers(0, 12, (m + n, 2))  # a coarse grid, for ties and coinciding points
    travel = np.hypot(*(points[:, None] - points[None]).T)
    if rng.random() < 0.4:  # no triangle inequality
        travel = rng.integers(0, 25, travel.shape).astype(float)
    if has(Feature.MISSING_LINKS, 0.3):
        travel[rng.random(travel.shape) < 0.25] = math.inf
    if not has(Feature.ASYMMETRIC):
        travel = np.triu(travel) + np.triu(travel, 1).T
    np.fill_diagonal(travel, 0)

    assignment = rng.integers(0, 12, (n, m)).astype(float) if has(Feature.ASSIGNMENT_COSTS) else None
    if assignment is not None and has(Feature.MISSING_LINKS, 0.3):
        assignment[rng.random((n, m)) < 0.2] = math.inf

    limited, choices = has(Feature.SITE_CAPACITY, 0.7), 3 if has(Feature.SIZES) else 1
    least_cost = -8 if has(Feature.NEGATIVE_COSTS, 0.2) else 0
    sizes = [
        [
            (
                unit * rng.integers(total // m, total + 3) if limited else math.inf,
                rng.integers(least_cost, 20),
            )
            for _ in range(rng.integers(1, choices + 1))
        ]
        for _ in range(m)
    ]

    rules = {}
    if has(Feature.FORCED_SITES, 0.3):
        rule = rng.integers(0, 4, m)
        rules |= {"must_open": np.flatnonzero(rule == 0), "must_close": np.flatnonzero(rule == 1)}
    if has(Feature.COUNTED_SITES, 0.3):
        rules |= dict(zip(("min_open", "max_open"), sorted(rng.integers(1, m + 1, 2)), strict=True))
    most_routes = rng.integers(1, 3) if has(Feature.ROUTE_LIMIT) else None
    vehicle = unit * rng.integers(demand.max(), total + 1) if has(Feature.VEHICLE_CAPACITY, 0.6) else None
    return LocationRouting(
        sizes=sizes,
        demand=unit * demand,
        travel=travel,
        vehicle_capacity=vehicle,
        route_cost=rng.integers(1, 8) if has(Feature.ROUTE_COST) else 0,
        max_routes_per_site=most_routes if Feature.SEVERAL_ROUTES in features else 1,
        assignment_cost=assignment,
        **rules,
    )


def optimum(problem):
    """The least cost over all site sets, assignments, routes and orders; None if infeasible."""
    n, m = problem.n_customers, problem.n_sites
    subsets = [s for size in range(n + 1) for s in itertools.combinations(range(n), size)]
    serving = [{subset: _serving_cost(problem, site, subset) for subset in subsets} for site in range(m)]
    best = math.inf
    for count in range(
        max(problem.min_open or 0, 1), (m if problem.max_open is None else problem.max_open) + 1
    ):
        for opened in itertools.combinations(range(m), count):
            if set(problem.must_open) <= set(opened) and not set(problem.must_close) & set(opened):
                for homes in itertools.product(opened, repeat=n):
                    parts = (serving[j][tuple(i for i in range(n) if homes[i] == j)] for j in opened)
                    best = min(best, sum(parts))
    return None if best == math.inf else best


def _serving_cost(problem, site, customers):
    """Of opening a site and serving exactly these customers from it."""
    opening = [cost for capacity, cost in problem.sizes[site] if _within(problem, customers, capacity)]
    assigned = 0 if problem.assignment_cost is None else sum(problem.assignment_cost[list(customers), site])
    most = len(customers) if problem.max_routes_per_site is None else problem.max_routes_per_site
    routing = [
        sum(_route_cost(problem, site, part) for part in partition)
        for partition in _partitions(customers)
        if len(partition) <= most
    ]
    return min(opening, default=math.inf) + assigned + min(routing, default=math.inf)


@functools.lru_cache(maxsize=1024)
def _route_cost(problem, site, customers):
    if not _within(problem, customers, problem.vehicle_capacity):
        return math.inf
    orders = itertools.permutations(problem.n_sites + customer for customer in customers)
    lengths = (sum(problem.travel[leg] for leg in itertools.pairwise((site, *o, site))) for o in orders)
    return min(lengths) + problem.route_cost


def _within(problem, customers, capacity):
    """In exact arithmetic on the decimals that a person would have written."""
    if capacity is None or capacity == math.inf:
        return True
    return sum(Fraction(f"{problem.demand[i]:.12g}") for i in customers) <= Fraction(f"{capacity:.12g}")


def _partitions(items):
    if not items:
        yield []
        return
    for rest in _partitions(items[1:]):
        yield [items[:1], *rest]
        for k in range(len(rest)):
            yield [*rest[:k], items[:1] + rest[k], *rest[k + 1 :]]
