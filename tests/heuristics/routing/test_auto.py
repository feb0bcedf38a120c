"""`auto` and `verify` for location-routing: a gap with every answer."""

import dataclasses

import numpy as np
import pytest

import lrmodels
from bounds.routing.options import Hints
from heuristics.routing.network import CLOSED, build_network
from heuristics.routing.ruin_recreate.engine import search
from heuristics.routing.ruin_recreate.parameters import Parameters
from heuristics.routing.ruin_recreate.site_sets import rounded_set
from heuristics.routing.ruin_recreate.trial import Trials
from lrmodels import Route
from tests.support import routing

CASES = [(problem, routing.optimum(problem)) for problem in map(routing.tiny, range(2000, 2040))]


@pytest.mark.parametrize("workers", [1, 2])
def test_it_ends_with_a_proof_on_tiny_problems(workers):
    for index, (problem, optimum) in enumerate(CASES):
        result = lrmodels.solve(problem, time_limit=60, workers=workers)
        assert (result.status, result.stopped_by) == (
            "infeasible" if optimum is None else "optimal",
            "proof",
        ), index
        assert result.cost == pytest.approx(optimum)


def test_it_is_honest_whenever_it_is_stopped():
    rng = np.random.default_rng(1)
    for problem, optimum in CASES:
        result = lrmodels.solve(problem, time_limit=rng.uniform(0, 0.06), workers=int(rng.integers(1, 3)))
        if optimum is not None:
            assert result.status != "infeasible"
            assert result.lower_bound <= optimum + 1e-9
            assert result.status != "optimal" or result.cost == pytest.approx(optimum)


def test_a_target_gap_ends_the_run_with_a_valid_bound():
    for problem, optimum in CASES:
        if optimum is not None and optimum > 0:
            result = lrmodels.solve(problem, time_limit=60, target_gap=0.2, workers=1)
            assert result.gap <= 0.2
            assert result.lower_bound <= optimum + 1e-9
    large = lrmodels.solve(routing.plain(1, customers=60, sites=6), time_limit=60, target_gap=0.1, workers=1)
    assert (large.status, large.stopped_by) == ("feasible", "target-gap")


def test_a_problem_too_large_for_column_generation_gets_the_radial_bound():
    problem = routing.plain(3, customers=700, sites=20)
    counted = lrmodels.solve(problem, time_limit=0).lower_bound
    result = lrmodels.solve(problem, time_limit=15, workers=1, target_gap=0.3)
    assert "nodes" not in result.statistics
    assert counted < result.lower_bound < result.cost


def test_verify_keeps_the_given_cost_and_tells_of_the_optimum():
    problem, seen = routing.plain(4, customers=6), []
    nearest = problem.travel[:3, 3:].argmin(axis=0)
    poor = dataclasses.replace(
        problem, sizes=[[(None, size.cost) for size in menu] for menu in problem.sizes]
    )
    solution, optimum = (
        poor.solution_from([Route(j, [i]) for i, j in enumerate(nearest)]),
        routing.optimum(poor),
    )
    cost = lrmodels.verify(poor, solution, time_limit=0).cost
    result = lrmodels.verify(poor, solution, time_limit=60, workers=1, progress=seen.append)
    assert (result.status, result.solution, result.cost) == ("feasible", solution, cost)
    assert result.gap == pytest.approx(1 - optimum / cost, rel=1e-4)
    assert result.notes[-1].startswith(f"the optimum is {optimum:.3f}"[:-1])
    assert {moment.cost for moment in seen} == {cost}


def test_a_relaxations_shares_are_rounded_to_sites_that_hold_the_demand():
    problem = dataclasses.replace(routing.plain(1), demand=[10] * 12, sizes=[[(40, 1), (70, 2)]] * 3)
    shares = np.array([[0, 0, 1], [0.9, 0.1, 0], [0.7, 0, 0.3]])
    assert rounded_set(build_network(problem), shares).tolist() == [1, CLOSED, 1]
    assert rounded_set(build_network(dataclasses.replace(problem, max_open=1)), shares) is None


def test_the_engine_tries_a_hinted_site_set(monkeypatch):
    """All twelve sites, which no estimate would favour."""
    problem, hints, tried = routing.plain(5, customers=24, sites=12), Hints(), []
    hints.add(0, np.tile([0.0, 1.0], (12, 1)))
    moved = Trials.moved
    monkeypatch.setattr(Trials, "moved", lambda *a, **k: tried.append(a[2].tolist()) or moved(*a, **k))
    lrmodels.solve(problem, "ruin-recreate", iterations=5000, workers=1)
    assert [0] * 12 not in tried

    def hinted(problem, run):
        search(problem, dataclasses.replace(run, parameters=Parameters()), hints)

    lrmodels.solve(problem, hinted, iterations=5000, workers=1)
    assert [0] * 12 in tried
