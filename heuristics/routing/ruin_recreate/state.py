"""What one annealing run keeps beside its plan."""

from typing import NamedTuple

import numpy as np

from heuristics.randomness import Random, uniform
from heuristics.routing.network import Network, Nodes, Records
from heuristics.routing.plan import NO_ROUTE, Plan, move
from lrmodels.methods.kernels import as_int, inner
from lrmodels.problems.values import Floats, Ints

_CHEAP_MOVE = 15  # customers

CONTROLS = np.dtype(
    [
        ("removed", "f8"),  # the mean number of customers that a ruin removes
        ("site_penalty", "f8"),  # for a unit of load over a site's capacity
        ("vehicle_penalty", "f8"),
        ("least_penalty", "f8"),
        ("most_penalty", "f8"),
        ("iteration", "i8"),
        ("sites_held", "i8"),  # iterations since the last adaptation in which no site was over capacity
        ("vehicles_held", "i8"),
        ("absent", "i8"),  # how many customers wait to be put back
    ],
    align=True,
)


class Search(NamedTuple):
    controls: Records
    """One record."""
    random: Random
    absent: Ints
    """The customers that are on no route."""
    keys: Floats
    """Room for their sort keys."""
    ring: Ints
    """Room for the customers of one route."""
    roomy: Nodes
    """Room for the routes that could take a customer."""
    site_charge: Floats
    """Room for what serving one customer costs at each site, travel apart."""
    ruined_in: Ints
    """By route, the iteration in which it last lost a string."""
    sizes: Ints
    """The sizes to go back to if a change of sites is rejected."""


def new_search(network: Network, random: Random, removed: float, penalty: float) -> Search:
    """Both penalties start at `penalty`."""
    n = len(network.demand) - network.n_sites
    controls = np.zeros(1, CONTROLS)
    controls["removed"] = removed
    controls["site_penalty"] = controls["vehicle_penalty"] = penalty
    controls["least_penalty"] = penalty / 100
    controls["most_penalty"] = 1e6 * network.missing * n / max(1, network.total_demand)
    return Search(
        controls=controls,
        random=random,
        absent=np.zeros(n, np.int64),
        keys=np.zeros(n),
        ring=np.zeros(n, np.int64),
        roomy=np.zeros(n + 1, np.int32),
        site_charge=np.zeros(network.n_sites),
        ruined_in=np.full(n + 1, -1),
        sizes=np.zeros(network.n_sites, np.int64),
    )


@inner
def take_out(network: Network, plan: Plan, search: Search, node: int) -> None:
    """Takes a customer off its route, to wait for `recreate`."""
    move(network, plan, node, as_int(NO_ROUTE), node)
    controls = search.controls[0]
    search.absent[controls["absent"]] = node
    controls["absent"] += 1


@inner
def penalised_cost(plan: Plan, search: Search) -> float:
    """What the annealing minimises."""
    totals, controls = plan.totals[0], search.controls[0]
    for_sites = controls["site_penalty"] * totals["site_excess"]
    return totals["cost"] + for_sites + controls["vehicle_penalty"] * totals["vehicle_excess"]


@inner
def is_worth_moving(search: Search, customers: int) -> bool:
    """A move of many customers is tried less often, so that an iteration's mean cost stays flat."""
    return uniform(search.random) * customers <= _CHEAP_MOVE
