"""What one annealing run keeps beside its plan."""

from typing import NamedTuple

import numpy as np

from heuristics.randomness import Random, uniform
from heuristics.routing.network import Network, Nodes, Records
from heuristics.routing.plan import NO_ROUTE, Plan, move
from lrmodels.methods.kernels import as_int, inner
from lrmodels.problems.values import Floats, Ints

LONG_ROUTE = 25
"""A route of this many customers is too long to be searched place by place."""
LARGE_MAP = 800
"""From about this many customers on, the table of travel costs is too large for the processor's cache."""

_CHEAP_MOVE = 15  # customers

CONTROLS = np.dtype(
    [
        ("removed", "f8"),  # the mean number of customers that a ruin removes
        ("sites_fixed", "?"),
        ("site_penalty", "f8"),  # for a unit of load over a site's capacity
        ("vehicle_penalty", "f8"),
        ("least_penalty", "f8"),
        ("most_penalty", "f8"),
        ("iteration", "i8"),
        ("sites_held", "i8"),  # iterations since the last adaptation in which no site was over capacity
        ("vehicles_held", "i8"),
        ("leeway", "i8"),  # see the function
        ("nearby", "i8"),  # how many routes `recreate` looks at
        ("centres", "i8"),  # how many there are
        ("focus", "i8"),  # where they are many, the customer near which moves are made for now
        ("focus_since", "i8"),  # an iteration
        ("focus_excess", "i8"),  # the overloads at that time
        ("absent", "i8"),  # how many customers wait to be put back
    ],
    align=True,
)


class Search(NamedTuple):
    controls: Records
    """One record."""
    random: Random
    absent: Ints
    """The customers that are on no route. As for each list here, `controls` says how many there are."""
    keys: Floats
    """Room for their sort keys."""
    ring: Ints
    """Room for the customers of one route."""
    roomy: Nodes
    """Room for the nearby routes that could take a customer."""
    nearby: Nodes
    """The routes that `recreate` looks at."""
    listed_in: Ints
    """By route, the iteration in which it was last among them."""
    centres: Ints
    """The customers around which moves are made."""
    ruined_in: Ints
    """By route, the iteration in which it last lost a string."""
    sizes: Ints
    """The sizes to go back to if a change of sites is rejected."""


def new_search(network: Network, random: Random, removed: float, penalty: float) -> Search:
    """Both penalties start at `penalty`."""
    n = len(network.demand) - network.n_sites
    controls = np.zeros(1, CONTROLS)
    controls["removed"], controls["centres"] = removed, n
    controls["site_penalty"] = controls["vehicle_penalty"] = penalty
    controls["least_penalty"] = penalty / 100
    controls["most_penalty"] = 1e6 * network.missing * n / max(1, network.total_demand)
    controls["leeway"] = leeway(network, strict=n >= LARGE_MAP)  # there, some vehicle would always be over
    return Search(
        controls=controls,
        random=random,
        absent=np.zeros(n, np.int64),
        keys=np.zeros(n),
        ring=np.zeros(n, np.int64),
        roomy=np.zeros(n + 1, np.int32),
        nearby=np.zeros(n + 1, np.int32),
        listed_in=np.full(n + 1, -1),
        centres=network.n_sites + np.arange(n),
        ruined_in=np.full(n + 1, -1),
        sizes=np.zeros(network.n_sites, np.int64),
    )


def leeway(network: Network, *, strict: bool) -> int:
    """How far an insertion may overload a vehicle. A little lets the search find tight packings.

    Where routes are limited there may be no choice, however `strict` the caller is.
    """
    n = len(network.demand) - network.n_sites
    if network.most_routes < n:
        return network.total_demand
    return 0 if strict else network.total_demand // n


def penalties_of(search: Search) -> tuple[float, float]:
    """For sites and for vehicles."""
    return search.controls[0]["site_penalty"], search.controls[0]["vehicle_penalty"]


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
