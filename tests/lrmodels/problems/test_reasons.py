"""An infeasible problem says why, in the user's names and numbers."""

import math

import pytest

import lrmodels
from lrmodels.problems.checker import why_infeasible

SITES = {"North": (0, 0), "South": (5, 5)}
CUSTOMERS = {"Mill": (0, 1), "Forge": (1, 1), "Café": (2, 1)}
RIVALS = [("Mill", "Forge"), ("Forge", "Café"), ("Café", "Mill")]


def located(**keywords):
    return lrmodels.from_coordinates(SITES, CUSTOMERS, **keywords)


def linked(**keywords):
    costs = [[1, math.inf], [1, math.inf], [1, 1]]
    return lrmodels.from_cost_matrix(costs, SITES, CUSTOMERS, problem="capacitated", **keywords)


@pytest.mark.parametrize(
    ("infeasible", "only_just_feasible", "reason"),
    [
        (
            located(demand=[7, 6, 5], capacity=10),
            located(demand=[7, 6, 4], capacity=10),
            "customers Mill, Forge and Café each need a site of their own, as any two have a demand of at "
            "least 11, and a site can serve 10; and there can be 2 at most",
        ),
        (
            located(demand=[7, 6, 5], vehicle_capacity=10, max_routes_per_site=1),
            located(demand=[7, 6, 5], vehicle_capacity=11, max_routes_per_site=1),
            "each need a route of their own",
        ),
        (
            located(problem="capacitated", incompatible=RIVALS),
            located(problem="capacitated", incompatible=RIVALS, demand=[1, 1, 0]),
            "customers Mill, Forge and Café are incompatible with each other, and need a site each",
        ),
        (
            linked(demand=[6, 5, 1], capacity=10),
            linked(demand=[6, 4, 1], capacity=10),
            "customers Mill and Forge have a demand of 11, and the sites that they have links to can send 10",
        ),
    ],
)
def test_the_reason_names_the_customers(infeasible, only_just_feasible, reason):
    result = lrmodels.solve(infeasible)
    assert (result.status, reason in result.notes[0]) == ("infeasible", True)
    assert why_infeasible(only_just_feasible) is None
