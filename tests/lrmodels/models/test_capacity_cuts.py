import itertools
import math

import numpy as np

from lrmodels.models.routing.capacity_cuts import violated_sets


def mixed_flow(rng, n):
    """The mean of three random sets of cycles through n customers and one site."""
    flow = np.zeros((n + 1, n + 1))
    for _ in range(3):
        while (np.arange(n + 1) == (successor := rng.permutation(n + 1))).any():
            pass
        flow[np.arange(n + 1), successor] += 1 / 3
    return flow[:n, :n]


def excess(flow, demand, capacity, members):
    routes = max(1, math.ceil(sum(demand[list(members)]) / capacity))
    return sum(flow[i, k] for i in members for k in members) - len(members) + routes


def test_a_violated_subtour_is_always_found_and_every_set_found_is_violated():
    rng, n, verdicts = np.random.default_rng(0), 6, set()
    subsets = [s for size in range(2, n + 1) for s in itertools.combinations(range(n), size)]
    for capacity in [1000, 12] * 50:
        flow, demand = mixed_flow(rng, n), rng.integers(0, 6, n).astype(float)
        found = violated_sets(flow, demand, capacity)
        assert all(excess(flow, demand, capacity, members) > 1e-6 for members in found)
        has_subtour = any(excess(flow, demand, math.inf, members) > 1e-6 for members in subsets)
        assert found or not has_subtour
        verdicts.add(has_subtour)
    assert verdicts == {False, True}


def test_a_load_that_fits_on_paper_needs_one_route():
    path = np.array([[0, 1.0], [0, 0]])
    assert violated_sets(path, np.array([0.1, 0.2]), 0.3) == []
    assert violated_sets(path, np.array([0.1, 0.2]), 0.29) == [[0, 1]]
