"""The inner loop: ruin and recreate under simulated annealing, with capacities as adaptive penalties."""

import math

from heuristics.randomness import below, uniform
from heuristics.routing.network import CLOSED, Network
from heuristics.routing.plan import NO_ROUTE, Plan, overwrite, recount, resize, take_back
from heuristics.routing.ruin_recreate.recreate import recreate
from heuristics.routing.ruin_recreate.rerooting import ANY_SITE, reroot, split_off, swap_sites, vacate
from heuristics.routing.ruin_recreate.ruin import ruin
from heuristics.routing.ruin_recreate.site_moves import NO_CHANGE, change_sites, restore_sites
from heuristics.routing.ruin_recreate.state import Search, is_worth_moving, penalised_cost
from lrmodels.methods.kernels import as_int, inner, lean_kernel
from lrmodels.problems.values import Ints

_SITE_CHANCE, _REROOT_CHANCE, _SWAP_CHANCE = 0.02, 0.03, 0.01
_REACH = 8
_ADAPT_EVERY = 50
_FEASIBLE_SHARE = 0.15
_PENALTY_STEP = 1.1


@lean_kernel
def anneal(
    network: Network, plan: Plan, best: Plan, search: Search, iterations: int, temperature: float
) -> None:
    """Runs at one temperature. `best` takes each feasible plan that costs less than it."""
    totals = plan.totals[0]
    recount(network, plan)
    _keep_if_best(network, plan, best)
    for _ in range(iterations):
        search.controls[0]["iteration"] += 1
        cost, excess = totals["cost"], totals["site_excess"]
        threshold = penalised_cost(plan, search) - temperature * math.log(1.0 - uniform(search.random))
        sites_changed = _disturb(network, plan, search)
        complete = recreate(network, plan, search, threshold)
        if complete:
            _keep_if_best(network, plan, best)
        # A penalty that suits single customers is far too low to weigh against an opening cost.
        overloads = sites_changed and totals["site_excess"] > excess
        if complete and not overloads and penalised_cost(plan, search) <= threshold:
            totals["changes"] = 0
        else:
            take_back(network, plan)
            if sites_changed:
                restore_sites(network, plan, search)
            totals["cost"] = cost
        _adapt_penalties(plan, search)


@lean_kernel
def adopt(network: Network, plan: Plan, search: Search, sizes: Ints) -> None:
    """Gives a plan these sites and sizes. Its routes move to suit them, and unserved customers join."""
    controls = search.controls[0]
    for node in range(network.n_sites, len(plan.stops)):
        if plan.stops[node]["route"] == NO_ROUTE:
            search.absent[controls["absent"]] = node
            controls["absent"] += 1
    for site in range(network.n_sites):
        resize(network, plan, site, sizes[site])
    vacate(network, plan, search, as_int(ANY_SITE))
    for site in range(network.n_sites):
        if _is_idle(plan, site):
            split_off(network, plan, search, site, len(plan.stops))
            plan.totals[0]["changes"] = 0
    recreate(network, plan, search, math.inf)
    plan.totals[0]["changes"] = 0
    recount(network, plan)


@inner
def _disturb(network: Network, plan: Plan, search: Search) -> bool:
    """One of the four moves, all but its `recreate`. Returns whether it changed the sites."""
    centre = network.n_sites + below(search.random, len(search.absent))
    draw = uniform(search.random)
    site = change_sites(network, plan, search) if draw < _SITE_CHANCE else NO_CHANGE
    if site != NO_CHANGE:
        for j in range(network.n_sites):
            if plan.sites[j]["size"] == CLOSED and plan.sites[j]["routes"]:
                vacate(network, plan, search, j)
        if _is_idle(plan, site):
            reach = _REACH / math.sqrt(1.0 - uniform(search.random))  # the work is its square
            split_off(network, plan, search, site, int(reach))
        centre = site
    elif draw > 1 - _SWAP_CHANCE - _REROOT_CHANCE:
        r = as_int(plan.stops[centre]["route"])
        if is_worth_moving(search, as_int(plan.routes[r]["length"])):
            if draw <= 1 - _SWAP_CHANCE:
                reroot(network, plan, search, r, as_int(ANY_SITE))
                return False
            swap_sites(network, plan, search, r)
    ruin(network, plan, search, centre)
    return site != NO_CHANGE


@inner
def _is_idle(plan: Plan, site: int) -> bool:
    return plan.sites[site]["size"] != CLOSED and plan.sites[site]["routes"] == 0


@inner
def _keep_if_best(network: Network, plan: Plan, best: Plan) -> None:
    totals = plan.totals[0]
    if (
        totals["site_excess"] == 0
        and totals["vehicle_excess"] == 0
        and totals["cost"] < best.totals[0]["cost"]
    ):
        recount(network, plan)
        if totals["cost"] < best.totals[0]["cost"]:
            overwrite(best, plan)
            best.totals[0]["changes"] = 0


@inner
def _adapt_penalties(plan: Plan, search: Search) -> None:
    """Steers each penalty so that its capacities hold in a set share of the iterations."""
    totals, controls = plan.totals[0], search.controls[0]
    controls["sites_held"] += totals["site_excess"] == 0
    controls["vehicles_held"] += totals["vehicle_excess"] == 0
    if controls["iteration"] % _ADAPT_EVERY == 0:
        controls["site_penalty"] = _adapted(search, controls["site_penalty"], controls["sites_held"])
        controls["vehicle_penalty"] = _adapted(search, controls["vehicle_penalty"], controls["vehicles_held"])
        controls["sites_held"] = controls["vehicles_held"] = 0


@inner
def _adapted(search: Search, penalty: float, held: int) -> float:
    controls = search.controls[0]
    factor = _PENALTY_STEP if held < _FEASIBLE_SHARE * _ADAPT_EVERY else 1 / _PENALTY_STEP
    return min(max(penalty * factor, controls["least_penalty"]), controls["most_penalty"])
