"""The Lagrangian bound and its tree, against enumeration and HiGHS."""

from dataclasses import replace

import numpy as np
import pytest

import lrmodels
from bounds.capacitated import branching, relaxation
from heuristics.capacitated.greedy import greedy_plan
from heuristics.capacitated.plan import Setting
from tests.support.capacitated import optimum, plain, solved_cases, tiny

STRONG = {"strengthened": True}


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


def test_the_bound_holds_on_short_lists(monkeypatch):
    monkeypatch.setattr(relaxation, "_LEAST_LISTED", 1)
    for problem, best in solved_cases():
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
