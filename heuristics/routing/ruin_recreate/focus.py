"""Chooses where a move is made. On a large map moves stay together for a while, which halves their time."""

from heuristics.randomness import below
from heuristics.routing.network import Network
from heuristics.routing.plan import Plan
from heuristics.routing.ruin_recreate.state import LARGE_MAP, Search
from lrmodels.methods.kernels import as_int, inner

_SHORTEST_STAY, _LONGEST_STAY = 250, 1500  # iterations


@inner
def next_centre(network: Network, plan: Plan, search: Search) -> int:
    """A random centre or, where they are many, a customer near the focus.

    The focus waits until the overloads that it made are gone, because no move elsewhere could mend them.
    """
    controls, totals = search.controls[0], plan.totals[0]
    centre = search.centres[below(search.random, controls["centres"])]
    if controls["centres"] < LARGE_MAP:
        return centre
    excess = totals["site_excess"] + totals["vehicle_excess"]
    stay = _SHORTEST_STAY if excess <= controls["focus_excess"] else _LONGEST_STAY
    if controls["focus_since"] == 0 or controls["iteration"] >= controls["focus_since"] + stay:
        controls["focus"], controls["focus_since"] = centre, controls["iteration"]
        controls["focus_excess"] = excess
    return as_int(network.neighbours[controls["focus"], below(search.random, network.neighbours.shape[1])])
