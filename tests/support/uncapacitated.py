"""Seeded uncapacitated problems, and their optima by an enumeration that uses none of our code."""

import itertools
import math

import numpy as np
import scipy.optimize

from lrmodels import Feature, UncapacitatedLocation


def tiny(seed, features=frozenset(Feature), most_sites=7, most_customers=9):
    """A random mix of the given features, with many ties. Some are infeasible."""
    rng = np.random.default_rng(seed)

    def has(feature, chance):
        return rng.random() < chance and feature in features

    m, n = (int(rng.integers(1, most + 1, 2).max()) for most in (most_sites, most_customers))
    unit = rng.choice([1, 1, 0.1, math.pi])
    costs = unit * rng.integers(0, rng.choice([3, 10, 40]), (n, m))
    if has(Feature.MISSING_LINKS, 0.4):
        spared = np.arange(m) == rng.integers(0, m, (n, 1))
        costs[(rng.random((n, m)) < rng.choice([0.3, 0.7])) & ~spared] = math.inf
    rules = {}
    if has(Feature.FORCED_SITES, 0.35):
        rule = rng.integers(0, 7, m)
        rules |= {"must_open": np.flatnonzero(rule == 0), "must_close": np.flatnonzero(rule == 1)}
    if has(Feature.COUNTED_SITES, 0.6):
        fewest, most = sorted(rng.integers(1, m + 1, 2))
        counts = [(fewest, most), (None, fewest), (fewest, fewest), (most, None)][rng.integers(4)]
        rules |= dict(zip(("min_open", "max_open"), counts, strict=True))
    opening = unit * rng.integers(0, rng.choice([1, 5, 30, 30]), m)
    return UncapacitatedLocation(opening_cost=opening, service_cost=costs, **rules)


def plain(seed, features=frozenset(Feature), customers=12, sites=6):
    """A feasible problem of any size. Its costs are random, which makes a large one hard to prove."""
    rng = np.random.default_rng(seed)
    return UncapacitatedLocation(
        opening_cost=rng.integers(1000, 2000, sites), service_cost=rng.integers(0, 1000, (customers, sites))
    )


def site_sets(problem):
    """Every set of open sites that the rules allow."""
    most = problem.n_sites if problem.max_open is None else problem.max_open
    for count in range(max(problem.min_open or 0, 1), most + 1):
        for sites in itertools.combinations(range(problem.n_sites), count):
            if set(problem.must_open) <= set(sites) and not set(problem.must_close) & set(sites):
                yield sites


def cost(problem, sites):
    """Infinite if a customer has no link to any of the sites."""
    return problem.opening_cost[list(sites)].sum() + problem.service_cost[:, list(sites)].min(axis=1).sum()


def optimum(problem):
    """None if infeasible."""
    best = min((cost(problem, sites) for sites in site_sets(problem)), default=math.inf)
    return None if best == math.inf else best


def knotty(seed):
    """11 sites and 40 customers, with a gap above the LP, and the rules and missing links of `tiny`."""
    rng = np.random.default_rng(seed)
    unit = rng.choice([1, 0.1, math.pi])
    costs = unit * rng.integers(0, rng.choice([4, 100]), (40, 11))
    if rng.random() < 0.5:
        costs[rng.permuted(np.tile(np.arange(11) >= 4, (40, 1)), axis=1)] = math.inf
    count = int(rng.integers(2, 7))
    rules = [{}, {"max_open": count}, {"min_open": count, "max_open": count}, {"min_open": count}][seed % 4]
    if rng.random() < 0.3:
        rules |= {"must_open": [2], "must_close": [5]}
    opening = unit * rng.integers(100, 150, 11) * rng.choice([0, 1, 1])
    return UncapacitatedLocation(opening_cost=opening, service_cost=costs, **rules)


def strong_lp(problem):
    """The value of the strong LP by SciPy; None if it is infeasible."""
    customers, sites = np.nonzero(np.isfinite(problem.service_cost))
    n, m, links = problem.n_customers, problem.n_sites, len(sites)
    served = np.hstack([np.zeros((n, m)), np.eye(n)[customers].T])
    opened = np.hstack([-np.eye(m)[sites], np.eye(links)])
    counted = np.arange(m + links) < m
    most = m if problem.max_open is None else problem.max_open
    bounds = [(int(k in problem.must_open), int(k not in problem.must_close)) for k in range(m + links)]
    return scipy.optimize.milp(
        np.concatenate([problem.opening_cost, problem.service_cost[customers, sites]]),
        constraints=[(served, 1, 1), (opened, -np.inf, 0), (counted[None], problem.min_open or 0, most)],
        bounds=np.transpose(bounds),
    ).fun
