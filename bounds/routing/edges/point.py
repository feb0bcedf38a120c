"""A solution of the LP, as the graph and the tables in which violated inequalities are looked for."""

from typing import NamedTuple

import numpy as np

from bounds.routing.edges.variables import ALONE, MIDDLE, Variables
from lrmodels.methods.kernels import kernel
from lrmodels.problems.values import Floats, Ints

ZERO = 1e-6
"""A value this close to a whole number counts as whole."""


class Graph(NamedTuple):
    """Customers are nodes 0 to n − 1, and the sites follow. Each edge in use gives an arc each way.

    The trips to a customer that is alone on its route are left out, so no edge is used twice.
    """

    first: Ints
    """The arcs from a node are `first[node]:first[node + 1]`."""
    head: Ints
    reverse: Ints
    value: Floats


class Point(NamedTuple):
    graph: Graph
    assigned: Floats
    """[customer, site]: z."""
    ends: Floats
    """[customer, site]: half the number of legs between the two."""
    opened: Floats
    routes: Floats
    serving: Ints
    """The sites to which anybody is assigned."""


def point_of(variables: Variables, columns: Ints, values: Floats) -> Point:
    _, n, m = variables.role.shape
    used = values > ZERO
    columns, values = columns[used], values[used]
    weights, (assigned, ends) = np.zeros((n + m, n + m)), np.zeros((2, n, m))
    sites = np.zeros(2 * m)
    arcs = 2 * len(columns)
    graph = Graph(
        np.zeros(n + m + 1, np.int64), np.zeros(arcs, np.int64), np.zeros(arcs, np.int64), np.zeros(arcs)
    )
    _spread(columns, values, weights, assigned, ends, sites)
    _link(weights, graph)
    arcs = graph.first[-1]
    graph = Graph(graph.first, graph.head[:arcs], graph.reverse[:arcs], graph.value[:arcs])
    return Point(graph, assigned, ends, sites[m:], sites[:m], np.flatnonzero(assigned.any(axis=0)))


@kernel
def _spread(
    columns: Ints, values: Floats, weights: Floats, assigned: Floats, ends: Floats, sites: Floats
) -> None:
    n, m = assigned.shape
    for k in range(len(columns)):
        variable, value = columns[k], values[k]
        role, pair = divmod(variable - n * n, n * m)
        if role < 0:
            weights[variable // n, variable % n] += value
            weights[variable % n, variable // n] += value
        elif role <= MIDDLE:
            customer, site = divmod(pair, m)
            assigned[customer, site] += value
            if role < ALONE:
                weights[customer, n + site] += value
                weights[n + site, customer] += value
            if role < MIDDLE:
                ends[customer, site] += value if role == ALONE else value / 2
        elif variable - n * (n + 4 * m) < 2 * m:
            sites[variable - n * (n + 4 * m)] = value


@kernel
def _link(weights: Floats, graph: Graph) -> None:
    """Uses up `weights`."""
    arc = 0
    for tail in range(len(weights)):
        for head in range(len(weights)):
            if weights[tail, head] > 0:
                graph.head[arc], graph.value[arc] = head, weights[tail, head]
                weights[tail, head] = -arc  # for the reverse arc to find
                if head < tail:
                    graph.reverse[arc] = int(-weights[head, tail])
                    graph.reverse[graph.reverse[arc]] = arc
                arc += 1
        graph.first[tail + 1] = arc
