"""Finds the sets of sites that an estimate rates best. A site set has a size, or CLOSED, for every site."""

import heapq
import math

import numpy as np

from heuristics.routing.network import CLOSED, Network
from heuristics.routing.ruin_recreate.estimates import Estimate, evaluate
from lrmodels.methods.budget import Budget
from lrmodels.problems.values import Floats, Ints

_MOST_PAIRS = 600  # of changes to two sites at once; beyond this a sample is taken
_BATCH_WORK = 2_000_000  # between two looks at the clock


def opening_set(network: Network, estimate: Estimate, cover: float = 1.0) -> Ints:
    """Sites at their largest: those that must open, then the best value, until `cover` × the demand fits.

    If the limit on their number stands in the way of that, the largest are taken.
    """
    largest = network.offers["sizes"].astype(np.int64) - 1
    capacity = estimate.capacity[np.arange(network.n_sites), largest]
    opening = estimate.opening[np.arange(network.n_sites), largest]
    cost_of_all = opening / np.maximum(capacity, 1e-9) + estimate.serving.sum(axis=1)
    for rank in (cost_of_all, -capacity):
        order = [j for j in np.lexsort((rank, ~network.offers["must_open"])) if largest[j] != CLOSED]
        needed = int(np.searchsorted(np.cumsum(capacity[order]), cover)) + 1
        if needed <= network.most_open:
            break
    chosen = order[: min(max(needed, network.fewest_open), network.most_open)]
    sizes = np.full(network.n_sites, CLOSED)
    sizes[chosen] = largest[chosen]
    return sizes


def rounded_set(network: Network, shares: Floats) -> Ints | None:
    """From a relaxation's shares of "closed" and of each size: the most open sites, until the demand fits."""
    opened, offered = shares[:, 1:].sum(axis=1), network.offers["sizes"]
    sizes, room = np.full(network.n_sites, CLOSED), 0
    for count, site in enumerate(np.argsort(-opened, kind="stable")[: network.most_open]):
        if opened[site] < 0.5 and room >= network.total_demand and count >= network.fewest_open:
            break
        if offered[site]:
            sizes[site] = np.flatnonzero(shares[site, 1:] > 0.1 * opened[site]).max(initial=0)
            room += int(network.menu["capacity"][site, sizes[site]])
    keeps_rules = (sizes != CLOSED).sum() >= network.fewest_open and (
        sizes[network.offers["must_open"]] != CLOSED
    ).all()
    return sizes if keeps_rules and room >= network.total_demand else None


def best_sets(
    network: Network,
    estimate: Estimate,
    start: Ints,
    count: int,
    work: float,
    rng: np.random.Generator,
    budget: Budget,
) -> list[Ints]:
    """The `count` best site sets, best first, that a best-first search from `start` meets within its work."""
    room = np.empty((6, max(estimate.serving.shape)))
    seen: set[bytes] = set()
    best: list[tuple[float, bytes]] = []
    expanded: set[bytes] = set()
    fresh = start[None]
    while True:
        keys = [key for key in dict.fromkeys(map(np.ndarray.tobytes, fresh)) if key not in seen]
        seen.update(keys)
        work -= 500 * len(fresh)  # handling a set in Python costs about this many of the kernel's steps
        batch = 1 + _BATCH_WORK // (10 * estimate.serving.size)
        for first in range(0, len(keys), batch):
            chunk = keys[first : first + batch]
            sets, values = np.array([np.frombuffer(key, np.int64) for key in chunk]), np.empty(len(chunk))
            work -= evaluate(estimate, sets, best[-1][0] if len(best) == count else math.inf, values, room)
            best = heapq.nsmallest(count, [*best, *zip(values.tolist(), chunk, strict=True)])
            if work <= 0 or budget.seconds_left == 0:
                break
        key = next((key for _, key in best if key not in expanded), None)
        if key is None or work <= 0 or budget.seconds_left == 0:
            return [np.frombuffer(key, np.int64).copy() for _, key in best]
        expanded.add(key)
        fresh = _neighbours(network, estimate.capacity, np.frombuffer(key, np.int64), rng)


def _neighbours(network: Network, capacity: Floats, sizes: Ints, rng: np.random.Generator) -> Ints:
    """The allowed sets that differ in one site, or in an open site and one other."""
    options = np.arange(CLOSED, capacity.shape[1])
    allowed = (options < network.offers["sizes"][:, None]) & (options != sizes[:, None])
    allowed[network.offers["must_open"], 0] = False
    site, size = np.nonzero(allowed)
    size += CLOSED
    opens = (size != CLOSED).astype(int) - (sizes[site] != CLOSED)
    padded = np.column_stack([capacity, np.zeros(len(capacity))])  # so that CLOSED indexes a zero
    gains = padded[site, size] - padded[site, sizes[site]]

    at_open = np.flatnonzero(sizes[site] != CLOSED)
    if len(at_open) * len(site) <= 20 * _MOST_PAIRS:
        one, other = np.repeat(at_open, len(site)), np.tile(np.arange(len(site)), len(at_open))
    else:
        one, other = rng.choice(at_open, 20 * _MOST_PAIRS), rng.integers(len(site), size=20 * _MOST_PAIRS)
    singles, apart = np.arange(len(site)), site[one] != site[other]
    one, other = np.concatenate([singles, one[apart]]), np.concatenate([singles, other[apart]])

    is_pair = one != other
    opened = np.count_nonzero(sizes != CLOSED) + opens[one] + is_pair * opens[other]
    supply = padded[np.arange(len(sizes)), sizes].sum() + gains[one] + is_pair * gains[other]
    enough = supply >= (1 - 1e-12 if network.total_demand else 0)
    valid = enough & (opened >= network.fewest_open) & (opened <= network.most_open)
    pairs = rng.permutation(np.flatnonzero(valid & is_pair))[:_MOST_PAIRS]
    chosen = np.concatenate([np.flatnonzero(valid & ~is_pair), pairs])
    neighbours = np.tile(sizes, (len(chosen), 1))
    for change in (one[chosen], other[chosen]):
        neighbours[np.arange(len(chosen)), site[change]] = size[change]
    return neighbours
