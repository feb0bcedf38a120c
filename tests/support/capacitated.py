"""Seeded capacitated problems, and their optima by an enumeration that uses none of our code."""

import functools
import itertools
import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from lrmodels import CapacitatedLocation, Feature

_TENTHS = 10


def tiny(seed, features=frozenset(Feature)):
    """Up to 4 sites and 5 customers, with a random mix of the given features. Some are infeasible."""
    rng = np.random.default_rng(seed)

    def has(feature, chance):
        return rng.random() < chance and feature in features

    m, n = int(rng.integers(1, 5, 2).max()), int(rng.integers(1, 6, 2).max())
    demand = rng.integers(0 if has(Feature.ZERO_DEMANDS, 0.4) else 1, 6, n)
    capacity = rng.integers(demand.sum() // m, demand.sum() + 2, m).astype(float)
    capacity[rng.random(m) < (0.1 if Feature.SITE_CAPACITY in features else 1)] = math.inf
    unit = 1 / _TENTHS if has(Feature.FRACTIONAL_DEMANDS, 0.4) else 1
    costs = rng.choice([1, 1, math.pi]) * rng.integers(0, 10, (n, m))
    if has(Feature.MISSING_LINKS, 0.3):
        costs[rng.random((n, m)) < 0.25] = math.inf
    density = 0.35 if has(Feature.INCOMPATIBILITIES, 0.75) else 0
    rules = {}
    if has(Feature.FORCED_SITES, 0.3):
        rule = rng.integers(0, 6, m)
        rules |= {"must_open": np.flatnonzero(rule == 0), "must_close": np.flatnonzero(rule == 1)}
    if has(Feature.COUNTED_SITES, 0.3):
        rules |= dict(zip(("min_open", "max_open"), sorted(rng.integers(1, m + 1, 2)), strict=True))
    return CapacitatedLocation(
        capacity=unit * capacity,
        opening_cost=rng.integers(0, 25, m),
        demand=unit * demand,
        unit_cost=costs,
        incompatible=[pair for pair in itertools.combinations(range(n), 2) if rng.random() < density],
        **rules,
    )


def plain(seed, features=frozenset(Feature), customers=12, sites=5):
    """A feasible problem of any size. Its costs are random, which makes a large one hard to prove."""
    rng = np.random.default_rng(seed)
    pairs = np.argwhere(np.triu(rng.random((customers, customers)) < 0.05, 1))
    return CapacitatedLocation(
        capacity=rng.integers(25, 45, sites) * max(1, customers // sites),
        opening_cost=rng.integers(500, 1500, sites),
        demand=rng.integers(5, 20, customers),
        unit_cost=rng.integers(0, 100, (customers, sites)),
        incompatible=pairs if Feature.INCOMPATIBILITIES in features else (),
    )


def optimum(problem):
    """Over all site sets, and all largest groups of compatible customers at each site; None if infeasible."""
    customers, pairs = np.flatnonzero(problem.demand).tolist(), problem.incompatible.tolist()
    subsets = (set(s) for size in range(len(customers) + 1) for s in itertools.combinations(customers, size))
    peaceful = [group for group in subsets if not any(a in group and b in group for a, b in pairs)]
    groups = [group for group in peaceful if not any(group < other for other in peaceful)]
    best = math.inf
    for count in range(
        problem.min_open or 0, (problem.n_sites if problem.max_open is None else problem.max_open) + 1
    ):
        for sites in itertools.combinations(range(problem.n_sites), count):
            if set(problem.must_open) <= set(sites) and not set(problem.must_close) & set(sites):
                opening = problem.opening_cost[list(sites)].sum()
                for allowed in itertools.product(groups, repeat=count):
                    if opening < best and set().union(*allowed) == set(customers):
                        best = min(best, opening + _supply_cost(problem, sites, allowed))
    return None if best == math.inf else best


def _supply_cost(problem, sites, allowed):
    """An assignment of units of demand to units of capacity."""
    quantities = np.append(problem.demand, problem.capacity[np.isfinite(problem.capacity)])
    scale = 1 if (quantities % 1 == 0).all() else _TENTHS
    needs = np.repeat(np.arange(problem.n_customers), np.round(scale * problem.demand).astype(int))
    costs = problem.unit_cost[:, list(sites)].copy()
    for column, group in enumerate(allowed):
        costs[[i for i in range(problem.n_customers) if i not in group], column] = math.inf
    room = np.minimum(np.round(scale * problem.capacity[list(sites)]), len(needs)).astype(int)
    table = np.repeat(costs[needs], room, axis=1)
    try:
        return table[linear_sum_assignment(table)].sum() / scale if room.sum() >= len(needs) else math.inf
    except ValueError:  # no assignment of finite cost
        return math.inf


@functools.cache
def solved_cases():
    """Tiny problems with their optima."""
    return [(problem, optimum(problem)) for problem in map(tiny, range(100, 180))]
