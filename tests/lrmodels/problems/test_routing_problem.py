import math
import pickle
import re
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from lrmodels import Feature, InputError, LocationRouting, Metric
from lrmodels.problems.routing.sizing import with_size_range

BARE = LocationRouting(sizes=[[(None, 1)], [(None, 1)]], demand=[1, 1], travel=np.ones((4, 4)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand": [1, -2, 3]}, "demand[1] must be at least 0, not -2"),
        ({"demand": [1, math.nan, 3]}, "demand[1] must be a number"),
        ({"demand": ["1", "2", "3"]}, "demand must hold numbers only"),
        ({"demand": []}, "at least one site and one customer"),
        ({"travel": np.ones((4, 4))}, "travel must have the shape 5 × 5, not 4 × 4"),
        ({"travel": None, "site_points": None, "customer_points": None}, "give a travel matrix"),
        ({"site_points": None}, "both sites and customers"),
        ({"sizes": [[(1, 1)], []]}, "site 1 has no size"),
        ({"sizes": [[(-1, 1)], [(1, 1)]]}, "the capacity of site 0 must be at least 0"),
        ({"sizes": [(5, 1), (5, 1)]}, "the sizes of site 0 must be a list of (capacity, cost) pairs"),
        ({"route_cost": math.inf}, "route_cost must be finite"),
        ({"max_routes_per_site": 1.5}, "must be a whole number"),
        ({"must_open": [2]}, "must_open has site 2, but the sites are 0 to 1"),
        ({"must_close": [0]}, "site West is in both"),
        ({"min_open": 3}, "more than max_open"),
        ({"site_names": ["a", "a"]}, "'a' twice"),
        ({"metric": Metric("great-circle"), "site_points": [[0, 0], [0, 91]]}, "latitude 91 is out of range"),
    ],
)
def test_bad_data_is_refused_with_its_place(two_banks, change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        replace(two_banks, **change)


def test_a_problem_cannot_change_after_it_is_built():
    demand = np.array([1.0, 2.0])
    problem = replace(BARE, demand=demand)
    demand[0] = 9
    assert problem.demand[0] == 1
    with pytest.raises(FrozenInstanceError):
        problem.route_cost = 3
    for copy in (problem, pickle.loads(pickle.dumps(problem))):
        with pytest.raises(ValueError, match="read-only"):
            copy.travel[0, 1] = 5


def test_menus_are_stored_smallest_first():
    assert replace(BARE, sizes=[[(9, 1), (3, 2)], [(1, 1)]]).sizes[0] == ((3, 2), (9, 1))


@pytest.mark.parametrize(
    ("change", "feature"),
    [
        ({"must_open": [0]}, Feature.FORCED_SITES),
        ({"max_open": 1}, Feature.COUNTED_SITES),
        ({"sizes": [[(1, 1)], [(5, 1)]]}, Feature.SITE_CAPACITY),
        ({"sizes": [[(5, 1), (6, 2)], [(5, 1)]]}, Feature.SIZES),
        ({"sizes": [[(5, -1)], [(5, 1)]]}, Feature.NEGATIVE_COSTS),
        ({"vehicle_capacity": 1}, Feature.VEHICLE_CAPACITY),
        ({"route_cost": 1}, Feature.ROUTE_COST),
        ({"assignment_cost": [[0, 1], [0, 0]]}, Feature.ASSIGNMENT_COSTS),
        ({"travel": np.triu(np.ones((4, 4)))}, Feature.ASYMMETRIC),
        ({"travel": [[1, 1, 1, 1], [1, 1, 1, 1], [1, 1, 1, None], [1, 1, None, 1]]}, Feature.MISSING_LINKS),
        ({"demand": [0, 1]}, Feature.ZERO_DEMANDS),
        ({"demand": [0.5, 1]}, Feature.FRACTIONAL_DEMANDS),
    ],
)
def test_each_feature_is_seen(change, feature):
    assert replace(BARE, **change).features - BARE.features == {feature}


def test_a_limit_that_cannot_bind_is_no_feature():
    loose = replace(BARE, vehicle_capacity=2, max_routes_per_site=2, min_open=1, max_open=2)
    assert loose.features == {Feature.SEVERAL_ROUTES}


@pytest.mark.parametrize(
    ("rounding", "expected"),
    [("none", [141.42135623, 7, 2.5]), ("ceil", [142, 7, 3]), ("round", [141, 7, 3]), ("floor", [141, 7, 2])],
)
def test_rounding_follows_the_scale_and_ignores_floating_point_noise(rounding, expected):
    points = np.array([[1, 1], [0.07, 0], [0.025, 0]])
    assert Metric(scale=100, rounding=rounding).costs(np.zeros((1, 2)), points)[0] == pytest.approx(expected)


def test_great_circle_distances_are_arcs_of_the_earth():
    costs = Metric("great-circle").costs(np.array([[10.0, 60]]), np.array([[10.0, 0], [-170, 60]]))
    assert costs[0] == pytest.approx([6371.0088 * math.pi / 3] * 2)  # to the equator, and over the pole


def test_a_size_range_follows_equation_13():
    problem = with_size_range(replace(BARE, sizes=[[(100, 10)], [(40, 150)]]), 0.25)
    assert problem.sizes[0] == ((50, -10), (75, 0), (100, 10), (125, 20), (150, 30))  # the mean cost is 80
    with pytest.raises(InputError, match="one size of limited capacity"):
        with_size_range(problem, 0.25)
    with pytest.raises(InputError, match=r"between 0 and 0\.5"):
        with_size_range(BARE, 0.5)
