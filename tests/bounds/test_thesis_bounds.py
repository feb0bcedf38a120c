"""`rlr1`, `kp-atsp` and their parts. tests/test_promises.py also holds both below the enumerated optimum."""

import itertools
import math

import numpy as np
import pytest

import lrmodels
from bounds.catalog import THESIS_FEATURES
from bounds.routing import subset_sums
from bounds.routing.atsp import solve_atsp
from lrmodels import Feature
from lrmodels.methods.budget import Budget
from lrmodels.solvers.backend import Options
from tests.support.routing import optimum, plain, tiny


def shortest_tour(costs):
    orders = itertools.permutations(range(1, len(costs)))
    return min(sum(costs[arc] for arc in itertools.pairwise((0, *order, 0))) for order in orders)


def subsets(items):
    return (list(s) for size in range(len(items) + 1) for s in itertools.combinations(items, size))


@pytest.mark.parametrize("seed", range(12))
def test_the_atsp_solver_agrees_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    cluster = np.arange(7) // 2  # cheap arcs within pairs, so that cuts are needed
    costs = rng.random((7, 7)) + 3 * (cluster[:, None] != cluster)
    costs[rng.random((7, 7)) < seed / 20] = math.inf
    best = pytest.approx(shortest_tour(costs))
    assert solve_atsp(costs, Budget(), Options()) == (best, best, True)


@pytest.mark.parametrize(("name", "length"), [("br17", 39), ("ftv33", 1286), ("ft53", 6905)])
def test_the_atsp_solver_proves_published_optima(data, name, length):
    costs = lrmodels.read(data / f"tsplib/{name}.atsp").travel
    assert solve_atsp(costs, Budget(), Options()) == (pytest.approx(length), length, True)


def test_an_atsp_that_is_cut_short_is_bracketed(data):
    lower, upper, proved = solve_atsp(
        lrmodels.read(data / "tsplib/p43.atsp").travel, Budget(60, 6), Options()
    )
    assert not proved
    assert 0 < lower < 5620 <= upper


@pytest.mark.parametrize("profitable", [False, True])
def test_kp_atsp_is_the_sum_of_the_two_enumerated_terms(profitable):
    for seed in range(12):
        features = {
            Feature.SITE_CAPACITY,
            Feature.ASYMMETRIC,
            Feature.FRACTIONAL_DEMANDS,
            Feature.ROUTE_LIMIT,
        }
        problem = tiny(seed, frozenset(features))
        m, loads = problem.n_sites, [sum(subset) for subset in subsets(problem.demand)]
        capacity, cost = np.array(problem.sizes)[:, 0].T
        if profitable:
            capacity = np.array([max(load for load in loads if load <= b + 1e-9) for b in capacity])
        cost = cost + problem.travel[m:, :m].min(axis=0)
        covers = [cost[s].sum() for s in subsets(range(m)) if capacity[s].sum() >= max(loads) - 1e-9]
        result = lrmodels.bound(problem, "kp-atsp", parameters={"profitable": profitable})
        if not covers:
            assert result.status == "infeasible"
            continue
        tour = shortest_tour(np.where(np.arange(len(problem.travel)) < m, 0, problem.travel))
        assert result.lower_bound == pytest.approx(min(covers) + tour)


def test_profitable_capacities_rule_out_sites_that_hold_the_demand_only_in_sum():
    """Sites 0 and 1 hold 3 × 0.4 together, but only one customer each. Site 2 holds all."""
    problem = lrmodels.LocationRouting(
        sizes=[[(0.6, 10)], [(0.6, 10)], [(1.2, 50)]],
        demand=[0.4] * 3,
        travel=np.zeros((6, 6)),
        max_routes_per_site=1,
    )
    found = [lrmodels.bound(problem, "kp-atsp", parameters={"profitable": p}).lower_bound for p in (0, 1)]
    assert found == [20, 50]


def test_with_too_many_sums_the_whole_capacities_are_used(monkeypatch):
    monkeypatch.setattr(subset_sums, "_MOST_SUMS", 2)
    problem = plain(0, THESIS_FEATURES)
    result = lrmodels.bound(problem, "kp-atsp", parameters={"profitable": True})
    assert result.lower_bound == lrmodels.bound(problem, "kp-atsp").lower_bound
    assert "whole capacities" in result.notes[0]


def test_the_profitable_bound_is_never_above_the_optimum():
    for seed in range(100, 130):
        problem = tiny(seed, THESIS_FEATURES)
        result, best = lrmodels.bound(problem, "kp-atsp", parameters={"profitable": True}), optimum(problem)
        assert best is None or result.lower_bound <= best + 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_rlr1_is_the_lp_of_the_reinforced_model(seed):
    """One site can hold all the demand, so (2.8) is separated exactly and the LP's value is unique."""
    problem = lrmodels.generate("single-route", seed=seed, parameters={"subgroup": "S1a"})
    assert max(size.capacity for [size] in problem.sizes) > problem.demand.sum()
    written_out = lrmodels.bound(problem, "lr1", parameters={"reinforced": True})
    result = lrmodels.bound(problem, "rlr1")
    assert result.statistics["rlr1_solved"]
    assert result.lower_bound == pytest.approx(written_out.lower_bound)


def test_rlr1_finds_the_long_arcs_that_it_does_not_start_with():
    """One route must join two far clusters of six, whose near neighbours are all within the cluster."""
    problem = lrmodels.LocationRouting(
        sizes=[[(None, 5)]],
        demand=np.ones(12),
        site_points=[(50, 0)],
        customer_points=[(0, 0)] * 6 + [(100, 0)] * 6,
        max_routes_per_site=1,
    )
    assert lrmodels.bound(problem, "rlr1").lower_bound == 5 + 200
