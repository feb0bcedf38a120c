"""The problem and its checker."""

from dataclasses import replace

import pytest

from lrmodels import InputError
from lrmodels.problems.checker import check
from tests.support.solutions import RIVALS_BEST


@pytest.mark.parametrize(
    ("flows", "violation"),
    [
        ([(0, 0, 7), (1, 1, 5), (2, 1, 6)], "customer Ada gets 7, and its demand is 8"),
        ([(0, 0, 9), (1, 1, 5), (2, 1, 6)], "customer Ada gets 9, and its demand is 8"),
        ([(0, 0, 8), (1, 1, 5), (2, 0, 6)], "site Near sends 14, more than its capacity of 12"),
        (
            [(0, 1, 8), (1, 1, 5), (2, 1, 6)],
            "site Far supplies both customer Ada and customer Bo, which are incompatible",
        ),
        (
            [(0, 0, 8), (1, 1, 5), (2, 0, 3.5), (2, 1, 2.5)],
            "customer 2 gets 3.5 from site Near, which is not a whole number",
        ),
        (
            [(0, 0, 8), (1, 1, 5), (2, 0, -1), (2, 1, 7)],
            "customer 2 gets -1 from site Near, which is negative",
        ),
        ([(3, 0, 8)], "there is no customer 3: the customers are 0 to 2"),
    ],
)
def test_each_fault_of_a_solution_is_named(rivals, flows, violation):
    assert violation in check(rivals, replace(RIVALS_BEST, flows=flows)).violations


def test_closed_sites_and_missing_links_send_nothing_and_a_flow_of_nothing_is_no_conflict(rivals):
    assert "which is not open" in check(rivals, replace(RIVALS_BEST, sites=[0])).violations[0]
    assert (
        "no such link"
        in check(replace(rivals, unit_cost=[[None, 9], [1, 4], [2, 3]]), RIVALS_BEST).violations[0]
    )
    assert check(rivals, replace(RIVALS_BEST, flows=[*RIVALS_BEST.flows, (0, 1, 0)])).violations == ()


@pytest.mark.parametrize("pair", [(0, 0), (0, 3), (0.5, 1)])
def test_a_senseless_pair_is_refused(rivals, pair):
    with pytest.raises(InputError, match=r"incompatible\[1\] must be two different customers"):
        replace(rivals, incompatible=[(0, 1), pair])
