"""The first step of phase 1: how many sites open, which, and at what sizes."""

from collections.abc import Iterator

import numpy as np

from heuristics.routing.network import CLOSED, Network, Nodes

_ATTEMPTS = 100


def site_counts(network: Network, extra: int) -> range:
    """From lb to ub: the total demand divided by the largest size, and by the smallest."""
    offered = np.arange(network.menu.shape[1]) < network.offers["sizes"][:, None]
    capacities = np.maximum(1, network.menu["capacity"][offered])
    fewest, most = (max(1, -(-network.total_demand // int(c))) for c in (capacities.max(), capacities.min()))
    return range(min(fewest, network.n_sites), min(max(most, fewest + extra), network.n_sites) + 1)


def random_site_sets(network: Network, counts: range, rng: np.random.Generator) -> Iterator[Nodes]:
    """For every site its size or CLOSED, so that they hold the demand. Each count has its turn.

    A count that fails in many attempts misses its turn. All sites at their largest sizes are the last resort.
    """
    offered, capacity = network.offers["sizes"], network.menu["capacity"] / max(1, network.total_demand)
    needed = (1 - 1e-12) * (network.total_demand > 0)
    while True:
        found = False
        for count in counts:
            sites = np.argsort(rng.random((_ATTEMPTS, network.n_sites)), axis=1)[:, :count]
            sizes = rng.integers(offered[sites])
            for attempt in np.flatnonzero(capacity[sites, sizes].sum(axis=1) >= needed)[:1]:
                drawn, found = np.full(network.n_sites, CLOSED, np.int32), True
                drawn[sites[attempt]] = sizes[attempt]
                yield drawn
        if not found:
            yield (offered - 1).astype(np.int32)
