"""The Lagrangian relaxation of the demand rows, at a price u for a unit of each customer's demand:

    reduced[site] = opening[site] − the most Σ (u − cost) × quantity that the site's capacity allows
    L(u)          = Σ u × demand + the least Σ reduced over the site sets that the rules allow

Incompatibilities are dropped. Only each customer's cheapest links are listed, and its price never exceeds the
cost of the first link left out. No link left out could then be used, so L(u) bounds the whole problem.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.site_rules import CLOSED, FREE, OPEN, Rules, initial_rules
from lrmodels.methods.budget import Budget
from lrmodels.methods.kernels import inner, kernel
from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.memory import require_memory
from lrmodels.problems.values import Flags, Floats, Ints

_LEAST_LISTED, _LISTED_SHARE = 100, 0.1  # of the sites, for each customer
_BLOCK = 256
_EPSILON = 2.0**-52


class Links(NamedTuple):
    """The listed links of the customers that have a demand, by site."""

    start: Ints
    customer: NDArray[np.int32]
    cost: Floats
    demand: Floats
    capacity: Floats
    opening: Floats
    highest_price: Floats
    nearest: Ints
    """For each customer its listed sites, cheapest first. The last may be missing links, or have to close."""


class Point(NamedTuple):
    """The relaxation at one set of prices."""

    value: float
    prices: Floats
    reduced: Floats
    rent: Floats
    """What one more unit of a site's capacity would gain."""
    chosen: Flags
    unmet: Floats
    """The subgradient: each demand less what the chosen sites send."""


def list_links(problem: CapacitatedLocation, budget: Budget) -> Links | None:
    """None if the time runs out first."""
    n, m = problem.n_customers, problem.n_sites
    listed = min(m, max(_LEAST_LISTED, int(_LISTED_SHARE * m)))
    require_memory(60 * n * listed + n * n, f"the lists of {n * listed:,} links, and the conflicts")
    nearest, costs, highest = np.empty((n, listed), np.int64), np.empty((n, listed)), np.full(n, math.inf)
    for rows in (slice(first, first + _BLOCK) for first in range(0, n, _BLOCK)):
        if rows.start and budget.seconds_left == 0:
            return None
        block = np.where(initial_rules(problem) == CLOSED, math.inf, problem.unit_cost[rows])
        cheap = np.sort(np.argpartition(block, min(listed, m - 1), axis=1)[:, : listed + 1], axis=1)
        order = np.take_along_axis(
            cheap, np.argsort(np.take_along_axis(block, cheap, 1), 1, kind="stable"), 1
        )
        ranked = np.take_along_axis(block, order, 1)
        nearest[rows], costs[rows] = order[:, :listed], ranked[:, :listed]
        highest[rows] = ranked[:, -1] if listed < m else math.inf
    customers, ranks = np.nonzero(np.isfinite(costs) & (problem.demand > 0)[:, None])
    sites = nearest[customers, ranks]
    by_site = np.argsort(sites.astype(np.min_scalar_type(m)), kind="stable")  # a narrow type sorts by radix
    return Links(
        start=np.searchsorted(sites[by_site], np.arange(m + 1)),
        customer=customers[by_site].astype(np.int32),
        cost=costs[customers, ranks][by_site],
        demand=problem.demand.copy(),
        capacity=np.minimum(problem.capacity, problem.demand.sum()),
        opening=problem.opening_cost.copy(),
        highest_price=highest,
        nearest=nearest,
    )


def evaluate(problem: CapacitatedLocation, links: Links, rules: Rules, prices: Floats, fewest: int) -> Point:
    """Its value is a bound under these rules with at least so many sites, and is safe from rounding."""
    reduced, rent, unmet = np.empty(len(rules)), np.zeros(len(rules)), links.demand.copy()
    room = np.empty((2, len(prices)))
    _fill_sites(links, rules, prices, reduced, rent, room)
    chosen, free = rules == OPEN, np.flatnonzero(rules == FREE)
    forced, most = np.count_nonzero(chosen), problem.open_range[1]
    count = min(max(np.count_nonzero(reduced[free] < 0), fewest - forced), most - forced)
    chosen[free[np.argsort(reduced[free], kind="stable")[: max(count, 0)]]] = True
    _subtract_flows(links, chosen, prices, rent, unmet)
    income = float((prices * links.demand).sum())
    magnitude = income + 2 * links.opening.sum() - reduced.sum()
    value = income + reduced[chosen].sum() - 4 * (len(prices) + len(rules)) * _EPSILON * magnitude
    return Point(float(value), prices, reduced, rent, chosen, unmet)


@kernel
def _fill_sites(
    links: Links, rules: Rules, prices: Floats, reduced: Floats, rent: Floats, room: Floats
) -> None:
    """Each site's knapsack, in its dual form: any rent bounds the gain, and the best one gives it."""
    margins, demands = room[0], room[1]
    for site in range(len(rules)):
        count = 0
        for link in range(links.start[site], links.start[site + 1] if rules[site] != CLOSED else 0):
            customer = links.customer[link]
            margins[count], demands[count] = prices[customer] - links.cost[link], links.demand[customer]
            count += margins[count] > 0
        rent[site] = _critical_margin(margins, demands, count, links.capacity[site])
        gain = rent[site] * links.capacity[site]
        for i in range(count):
            gain += max(0.0, margins[i] - rent[site]) * demands[i]
        reduced[site] = links.opening[site] - gain


@kernel
def _subtract_flows(links: Links, chosen: Flags, prices: Floats, rent: Floats, unmet: Floats) -> None:
    for site in range(len(chosen)):
        if not chosen[site]:
            continue
        left, tied = links.capacity[site], 0.0
        for link in range(links.start[site], links.start[site + 1]):
            customer = links.customer[link]
            if prices[customer] - links.cost[link] > rent[site]:
                unmet[customer] -= links.demand[customer]
                left -= links.demand[customer]
            elif prices[customer] - links.cost[link] == rent[site]:
                tied += links.demand[customer]
        for link in range(links.start[site], links.start[site + 1] if rent[site] > 0 else 0):
            customer = links.customer[link]
            if prices[customer] - links.cost[link] == rent[site]:
                unmet[customer] -= links.demand[customer] * left / tied


@inner
def _critical_margin(margins: Floats, demands: Floats, count: int, capacity: float) -> float:
    """The margin of the customer with whom the capacity runs out, best first; 0 if all fit. By selection."""
    low, high, critical = 0, count, 0.0
    while low < high:
        pivot, better, equal, i = margins[(low + high) // 2], 0.0, 0.0, low
        above, below = low, high  # margins[low:above] > pivot > margins[below:high]
        while i < below:
            margin, demand, place = margins[i], demands[i], i
            if margin > pivot:
                better, place, above = better + demand, above, above + 1
            elif margin < pivot:
                place = below = below - 1
            else:
                equal += demand
            margins[i], demands[i] = margins[place], demands[place]
            margins[place], demands[place] = margin, demand
            i += margin >= pivot
        if better > capacity:
            high, critical = above, pivot
        elif better + equal >= capacity:
            return pivot
        else:
            low, capacity = below, capacity - better - equal
    return critical
