"""HiGHS on arrays."""

import itertools
import math

import numpy as np
import pytest

from lrmodels.methods.budget import Budget
from lrmodels.solvers.arrays import Program


def test_a_bound_does_not_outlive_the_limits_under_which_it_was_proved():
    cost, weight = np.random.default_rng(1).uniform(10, 20, (2, 12))
    cost[0], weight[0], columns = 1, 80, np.arange(12)
    subsets = np.array(list(itertools.product((0, 1), repeat=12)))
    covers = subsets[subsets @ weight >= 80]
    program = Program(cost, np.ones(12), columns, presolve="off")
    program.add_rows(80, np.array([math.inf]), (0 * columns, columns, weight))
    program.limit([0], 0, 0)
    assert program.solve(Budget()).bound == pytest.approx((covers[covers[:, 0] == 0] @ cost).min())
    program.limit([0], 0, 1)
    program.set(mip_max_nodes=0)
    assert program.solve(Budget()).bound <= (covers @ cost).min()
