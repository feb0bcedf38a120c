"""The cheapest walks of each weight: the ng-routes of Baldacci, Mingozzi and Roberti (2011).

A walk may come back to a customer, but not while it remembers it, and at each customer it can remember only
that customer's nearest neighbours. Every route is such a walk.
"""

from typing import NamedTuple

import numpy as np

from lrmodels.methods.kernels import lean_kernel
from lrmodels.problems.values import Floats, Ints


class Memory(NamedTuple):
    """A memory is a set of neighbours, as bits."""

    neighbours: Ints
    """[customer, bit]"""
    after: Ints
    """[from, to, memory]: the memory on arrival, or -1 if the step is barred."""
    order: Ints
    """[from]: the other customers, with the neighbours last."""


class Prices(NamedTuple):
    """The costs of one site's route. The leg to a customer includes its assignment, less its multiplier."""

    out: Floats
    between: Floats
    back: Floats
    weights: Ints


def memory_of(between: Floats, size: int) -> Memory:
    n = len(between)
    size, customer = min(size, n - 1), np.arange(n)
    distance = np.minimum(between, between.T)
    distance[customer, customer] = -1
    others = np.argsort(distance, axis=1, kind="stable")[:, 1:]
    neighbours = others[:, :size].copy()
    bit = np.zeros((n, n), np.int64)
    bit[customer[:, None], neighbours] = 1 << np.arange(size)
    memories = np.arange(1 << size)
    held = (memories >> np.arange(size)[:, None]) & 1
    after = bit[:, neighbours].transpose(1, 0, 2) @ held + bit.T[:, :, None]
    after[(bit[:, :, None] & memories) > 0] = -1
    return Memory(neighbours, np.ascontiguousarray(after), np.roll(others, -size, axis=1))


@lean_kernel
def complete(prices: Prices, memory: Memory, ending: Floats, table: Floats, starts: Floats) -> None:
    """Fills table[weight so far, customer, memory] with the least cost from there on.

    Coming home with some weight costs `ending[weight]` more. `starts[weight]` gets the least cost from the
    site, for a walk that sets out with that weight.
    """
    n, memories = table.shape[1:]
    for weight in range(len(ending) - 1, -1, -1):
        starts[weight] = np.inf
        for here in range(n):
            home = prices.back[here] + ending[weight]
            for state in range(memories):
                table[weight, here, state] = home
            for k in range(n - 1):
                there = memory.order[here, k]
                later, leg = weight + prices.weights[there], prices.between[here, there]
                # More memory never costs less, so most steps are ruled out for all memories at once.
                if (
                    later < len(ending)
                    and leg + table[later, there, memory.after[here, there, 0]]
                    < table[weight, here, memories - 1]
                ):
                    for state in range(memories):
                        after = memory.after[here, there, state]
                        if after >= 0:
                            table[weight, here, state] = min(
                                table[weight, here, state], leg + table[later, there, after]
                            )
            if weight + prices.weights[here] < len(ending):
                starts[weight] = min(
                    starts[weight], prices.out[here] + table[weight + prices.weights[here], here, 0]
                )


@lean_kernel
def count_visits(prices: Prices, memory: Memory, table: Floats, weight: int, visits: Floats) -> None:
    """Follows the cheapest walk that sets out with this weight and comes home with the table's largest."""
    here, state = -1, 0
    while weight < len(table) - 1:
        best, chosen, chosen_state = np.inf, 0, 0
        for there in range(len(visits)):
            after = 0 if here < 0 else memory.after[here, there, state]
            later = weight + prices.weights[there]
            if there != here and after >= 0 and later < len(table):
                cost = (prices.out[there] if here < 0 else prices.between[here, there]) + table[
                    later, there, after
                ]
                if cost < best:
                    best, chosen, chosen_state = cost, there, after
        here, state, weight = chosen, chosen_state, weight + prices.weights[chosen]
        visits[here] += 1


@lean_kernel
def add_site(others: Floats, site: Floats, together: Floats) -> None:
    """Each is a least cost by weight. `together` comes in as infinity."""
    for own in range(len(site)):
        if site[own] < np.inf:
            for rest in range(len(together) - own):
                together[own + rest] = min(together[own + rest], site[own] + others[rest])
