import math
from dataclasses import replace

import pytest

import lrmodels
from lrmodels.problems.checker import check, why_infeasible
from tests.support.routing import optimum, tiny
from tests.support.solutions import BEST


def without_links(problem, *links):
    travel = problem.travel.copy()
    for link in links:
        travel[link] = math.inf
    return replace(problem, travel=travel)


def test_the_cost_comes_by_component(two_banks):
    verdict = check(two_banks, BEST)
    assert verdict.violations == ()
    assert verdict.components == {"opening": 32, "travel": 22, "routes": 10, "assignment": 3}
    assert verdict.cost == 67


@pytest.mark.parametrize(
    ("change", "violation"),
    [
        ({"vehicle_capacity": 34}, "route 0 carries 35, more than the vehicle capacity of 34"),
        ({"sizes": [[(50, 1)], [(22, 1)]]}, "site East serves 22.5, more than its capacity of 22"),
        ({"max_open": 1}, "too many sites are open: 2, and at most 1 may be"),
        ({"min_open": 3, "max_open": 3}, "too few sites are open: 2, and at least 3 must be"),
        ({"must_close": [1]}, "site East must be closed"),
        ({"assignment_cost": [[0, 0], [None, 0], [0, 0]]}, "customer 1 may not be served from site West"),
    ],
)
def test_each_rule_of_the_problem_is_held(two_banks, change, violation):
    assert check(replace(two_banks, **change), BEST).violations == (violation,)


@pytest.mark.parametrize(
    ("change", "violation"),
    [
        ({"routes": [(0, [0]), (1, [2])]}, "customer 1 is not visited"),
        ({"routes": [(0, [0, 1]), (0, [0]), (1, [2])]}, "customer Mill is visited 2 times"),
        ({"routes": [(0, [0, 1]), (1, [2]), (1, [])]}, "route 2 visits no customer"),
        ({"routes": [(0, [0]), (0, [1]), (0, [2])]}, "site West has 3 routes, more than the limit of 2"),
        ({"routes": [(0, [0, 1]), (1, [-1])]}, "there is no customer -1: the customers are 0 to 2"),
        ({"routes": [(0, [0, 1]), (2, [2])]}, "there is no site 2: the sites are 0 to 1"),
        ({"sites": [0], "sizes": [0]}, "route 1 starts at site East, which is not open"),
        ({"sites": [1], "sizes": [0]}, "site West must be open"),
        ({"sites": [0, 1, 1], "sizes": [0, 0, 1]}, "site East is opened 2 times"),
        ({"sizes": [0, 2]}, "site East has no size 2: its sizes are 0 to 1"),
        ({"sizes": [0]}, "there are 1 sizes for 2 open sites"),
    ],
)
def test_each_fault_of_a_solution_is_named(two_banks, change, violation):
    result = lrmodels.verify(two_banks, replace(BEST, **change), time_limit=0)
    assert result.status == "rejected"
    assert violation in result.violations


def test_a_link_may_be_missing_in_one_direction(two_banks):
    one_way = without_links(two_banks, (2, 3))
    verdict = check(one_way, BEST)
    assert verdict.violations == ("route 0 goes from customer Mill to customer 1, and there is no such link",)
    assert verdict.cost is None
    assert check(one_way, replace(BEST, routes=[(0, [1, 0]), (1, [2])])).cost == 67


def test_fractions_that_fill_a_capacity_fit_and_one_unit_in_a_billion_does_not(two_banks):
    assert not check(replace(two_banks, demand=[0.1, 0.2, 0], vehicle_capacity=0.3), BEST).violations
    large = replace(two_banks, sizes=[[(None, 0)]] * 2, demand=[1e9, 1, 0], vehicle_capacity=1e9)
    assert len(check(large, BEST).violations) == 1


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            {"vehicle_capacity": 22},
            "customer Café has a demand of 22.5, more than the vehicle capacity of 22",
        ),
        (
            {"max_open": 1},
            "the total demand is 57.5, and with at most 1 open, the sites can serve 50 at most",
        ),
        ({"vehicle_capacity": 25, "max_routes_per_site": 1}, "the sites can serve 50 at most"),
        ({"max_routes_per_site": 0}, "no site may have a route"),
        ({"min_open": 2, "must_close": [1]}, "must be at least 2, and can be at most 1"),
        (
            {"assignment_cost": [[None, None], [0, 0], [0, 0]]},
            "no site that can open may serve customer Mill",
        ),
    ],
)
def test_simple_infeasibility_is_proved_in_words(two_banks, change, reason):
    result = lrmodels.solve(replace(two_banks, **change))
    assert result.status == "infeasible"
    assert reason in result.notes[0]


def test_a_customer_with_no_way_back_is_infeasible(two_banks):
    trapped = without_links(two_banks, *((4, node) for node in range(4)))
    assert why_infeasible(trapped) == "customer Café cannot get back to any site that can open"


def test_no_feasible_problem_is_called_infeasible():
    refused = [problem for problem in map(tiny, range(300)) if why_infeasible(problem)]
    assert len(refused) > 10
    assert [optimum(problem) for problem in refused] == [None] * len(refused)
