import math
from dataclasses import replace

import numpy as np
import pytest

import lrmodels
from lrmodels import Feature, InputError, UncapacitatedLocation, UncapacitatedSolution

PROBLEM = UncapacitatedLocation(opening_cost=[10, 20, 40], service_cost=[[1, 2, None], [5, 3, 4]])


def verdict(sites, assignment, **rules):
    return lrmodels.verify(replace(PROBLEM, **rules), UncapacitatedSolution(sites, assignment), time_limit=0)


def test_cost_follows_the_assignment_and_counts_idle_sites():
    result = verdict([0, 1, 2], [1, 0])
    assert (result.violations, result.components) == ((), {"opening": 10 + 20 + 40, "service": 2 + 5})


@pytest.mark.parametrize(
    ("sites", "assignment", "rules", "violation"),
    [
        ([0], [0, 1], {}, "customer 1 is served from site 1, which is not open"),
        ([2], [2, 2], {}, "customer 0 is served from site 2, and there is no such link"),
        ([0], [0], {}, "the assignment has 1 entries for 2 customers"),
        ([0], [0, -1], {}, "there is no site -1: the sites are 0 to 2"),
        ([0, 3], [0, 0], {}, "there is no site 3: the sites are 0 to 2"),
        ([0, 0], [0, 0], {}, "site 0 is opened 2 times"),
        ([0], [0, 0], {"must_open": [1]}, "site 1 must be open"),
        ([0], [0, 0], {"must_close": [0]}, "site 0 must be closed"),
        ([0], [0, 0], {"min_open": 2}, "too few sites are open: 1, and at least 2 must be"),
        ([0, 1], [0, 0], {"max_open": 1}, "too many sites are open: 2, and at most 1 may be"),
    ],
)
def test_each_broken_rule_is_named(sites, assignment, rules, violation):
    assert verdict(sites, assignment, **rules).violations == (violation,)


def test_costs_from_points_are_demand_times_distance():
    problem = UncapacitatedLocation(site_points=[[0, 0]], customer_points=[[3, 4], [6, 8]], demand=[2, 0.25])
    assert problem.service_cost.tolist() == [[10], [2.5]]
    assert problem.opening_cost.tolist() == [0]
    assert not problem.whole_costs
    assert not problem.service_cost.flags.writeable


def test_features_and_whole_costs():
    assert (PROBLEM.features, PROBLEM.whole_costs) == ({Feature.MISSING_LINKS}, True)
    assert Feature.COUNTED_SITES in replace(PROBLEM, max_open=2).features


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"opening_cost": [1]}, "give service costs, or coordinates"),
        ({"service_cost": [[1, 2]], "opening_cost": [1]}, "opening_cost must have the shape 2, not 1"),
        ({"service_cost": [[1, -2]]}, r"service_cost\[0\]\[1\] must be at least 0"),
        ({"service_cost": [[1, math.nan]]}, "must be a number"),
        ({"service_cost": np.zeros((0, 2))}, "at least one site and one customer"),
        ({"service_cost": [[1]], "opening_cost": [math.inf]}, "must be finite"),
    ],
)
def test_bad_data_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        UncapacitatedLocation(**arguments)


def test_a_customer_without_a_link_proves_infeasibility():
    result = lrmodels.solve(replace(PROBLEM, must_close=[0, 1]), lambda problem: None)
    assert (result.status, result.notes) == ("infeasible", ("no site that can open may serve customer 0",))
