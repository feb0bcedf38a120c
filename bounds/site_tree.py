"""The parts of a branch and bound on sites that are the same with and without capacities.

Both Lagrangian bounds are a constant plus the least sum of reduced costs over the allowed site sets.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.site_rules import CLOSED, FREE, OPEN, Rules
from lrmodels.methods.record import OPTIMALITY_TOLERANCE
from lrmodels.problems.base import Problem
from lrmodels.problems.values import Flags, Floats

PROOFS_APART = 1e-5
"""A bound is reported once it has risen by this share, which keeps the trace short."""

_TREE_BYTES = 2**28


class Node(NamedTuple):
    bound: float
    rules: Rules
    prices: Floats
    """Where its ascent begins."""


class Relaxed(NamedTuple):
    """The relaxation of a node at its best prices."""

    value: float
    reduced: Floats
    chosen: Flags
    fewest: int
    most: int
    """The limits on the number of sites, under which they were chosen."""


class Frontier:
    """Gives the node of least bound next, or goes depth first while it fills its share of memory."""

    def __init__(self, problem: Problem) -> None:
        self._most_nodes = _TREE_BYTES // (problem.n_sites + 8 * problem.n_customers + 500)
        self._numbers = itertools.count(step=-1)  # of equal nodes, the newest goes first
        self._heap: list[tuple[float, int, Node]] = []
        self._dive: list[Node] = []

    def __bool__(self) -> bool:
        return bool(self._heap or self._dive)

    @property
    def least_bound(self) -> float:
        return min([self._heap[0][0] if self._heap else math.inf, *(node.bound for node in self._dive)])

    def add(self, nodes: list[Node]) -> None:
        for node in nodes:
            if len(self._heap) < self._most_nodes:
                heapq.heappush(self._heap, (node.bound, next(self._numbers), node))
            else:
                self._dive.append(node)

    def pop(self) -> Node:
        return self._dive.pop() if self._dive else heapq.heappop(self._heap)[-1]


def proving_bound(problem: Problem, cost: float) -> float:
    """The least bound which proves that nothing beats a solution of this cost."""
    enough = cost * (1 - OPTIMALITY_TOLERANCE / 2)
    return min(enough, cost - 0.99) if problem.whole_costs else enough


def split(node: Node, relaxed: Relaxed, openness: Floats, gains: Floats, goal: float) -> list[Node]:
    """Fixes what the reduced costs decide, and splits on the site most in doubt, weighted by its gain.

    The children hold all site sets of the node that could cost less than the goal. If every site gets
    fixed, the one child has just the chosen set.
    """
    as_chosen = np.where(relaxed.chosen, OPEN, CLOSED).astype(np.int8)
    otherwise = relaxed.value + _penalties(node.rules, relaxed)
    rules = np.where((node.rules == FREE) & (otherwise >= goal), as_chosen, node.rules)
    if FREE not in rules:
        return [node._replace(rules=rules)]
    doubt = (np.minimum(openness, 1 - openness) + 1e-3) * gains
    site = np.argmax(np.where(rules == FREE, doubt, -np.inf))
    against = rules.copy()
    rules[site], against[site] = as_chosen[site], OPEN + CLOSED - as_chosen[site]
    return [
        Node(bound, fixed, node.prices)
        for bound, fixed in ((max(node.bound, float(otherwise[site])), against), (node.bound, rules))
        if np.count_nonzero(fixed == OPEN) <= relaxed.most
        and np.count_nonzero(fixed != CLOSED) >= relaxed.fewest
    ]


def rounded_sites(rules: Rules, openness: Floats, fewest: int, most: int) -> NDArray[np.int64]:
    """The sites that the relaxation chose most often."""
    count = min(max(round(openness.sum()), fewest), most)
    allowed = np.flatnonzero(rules != CLOSED)
    favour = openness[allowed] + (rules[allowed] == OPEN)
    return allowed[np.argsort(-favour, kind="stable")[:count]]


def _penalties(rules: Rules, relaxed: Relaxed) -> Floats:
    """For each free site, how much the bound rises if it is forced against the relaxation's choice."""
    free, chosen, reduced, count = rules == FREE, relaxed.chosen, relaxed.reduced, relaxed.chosen.sum()
    dearest_in = reduced.max(where=free & chosen, initial=0.0 if count < relaxed.most else -np.inf)
    cheapest_out = reduced.min(where=free & ~chosen, initial=0.0 if count > relaxed.fewest else np.inf)
    return np.where(chosen, cheapest_out - reduced, reduced - dearest_in)
