"""The Lagrangian relaxation of "each customer is served once", at a price u for each customer:

    reduced[site] = opening[site] − Σ max(0, u − cost)      over the site's customers
    L(u)          = Σ u + the least Σ reduced over the site sets that the rules allow

Every u up to the fallbacks gives a lower bound, and the best one gives the value of the strong LP.
"""

from typing import NamedTuple

from bounds.site_rules import CLOSED, FREE, OPEN
from bounds.uncapacitated.links import Links
from bounds.uncapacitated.lists import Lists, stretch
from lrmodels.methods.kernels import inner, kernel
from lrmodels.problems.values import Floats, Ints

_EPSILON = 2.0**-52


class Point(NamedTuple):
    """The relaxation at one set of prices."""

    prices: Floats
    reduced: Floats
    chosen: Floats
    """1 for a site that the relaxation opens, and otherwise 0."""


@inner
def evaluate(links: Links, free: Ints, point: Point) -> tuple[float, int]:
    """Fills in the point from its prices. Returns a bound, safe from rounding, and the work done."""
    prices, reduced, chosen = point
    for site in range(len(reduced)):
        reduced[site] = 0.0
    lists, value, work = links.of_customer, 0.0, 0
    for customer in range(len(prices)):
        price = prices[customer]
        value += price
        for link in stretch(lists, customer):
            if lists.cost[link] >= price:
                break
            reduced[lists.other_end[link]] -= price - lists.cost[link]
            work += 1

    magnitude, forced, worthwhile = value, 0, 0
    for site in range(len(reduced)):
        magnitude -= reduced[site]
        reduced[site] += links.opening[site]
        chosen[site] = links.rules[site] == OPEN
        forced += links.rules[site] == OPEN
        worthwhile += (links.rules[site] == FREE) & (reduced[site] < 0)
    count = min(max(worthwhile, links.fewest - forced), links.most - forced)
    _put_least_first(free, reduced, count)
    for site in free[:count]:
        chosen[site] = 1.0
    for site in range(len(reduced)):
        value += chosen[site] * reduced[site]
        magnitude += chosen[site] * links.opening[site]
    terms = len(prices) + len(reduced)
    return value - 2 * terms * _EPSILON * magnitude, 2 * work + 20 * terms


@inner
def shortfall(lists: Lists, point: Point, customer: int) -> float:
    """1 less the number of chosen sites that serve the customer: its part of a subgradient."""
    price, missing = point.prices[customer], 1.0
    for link in stretch(lists, customer):
        if lists.cost[link] >= price:
            break
        missing -= point.chosen[lists.other_end[link]]
    return missing


@kernel
def restrict(links: Links, lists: Lists, fallback: Floats) -> int:
    """Copies the links without closed sites, and with each customer's nearest open site as its fallback."""
    kept = work = 0
    for customer in range(len(fallback)):
        fallback[customer] = links.fallback[customer]
        for link in stretch(links.of_customer, customer):
            site, cost = links.of_customer.other_end[link], links.of_customer.cost[link]
            work += 1
            if links.rules[site] == OPEN:
                fallback[customer] = cost
                break
            lists.other_end[kept], lists.cost[kept] = site, cost
            kept += links.rules[site] != CLOSED
        lists.start[customer + 1] = kept
    return work


@kernel
def cost_of(links: Links, chosen: Floats) -> float:
    """Of the site set that has a 1 in `chosen`."""
    total = 0.0
    for site in range(len(chosen)):
        total += chosen[site] * links.opening[site]
    for customer in range(len(links.fallback)):
        cost = links.fallback[customer]
        for link in stretch(links.of_customer, customer):
            if chosen[links.of_customer.other_end[link]]:
                cost = links.of_customer.cost[link]
                break
        total += cost
    return total


@inner
def _put_least_first(sites: Ints, key: Floats, count: int) -> None:
    """Hoare's selection: afterwards the first `count` sites have the least keys."""
    left, right = 0, len(sites) - 1
    while left < count <= right:
        pivot, i, j = key[sites[count]], left, right
        while i <= j:
            while key[sites[i]] < pivot:
                i += 1
            while key[sites[j]] > pivot:
                j -= 1
            if i <= j:
                sites[i], sites[j] = sites[j], sites[i]
                i, j = i + 1, j - 1
        if j < count:
            left = i
        if count < i:
            right = j
