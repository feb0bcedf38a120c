"""Puts the absent customers back one by one, each at its cheapest place that the search does not blink at."""

import math
from typing import Any

import numpy as np

from heuristics.randomness import uniform
from heuristics.routing.network import CLOSED, Network
from heuristics.routing.plan import NO_ROUTE, Plan, added_excess, empty_route, move
from heuristics.routing.ruin_recreate.state import Search, penalised_cost
from lrmodels.methods.kernels import inlined, inner

_BLINK = 0.01
_WILD_BLINK = 0.6  # at most. Without the triangle inequality, an optimum can be far from greedy.
_LONG_ROUTE = 24  # a longer one is searched only at its ends and beside the customer's neighbours
_NEAR = 16


@inlined
def recreate(network: Network, plan: Plan, search: Search, threshold: float) -> bool:
    """Returns whether every customer is back. It gives up once the penalised cost is above the threshold."""
    controls = search.controls[0]
    _sort_absent(network, plan, search)
    is_wild = (
        uniform(search.random) * len(search.absent) < 2
    )  # often on a tiny problem, rarely on a large one
    blink = _WILD_BLINK * uniform(search.random) if is_wild and threshold < math.inf else _BLINK
    absent, controls["absent"] = controls["absent"], 0
    for i in range(absent):
        if penalised_cost(plan, search) > threshold and not is_wild:
            return False
        node = search.absent[i]
        r, after = NO_ROUTE, NO_ROUTE
        while after == NO_ROUTE:  # it may blink at every place
            r, after = _cheapest_place(network, plan, search, node, blink)
        move(network, plan, node, empty_route(plan, after) if r == NO_ROUTE else r, after)
    return True


@inner
def _sort_absent(network: Network, plan: Plan, search: Search) -> None:
    """At random, by demand, far from a site first or near first, with the paper's odds of 4 : 4 : 2 : 1."""
    rule = 11 * uniform(search.random)
    for i in range(search.controls[0]["absent"]):
        node = search.absent[i]
        if rule < 4:
            key = uniform(search.random)
        elif rule < 8:
            key = -network.demand[node] * (1 + 1e-9 * uniform(search.random))
        else:
            key = math.inf
            for site in range(network.n_sites):
                if plan.sites[site]["size"] != CLOSED:
                    key = min(key, network.travel[node, site])
            key = -key if rule < 10 else key
        while i > 0 and search.keys[i - 1] > key:
            search.keys[i], search.absent[i] = search.keys[i - 1], search.absent[i - 1]
            i -= 1
        search.keys[i], search.absent[i] = key, node


@inlined
def _cheapest_place(network: Network, plan: Plan, search: Search, node: int, blink: float) -> tuple[int, int]:
    """A route and the node to follow on it, or NO_ROUTE and the site of a new route."""
    controls, random = search.controls[0], search.random
    travel, out, into, demand = (
        network.travel,
        network.travel[node],
        network.travel_into[node],
        network.demand[node],
    )
    least, best_route, best_after = math.inf, NO_ROUTE, NO_ROUTE

    for j in range(network.n_sites):
        site = plan.sites[j]
        if site["size"] == CLOSED:
            continue
        excess = added_excess(site["load"], demand, site["capacity"])
        search.site_charge[j] = network.assignment[node, j] + controls["site_penalty"] * excess
        cost = search.site_charge[j] + network.route_cost + into[j] + out[j]
        if cost < least and site["routes"] < network.most_routes and uniform(random) >= blink:
            least, best_after = cost, j

    # Where a new route is always possible, vehicle capacity is a hard limit, which saves most of the scan.
    room = (
        network.vehicle_capacity - demand
        if network.most_routes == len(search.absent)
        else network.total_demand
    )
    any_long, with_room = False, 0
    for slot in range(plan.totals[0]["routes"]):  # without a branch, which could not be predicted
        r = search.roomy[with_room] = plan.slots[slot]
        with_room += plan.routes[r]["load"] <= room
    for i in range(with_room):
        r = search.roomy[i]
        route = plan.routes[r]
        excess = added_excess(route["load"], demand, network.vehicle_capacity)
        charge = search.site_charge[route["site"]] + controls["vehicle_penalty"] * excess
        if charge >= least and blink == _BLINK:  # a detour is rarely negative
            continue
        is_long = route["length"] > _LONG_ROUTE
        any_long |= is_long
        before, behind = route["site"], route["first"]
        while True:
            cost = charge + into[before] + out[behind] - travel[before, behind]
            if cost < least and uniform(random) >= blink:
                least, best_route, best_after = cost, r, before
            if behind == route["site"]:
                break
            before = route["last"] if is_long else behind
            behind = plan.stops[before]["next"]

    seen = 0
    for i in range(1, network.neighbours.shape[1] if any_long else 0):
        near: Any = np.uint32(network.neighbours[node, i])
        r = plan.stops[near]["route"]
        if r == NO_ROUTE:
            continue
        route = plan.routes[r]
        if route["length"] > _LONG_ROUTE and route["load"] <= room:
            excess = added_excess(route["load"], demand, network.vehicle_capacity)
            charge = search.site_charge[route["site"]] + controls["vehicle_penalty"] * excess
            stop = plan.stops[near]
            for before, behind in ((stop["previous"], near), (near, stop["next"])):
                cost = charge + into[before] + out[behind] - travel[before, behind]
                if cost < least and uniform(random) >= blink:
                    least, best_route, best_after = cost, r, before
        seen += 1
        if seen == _NEAR:
            break
    return best_route, best_after
