import numpy as np
import pytest

from heuristics.routing.tours import new_tour
from lrmodels.methods.budget import Budget


@pytest.mark.parametrize("symmetric", [True, False])
def test_a_tour_of_several_blocks_has_its_own_nodes_costs_and_neighbours(symmetric):
    rng = np.random.default_rng(0)
    travel, nodes = rng.random((700, 700)), rng.permutation(700)[:600]
    travel += travel.T
    travel[nodes[590], nodes[3]] += not symmetric
    tour = new_tour(travel, nodes, Budget())
    expected = travel[nodes][:, nodes] + np.diag(np.full(600, np.inf))
    assert np.array_equal(tour.costs, expected)
    assert np.array_equal(tour.neighbours, np.argsort(expected, axis=1)[:, :10])
    assert tour.symmetric == symmetric


def test_setting_up_a_giant_tour_is_given_up_when_the_time_is_over():
    assert new_tour(np.ones((600, 600)), np.arange(600), Budget(0)) is None
