"""Moves a whole route to a site: its cycle of customers stays, and is cut where the site fits in best."""

import math

from heuristics.randomness import below
from heuristics.routing.network import CLOSED, Network
from heuristics.routing.plan import NO_ROUTE, Plan, added_excess, empty_route, move
from heuristics.routing.ruin_recreate.state import Search, take_out
from lrmodels.methods.kernels import as_int, inner

ANY_SITE = -1


@inner
def reroot(network: Network, plan: Plan, search: Search, r: int, wanted: int) -> None:
    """To the wanted site, or the best open one. If none can take it, its customers become absent."""
    route, ring = plan.routes[r], search.ring
    length, load, home = route["length"], route["load"], route["site"]
    ring[0] = route["first"]
    for i in range(1, length):
        ring[i] = plan.stops[ring[i - 1]]["next"]

    least, best_site, best_start = math.inf, ANY_SITE, 0
    for j in range(network.n_sites):
        site = plan.sites[j]
        is_full = wanted == ANY_SITE and j != home and site["routes"] >= network.most_routes
        if site["size"] == CLOSED or is_full or (wanted != ANY_SITE and wanted != j):
            continue
        excess = added_excess(site["load"] - load * (j == home), load, site["capacity"])
        charge = search.controls[0]["site_penalty"] * excess
        for i in range(length):
            charge += network.assignment[ring[i], j]
        last = ring[length - 1]
        for i in range(length):
            first = ring[i]
            cost = (
                charge + network.travel[j, first] + network.travel_into[j, last] - network.travel[last, first]
            )
            if cost < least:
                least, best_site, best_start = cost, j, i
            last = first

    if best_site == ANY_SITE:
        for i in range(length):
            take_out(network, plan, search, ring[i])
    elif best_site != home or best_start != 0:
        for i in range(length):
            move(network, plan, ring[i], as_int(NO_ROUTE), ring[i])
        r, after = empty_route(plan, best_site), best_site
        for i in range(length):
            node = ring[(best_start + i) % length]
            move(network, plan, node, r, after)
            after = node


@inner
def swap_sites(network: Network, plan: Plan, search: Search, node: int) -> None:
    """The customer's route and another random one trade their sites."""
    r = as_int(plan.stops[node]["route"])
    other = as_int(plan.slots[below(search.random, plan.totals[0]["routes"])])
    here, there = as_int(plan.routes[r]["site"]), as_int(plan.routes[other]["site"])
    if here != there:
        reroot(network, plan, search, r, there)
        reroot(network, plan, search, other, here)


@inner
def vacate(network: Network, plan: Plan, search: Search, site: int) -> None:
    """Moves each route of a site, or of ANY_SITE, to the best open one."""
    # Backwards, because a moved route changes places with the last one.
    for slot in range(plan.totals[0]["routes"] - 1, -1, -1):
        r = as_int(plan.slots[slot])
        if site == ANY_SITE or site == plan.routes[r]["site"]:
            reroot(network, plan, search, r, as_int(ANY_SITE))
