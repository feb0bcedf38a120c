"""The engine, its bound and the model, against enumeration and each other."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import lrmodels
from bounds.capacitated import branching, relaxation
from heuristics.capacitated import dive_and_improve
from heuristics.capacitated.greedy import greedy_plan
from heuristics.capacitated.plan import Setting
from lrmodels import CapacitatedLocation
from tests.support.capacitated import optimum, plain, tiny

STRONG = {"strengthened": True}
PUBLISHED = ["mr-ms-ils", "grasp-vnd", "pcea", "multistart-greedy"]


@pytest.fixture(scope="module")
def cases():
    return [(problem, optimum(problem)) for problem in map(tiny, range(100, 180))]


def test_auto_proves_the_optimum_or_infeasibility_at_any_scale(cases):
    for (problem, best), (cost, load) in zip(cases, itertools.cycle([(1, 1), (1e-7, 1e6), (1e8, 2.0**-20)])):
        scaled = replace(
            problem,
            opening_cost=cost * problem.opening_cost,
            unit_cost=cost / load * problem.unit_cost,
            demand=load * problem.demand if load < 1 else np.round(load * problem.demand, 6),
            capacity=load * problem.capacity if load < 1 else np.round(load * problem.capacity, 6),
        )
        result = lrmodels.solve(scaled, iterations=1000)
        assert result.status == ("infeasible" if best is None else "optimal")
        assert result.cost == (best and pytest.approx(cost * best, rel=1e-6, abs=0))


def test_the_dive_and_the_parts_alone_find_nearly_every_optimum(cases, monkeypatch):
    monkeypatch.setattr(dive_and_improve, "_SMALL", 0)
    monkeypatch.setattr(dive_and_improve, "_PROVABLE", 0)
    found = []
    for problem, best in cases[:40]:
        result = lrmodels.solve(problem, iterations=40)
        assert not result.violations
        if best is not None:
            assert result.lower_bound <= best + 1e-9
            found.append(result.cost == pytest.approx(best))
    assert np.mean(found) >= 0.9


def run_tree(problem, iterations):
    """From the first plan that a greedy method finds, with no search to help it."""

    def method(problem, run):
        links = relaxation.list_links(problem, run.budget)
        setting = Setting(problem, run, links)
        setting.offer(greedy_plan(setting))
        tree = branching.Tree(problem, run, links, np.zeros(problem.n_customers))
        for _ in range(20):
            tree.take_turn()

    return lrmodels.solve(problem, method, iterations=iterations)


@pytest.mark.parametrize("listed", [1, 100])
def test_the_tree_proves_the_optimum_and_is_honest_when_cut_short(listed, monkeypatch):
    monkeypatch.setattr(relaxation, "_LEAST_LISTED", listed)
    proofs = 0
    for seed in range(300, 340):
        problem = replace(tiny(seed), incompatible=())
        whole, cut, best = run_tree(problem, 10**5), run_tree(problem, seed % 9), optimum(problem)
        if whole.cost is not None:
            assert whole.cost == pytest.approx(best)
            assert (
                whole.status == "optimal" or listed == 1
            )  # capped prices cannot show that links are missing
            assert (cut.lower_bound or 0) <= best + 1e-9
            proofs += 1
    assert proofs > 20


def test_the_tree_agrees_with_highs_where_it_has_to_branch():
    nodes = 0
    for seed, rules in enumerate([{}, {"min_open": 8}, {"max_open": 6, "must_open": [0]}]):
        problem = lrmodels.generate("wlp", seed=seed, parameters={"sites": 12, "incompatible": 0})
        problem = replace(problem, capacity=1.5 * problem.capacity, **rules)
        ours, theirs = run_tree(problem, 10**6), lrmodels.solve(problem, "cflp-ci", time_limit=120, workers=1)
        assert (ours.status, theirs.status, ours.cost) == ("optimal", "optimal", pytest.approx(theirs.cost))
        nodes += ours.statistics["nodes"]
    assert nodes > 15


def test_a_leaf_that_the_solver_fails_on_is_not_taken_for_infeasible(monkeypatch):
    problem = lrmodels.generate("wlp", parameters={"sites": 6, "incompatible": 0})
    best = lrmodels.solve(problem, iterations=1000).cost
    monkeypatch.setattr(branching.Transportation, "solve", lambda *_: None)
    result = run_tree(problem, 10**5)
    assert result.lower_bound <= best < result.cost


def test_the_bound_holds_on_short_lists(cases, monkeypatch):
    monkeypatch.setattr(relaxation, "_LEAST_LISTED", 1)
    for problem, best in cases:
        if best is not None:
            assert lrmodels.bound(problem, "lagrangian", iterations=100).lower_bound <= best + 1e-9
            proved = lrmodels.solve(problem, iterations=100)
            assert (proved.status, proved.cost) == ("optimal", pytest.approx(best))


def test_the_bound_reaches_the_strong_lp_without_incompatibilities():
    for seed in range(3):
        problem = replace(plain(seed, customers=30, sites=10), incompatible=(), min_open=[0, 6, 9][seed])
        strong, weak = (lrmodels.bound(problem, "cflp-ci", parameters=p).lower_bound for p in (STRONG, {}))
        assert weak <= strong
        assert 0.999 * strong <= lrmodels.bound(problem, "lagrangian").lower_bound <= strong + 1


def test_the_strengthened_model_equals_enumeration(cases):
    for problem, best in cases[:30]:
        assert lrmodels.solve(problem, "cflp-ci", parameters=STRONG).cost == (best and pytest.approx(best))


@pytest.mark.parametrize("method", ["auto", "cflp-ci", "lagrangian", *PUBLISHED])
def test_incompatibilities_alone_can_leave_no_solution(method):
    """Five customers in a ring of rivals cannot be divided between two sites."""
    ring = [(i, (i + 1) % 5) for i in range(5)]
    problem = CapacitatedLocation(
        capacity=[9, 9], opening_cost=[1, 1], demand=[1] * 5, unit_cost=np.ones((5, 2)), incompatible=ring
    )
    result = lrmodels.solve(problem, method, iterations=100)
    assert (result.solution, result.status) == (
        None,
        "infeasible" if method in ("auto", "cflp-ci") else "unknown",
    )


def test_the_search_comes_near_an_optimum_that_highs_proves_and_repeats(monkeypatch):
    problem = lrmodels.generate("wlp", parameters={"sites": 14})
    proved = lrmodels.solve(problem, "cflp-ci", parameters=STRONG, time_limit=120, workers=1)
    monkeypatch.setattr(dive_and_improve, "_SMALL", 0)
    monkeypatch.setattr(dive_and_improve, "_PROVABLE", 0)
    first, second = (lrmodels.solve(problem, iterations=60) for _ in range(2))
    assert (proved.status, first.solution) == ("optimal", second.solution)
    assert first.lower_bound <= proved.cost <= first.cost <= 1.005 * proved.cost


@pytest.mark.parametrize(("file", "published"), [("wlp/toy.dzn", 6757), ("orlib-cap/cap41.txt", 1040444.375)])
def test_published_optima_are_proved(data, file, published):
    result = lrmodels.solve(lrmodels.read(data / "location" / file), time_limit=120)
    assert (result.status, result.cost) == ("optimal", pytest.approx(published, abs=0.01))
