"""Finds sets of customers that too few routes enter: x(A(S)) ≤ |S| − max(1, ⌈d(S) / capacity⌉) is violated.

Where the flows are whole, and for the plain subtour constraints x(A(S)) ≤ |S| − 1, the search is exact.
For the rounded term on fractional flows it is a heuristic.
"""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from lrmodels.problems.values import Floats

_VIOLATION = 1e-4
_SUPPORT = 1e-7


def routes_needed(load: ArrayLike, capacity: float) -> Floats:
    """At least one, also for a load of 0. A load that fits within rounding error needs no further route."""
    return np.maximum(1, np.ceil(np.divide(load, capacity or 1.0) - 1e-9))


def violated_sets(flow: Floats, demand: Floats, capacity: float) -> list[list[int]]:
    """`flow[i, k]` goes from customer i to customer k. One unit enters each, the rest of it from the sites.

    The most violated sets come first, and there are at most as many as customers.
    """

    def violation(members: tuple[int, ...]) -> float:
        inside = flow[np.ix_(members, members)].sum()
        return inside - len(members) + float(routes_needed(demand[list(members)].sum(), capacity))

    def violated(candidates: Iterator[set[int]]) -> list[list[int]]:
        amounts = {members: violation(members) for members in {tuple(sorted(s)) for s in candidates}}
        worst = sorted(amounts, key=lambda members: (-round(amounts[members], 6), len(members), members))
        return [list(members) for members in worst if amounts[members] > _VIOLATION][: len(demand)]

    support = nx.DiGraph()
    support.add_nodes_from(range(len(demand)))
    arcs = np.argwhere(flow > _SUPPORT).tolist()
    support.add_weighted_edges_from(((i, k, flow[i, k]) for i, k in arcs), weight="capacity")
    found = violated(nx.weakly_connected_components(support))
    if found or np.abs(flow - flow.round()).max() < _VIOLATION:
        return found
    return violated(_grown_sets(flow, demand, capacity)) or violated(_minimum_cuts(support, flow))


def _grown_sets(flow: Floats, demand: Floats, capacity: float) -> Iterator[set[int]]:
    """From each customer, adds the most tightly joined one again and again, and gives the best set met."""
    joined = flow + flow.T
    for seed in range(len(demand)):
        order, inside, pull = [seed], [0.0], joined[seed].copy()
        for _ in range(len(demand) - 1):
            pull[order[-1]] = -np.inf
            order.append(int(pull.argmax()))
            inside.append(inside[-1] + pull[order[-1]])
            pull += joined[order[-1]]
        excess = inside + routes_needed(np.cumsum(demand[order]), capacity) - np.arange(len(order))
        yield set(order[: excess.argmax() + 1])


def _minimum_cuts(support: nx.DiGraph, flow: Floats) -> Iterator[set[int]]:
    """For each customer, the set around it that the least flow enters."""
    customers, sites = list(support), -1
    from_sites = np.maximum(0, 1 - flow.sum(axis=0))
    support.add_weighted_edges_from(((sites, k, from_sites[k]) for k in customers), weight="capacity")
    for *_, arc in support.edges(data=True):
        arc["capacity"] = round(arc["capacity"] / _SUPPORT)  # NetworkX is exact on whole numbers only
    for customer in customers:
        yield nx.minimum_cut(support, sites, customer, flow_func=nx.flow.edmonds_karp)[1][1]
