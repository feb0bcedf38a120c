"""The best route from each site through each set of customers that one vehicle can carry.

The sets form a tree: with the customers sorted by demand, a set's children add one later customer. A part
of a set that fits also fits, so the recursion of Held and Karp (1962) needs no set outside the tree. It tries
every order, and so needs no triangle inequality.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lrmodels.methods.kernels import inner, kernel
from lrmodels.problems.base import CAPACITY_TOLERANCE
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.values import Floats, Ints

_SLICE = 20_000
"""Sets for one call of the kernel, which cannot be interrupted."""


class Tree(NamedTuple):
    """Set 0 is empty, and smaller sets come first."""

    members: Ints
    """A row for each set, rising, and filled up with −1."""
    size: Ints
    first_child: Ints
    """The children of a set are neighbours, in the order of the customer that they add."""


def best_routes(
    problem: LocationRouting, site: int, capacity: float
) -> Iterator[tuple[tuple[int, ...], float]]:
    """The customers in their best order and the travel cost, for each set that has a route from the site."""
    allowed = np.arange(problem.n_customers)
    if problem.assignment_cost is not None:
        allowed = allowed[np.isfinite(problem.assignment_cost[:, site])]
    customers = allowed[np.argsort(problem.demand[allowed], kind="stable")]
    tree = _tree(problem.demand[customers], capacity * (1 + CAPACITY_TOLERANCE))
    nodes = [*(problem.n_sites + customers), site]  # the site last, so that −1 is its index
    travel = np.ascontiguousarray(problem.travel[np.ix_(nodes, nodes)])
    paths, orders = np.full(tree.members.shape, np.inf), tree.members.copy()
    costs = np.full(len(tree.size), np.inf)
    for begin in range(1, len(costs), _SLICE):
        end = min(begin + _SLICE, len(costs))
        _solve_sets(tree, travel, paths, orders, costs, begin, end)
        found = zip(
            customers[orders[begin:end]].tolist(),
            tree.size[begin:end],
            costs[begin:end].tolist(),
            strict=True,
        )
        yield from ((tuple(order[:size]), cost) for order, size, cost in found if cost < math.inf)


def _tree(demand: Floats, capacity: float) -> Tree:
    """Builds all the sets of one size at a time. `demand` rises."""
    levels, children = [np.zeros((1, 0), dtype=np.int64)], []
    load, last = np.zeros(1), np.full(1, -1)
    while len(last):
        count = np.maximum(np.searchsorted(demand, capacity - load, side="right") - last - 1, 0)
        parent = np.repeat(np.arange(len(last)), count)
        last = last[parent] + 1 + np.arange(len(parent)) - (np.cumsum(count) - count)[parent]
        load = load[parent] + demand[last]
        levels.append(np.column_stack([levels[-1][parent], last]))
        children.append(count)
    width, count = len(levels), np.concatenate(children)
    rows = [np.pad(level, ((0, 0), (0, width - level.shape[1])), constant_values=-1) for level in levels]
    members = np.vstack(rows)
    return Tree(members, (members >= 0).sum(axis=1), 1 + np.cumsum(count) - count)


@kernel
def _solve_sets(
    tree: Tree, travel: Floats, paths: Floats, orders: Ints, costs: Floats, begin: int, end: int
) -> None:
    """`paths[s, p]` is the cheapest way from the site through set s that ends at its member p."""
    for s in range(begin, end):
        for p in range(tree.size[s]):
            paths[s, p] = _best_arrival(tree, travel, paths, _without(tree, s, p), tree.members[s, p])[0]
        costs[s] = _best_arrival(tree, travel, paths, s, -1)[0]
        rest, node = s, -1
        for place in range(tree.size[s] - 1, -1, -1):
            p = _best_arrival(tree, travel, paths, rest, node)[1]
            rest, node = _without(tree, rest, p), tree.members[rest, p]
            orders[s, place] = node


@inner
def _best_arrival(tree: Tree, travel: Floats, paths: Floats, s: int, node: int) -> tuple[float, int]:
    """The cheapest way from the site through set s to the node, and the member that it comes from."""
    best, before = (travel[-1, node] if s == 0 else np.inf), 0
    for p in range(tree.size[s]):
        cost = paths[s, p] + travel[tree.members[s, p], node]
        if cost < best:
            best, before = cost, p
    return best, before


@inner
def _without(tree: Tree, s: int, left_out: int) -> int:
    """Set s without one member, found by walking down from the empty set."""
    found, last = 0, -1
    for p in range(tree.size[s]):
        if p != left_out:
            found, last = tree.first_child[found] + tree.members[s, p] - last - 1, tree.members[s, p]
    return found
