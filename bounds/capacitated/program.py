"""The strong MIP on a chosen set of links: a part of the problem for a search, or all of it for a proof."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from lrmodels.methods.budget import Budget
from lrmodels.problems.capacitated.conflicts import covering_cliques
from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.values import Flags, Floats, Ints
from lrmodels.solvers.arrays import Answer, Program
from lrmodels.solvers.transportation import quantity_unit


class Part(NamedTuple):
    """Some sites, which are to meet some of the demand over some links."""

    sites: Ints
    """Rising."""
    links: Ints
    """Rows (customer, site)."""
    demand: Floats
    """For every customer; 0 for those outside the part."""
    fewest: int
    most: int
    """Limits on how many of the sites are open."""


class Choice(NamedTuple):
    """What is decided of a part. The flows on the usable links follow from a transportation problem."""

    opened: Ints
    usable: Flags


class PartProgram:
    """Columns: each link's share of its customer's demand, each site, each contested link, each shortfall."""

    def __init__(
        self,
        problem: CapacitatedLocation,
        conflicts: Flags,
        part: Part,
        shortfall_cost: float | None,
        **options: Any,
    ) -> None:
        self._part, (customers, sites) = part, part.links.T
        self._needy, self._site = np.flatnonzero(part.demand), np.searchsorted(part.sites, sites)
        self._row = np.searchsorted(self._needy, customers)
        cliques = _cliques_by_site(conflicts, part.links, self._needy)
        members = np.array([link for clique in cliques for link in clique], dtype=np.int64)
        self._contested = np.unique(members)
        sizes = len(part.links), len(part.sites), len(self._contested), len(self._needy)
        share, is_open, supplies, short = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        self._is_open, self._supplies = is_open, supplies

        demand, capacity = part.demand[customers], np.minimum(problem.capacity[part.sites], part.demand.sum())
        shortfalls = (shortfall_cost or 0.0) * part.demand[self._needy]
        costs = (
            demand * problem.unit_cost[customers, sites],
            problem.opening_cost[part.sites],
            0.0 * supplies,
            shortfalls,
        )
        upper = np.ones(sum(sizes))
        upper[short] = shortfall_cost is not None
        program = self._program = Program(
            np.concatenate(costs), upper, np.append(is_open, supplies), **options
        )
        program.limit(is_open[np.isin(part.sites, problem.must_open)], 1, 1)

        def rows(count: int) -> tuple[Ints, Floats]:
            return np.arange(count), np.zeros(count)

        each, zeros = rows(len(short))
        program.add_rows(1, zeros + 1, (self._row, share, 1), (each, short, 1))
        each, zeros, unit = *rows(len(is_open)), quantity_unit(problem)
        program.add_rows(
            -math.inf, zeros, (self._site, share, demand / unit), (each, is_open, -capacity / unit)
        )
        program.add_rows(part.fewest, np.array([float(part.most)]), (0 * each, is_open, 1))
        # A link needs its site, or, if it is contested, the right to be the one of its cliques that is used.
        needed = is_open[self._site]
        needed[self._contested] = supplies
        each, zeros = rows(len(share))
        program.add_rows(
            -math.inf, zeros, (each, share, 1), (each, needed, -np.minimum(1, capacity[self._site] / demand))
        )
        each, zeros = rows(len(cliques))
        homes = is_open[self._site[[clique[0] for clique in cliques]]]
        in_clique = np.repeat(each, [len(clique) for clique in cliques]), needed[members], 1
        program.add_rows(-math.inf, zeros, in_clique, (each, homes, -1))

    def solve(self, budget: Budget, start: tuple[Ints, Floats] | None) -> tuple[Choice | None, Answer]:
        """`start` is the open sites, and the quantity on each link."""
        part, values = self._part, None
        if start is not None:
            shares = start[1] / part.demand[part.links[:, 0]]
            short = np.maximum(0, 1 - np.bincount(self._row, shares, len(self._needy)))
            values = np.concatenate(
                [shares, np.isin(part.sites, start[0]), shares[self._contested] > 0, short]
            )
        answer = self._program.solve(budget, values)
        if answer.values is None:
            return None, answer
        is_open = answer.values[self._is_open] > 0.5
        usable = is_open[self._site]
        usable[self._contested] &= answer.values[self._supplies] > 0.5
        return Choice(part.sites[is_open], usable), answer


def _cliques_by_site(conflicts: Flags, links: Ints, customers: Ints) -> list[list[int]]:
    """Groups of links to one site, of which only one can be used. They hold every such pair."""
    links_of: dict[int, dict[int, int]] = defaultdict(dict)
    for link, (customer, site) in enumerate(links.tolist()):
        links_of[customer][site] = link
    pairs = customers[np.argwhere(np.triu(conflicts[np.ix_(customers, customers)]))].tolist()
    shared = (
        (links_of[a][site], links_of[b][site])
        for a, b in pairs
        for site in sorted(links_of[a].keys() & links_of[b])
    )
    return list(covering_cliques(shared))
