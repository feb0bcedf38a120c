"""What is decided about each site: by the problem, by a dive, or at a node of a tree."""

import numpy as np
from numpy.typing import NDArray

from lrmodels.problems.base import Problem

FREE, OPEN, CLOSED = 0, 1, 2
Rules = NDArray[np.int8]
"""FREE, OPEN or CLOSED for each site."""


def initial_rules(problem: Problem) -> Rules:
    rules = np.full(problem.n_sites, FREE, dtype=np.int8)
    rules[list(problem.must_open)], rules[list(problem.must_close)] = OPEN, CLOSED
    return rules
