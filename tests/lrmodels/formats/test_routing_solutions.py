import re

import pytest

import lrmodels
from lrmodels import InputError, LocationRouting, RoutingSolution
from tests.support.texts import LISTED

ROUTES = '"routes": [{"site": 0, "customers": [0, 1]}, {"site": 1, "customers": [2]}]'
ONE_SITE = LocationRouting(sizes=[[(None, 0)]], demand=[1, 1, 1], travel=[[1] * 4] * 4)


@pytest.mark.parametrize(
    "text",
    [
        LISTED,
        f"{{{ROUTES}}}",
        f'{{"sites": [0, 1], {ROUTES}}}',
        f'{{"solution": {{"sites": [0, 1], "sizes": [0, 0], {ROUTES}}}}}',
    ],
)
def test_sizes_that_a_file_leaves_out_are_the_cheapest_that_fit(saved, two_banks, text):
    expected = RoutingSolution([0, 1], [0, 0], [(0, [0, 1]), (1, [2])])
    assert lrmodels.read_solution(saved(text), two_banks) == expected


def test_a_site_that_the_file_does_not_open_is_not_opened_for_it(saved, two_banks):
    assert lrmodels.read_solution(saved(f'{{"sites": [0], {ROUTES}}}'), two_banks).sites == (0,)


def test_a_tour_starts_at_the_first_node_wherever_that_stands(saved):
    tour = saved("TYPE : TOUR\nTOUR_SECTION\n4 2 1 3\n-1\nEOF\n")
    assert lrmodels.read_solution(tour, ONE_SITE).routes == ((0, (1, 2, 0)),)


def test_cvrplib_routes_count_customers_from_one(saved):
    listed = saved("Route #1: 3 1\nRoute #2: 2\nCost 5\n")
    assert lrmodels.read_solution(listed, ONE_SITE).routes == ((0, (2, 0)), (0, (1,)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LISTED.rpartition("The actual")[0], "line 6: the file ends before its closing line"),
        (LISTED.replace(") 0 1", ") 0 one"), "line 4: expected a customer's number, found 'one'"),
        ("Route #1: 1 2 3\n", "fits only a problem with one site"),
        ("TYPE : TOUR\nTOUR_SECTION\n1 2\n", "line 3: the file ends before a node or the closing -1"),
        (
            '{"routes": [{"site": 0, "customers": [0.5]}]}',
            "at routes[0].customers[0]: the value must be a whole",
        ),
        ('{"format": "lrmodels-result/1", "solution": null}', "this result has no solution"),
    ],
)
def test_a_bad_solution_file_gets_its_place_and_cause(saved, two_banks, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        lrmodels.read_solution(saved(text), two_banks)
