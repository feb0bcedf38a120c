import pytest

import lrmodels
from tests.support.uncapacitated import cost, optimum, plain, site_sets


def test_verify_gives_the_gap_of_the_solution_that_it_is_given():
    problem = plain(0, customers=30, sites=8)
    best, poor = optimum(problem), problem.solution_from(range(8))
    result = lrmodels.verify(problem, poor)
    assert (result.status, result.solution, result.cost) == ("feasible", poor, cost(problem, range(8)))
    assert (result.lower_bound, result.notes) == (best, (f"the optimum is {best:.0f}",))
    assert result.gap == pytest.approx(1 - best / result.cost)
    assert lrmodels.verify(problem, poor, time_limit=0).lower_bound is None
    good = problem.solution_from(min(site_sets(problem), key=lambda sites: cost(problem, sites)))
    assert lrmodels.verify(problem, good).status == "optimal"


def test_verify_still_checks_where_a_bound_would_not_fit(monkeypatch):
    problem = plain(0)
    monkeypatch.setattr("lrmodels.problems.memory.usable_bytes", lambda: 100)
    result = lrmodels.verify(problem, problem.solution_from([0]))
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert "GB of memory" in result.notes[0]
