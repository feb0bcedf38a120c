"""The variables, as one long vector. Few of them are ever in the LP.

Customer i belongs to site j if one of `leave`, `back`, `alone` and `middle` is 1 for the pair. Their sum is
the assignment z_ij of Labbé, Rodríguez-Martín and Salazar-González (2004).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrmodels.problems.features import Feature
from lrmodels.problems.routing.limits import may_idle, most_routes
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.values import Flags, Floats, Ints

LEAVE, BACK, ALONE, MIDDLE = range(4)
"""A customer's role: first or last of several on a route, the only one, or between two customers.
Where costs are symmetric, `LEAVE` stands for both ends."""

HALF_LEGS = np.array([0.5, 0.5, 1.0, 0.0])
"""By role: half the number of legs between the customer and its site."""

Limits = NDArray[np.int32]
"""Two rows: the lower and the upper bound of each variable."""


class Variables(NamedTuple):
    """The place of each variable in the vector. The edges come first, and the roles next."""

    edge: Ints
    """[from, to]. Where costs are symmetric, only those with from < to exist."""
    role: Ints
    """[role, customer, site]"""
    routes: Ints
    """How many routes a site has."""
    opened: Ints
    size: Ints
    """The menus of all sites, one after the other."""
    size_site: Ints
    size_index: Ints
    """Within its menu."""
    may_idle: Flags
    directed: bool
    cost: Floats
    limits: Limits
    """A variable that does not exist has the upper bound 0."""


def variables_of(problem: LocationRouting) -> Variables:
    n, m = problem.n_customers, problem.n_sites
    size_site = np.repeat(np.arange(m), [len(menu) for menu in problem.sizes])
    size_index = np.concatenate([np.arange(len(menu)) for menu in problem.sizes])
    ends = np.cumsum([n * n, 4 * n * m, m, m, len(size_site)])
    edge, role, routes, opened, size = np.split(np.arange(ends[-1]), ends[:-1])
    role, directed = role.reshape(4, n, m), Feature.ASYMMETRIC in problem.features

    between = np.where(
        np.eye(n, dtype=bool) if directed else np.tri(n, dtype=bool), np.inf, problem.travel[m:, m:]
    )
    out, back = problem.travel[:m, m:].T, problem.travel[m:, :m]
    roles = np.stack([out, back if directed else np.full((n, m), np.inf), out + back, np.zeros((n, m))])
    if problem.assignment_cost is not None:
        roles += problem.assignment_cost
    opening = [size.cost for menu in problem.sizes for size in menu]
    cost = np.concatenate(
        [between.ravel(), roles.ravel(), np.full(m, problem.route_cost), np.zeros(m), opening]
    )

    limits = np.zeros((2, len(cost)), np.int32)
    limits[1] = np.isfinite(cost)
    cost[limits[1] == 0] = 0
    limits[1, routes] = most_routes(problem)
    limits[0, opened[list(problem.must_open)]] = 1
    limits[1, opened[list(problem.must_close)]] = 0
    idle = np.array([may_idle(problem, site) for site in range(m)])
    return Variables(
        edge.reshape(n, n), role, routes, opened, size, size_site, size_index, idle, directed, cost, limits
    )
