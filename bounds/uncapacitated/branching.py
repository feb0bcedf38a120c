"""Branch and bound on sites, with the Lagrangian bound and fixing by reduced cost at every node."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from bounds.uncapacitated import lagrangian
from bounds.uncapacitated.links import CALL, CLOSED, FREE, OPEN, Links, Rules, offer_sites
from bounds.uncapacitated.lists import new_lists
from bounds.uncapacitated.relaxation import cost_of, penalties, restrict
from bounds.uncapacitated.volume import Ascent, Pace, climb, new_ascent
from lrmodels.methods.run import Run
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation
from lrmodels.problems.values import Floats, Ints

_QUICK = Pace(first_step=0.3, last_step=0.02, patience=5, weight=0.2)
_TREE_BYTES = 2**28
_PROOFS_APART = 1e-5
"""A bound is reported once it has risen by this share, which keeps the trace short."""


class Node(NamedTuple):
    bound: float
    number: int
    """Breaks ties, newest first."""
    rules: Rules
    prices: Floats


class Tree:
    """Takes the node of least bound next, or goes depth first while the tree fills its share of memory."""

    def __init__(self, problem: UncapacitatedLocation, run: Run, links: Links) -> None:
        self._problem, self._run, self._links = problem, run, links
        self._lists = new_lists(problem.n_customers, len(links.of_customer.cost))
        self._most_nodes = _TREE_BYTES // (problem.n_sites + 8 * problem.n_customers + 500)
        self._numbers = itertools.count(step=-1)
        self.hints: deque[Ints] = deque(maxlen=1)
        """The sites that the latest relaxation favours, as a start for a search."""

    def search(self) -> Iterator[int]:
        """Yields the work of each slice. It ends with a proof, or with the budget."""
        run, root = self._run, None
        for root, work in lagrangian.root_ascents(self._problem, run, self._links):
            self._round(root)
            yield work
        if root is None or run.budget.exhausted:
            return
        waiting, dive, visited = sorted(self._branch(root, root.bound)), list[Node](), 1
        while (waiting or dive) and not run.budget.exhausted:
            node = dive.pop() if dive else heapq.heappop(waiting)
            self._prove(min(other.bound for other in (node, *waiting[:1], *dive)))
            for child in (yield from self._visit(node, root.scale)):
                if len(waiting) < self._most_nodes:
                    heapq.heappush(waiting, child)
                else:
                    dive.append(child)
            run.report(nodes=(visited := visited + 1))
        if not waiting and not dive:
            lagrangian.prove(self._problem, run, self._links, self._goal)

    @property
    def _goal(self) -> float:
        """It never rises, so all that was pruned earlier has a bound of at least this."""
        return lagrangian.goal(self._problem, self._run, self._links)

    def _prove(self, least: float) -> None:
        if (self._run.record.lower_bound or 0.0) * (1 + _PROOFS_APART) < least < self._goal:
            lagrangian.prove(self._problem, self._run, self._links, least)

    def _visit(self, node: Node, scale: Floats) -> Generator[int, None, list[Node]]:
        """Returns nodes that hold all the solutions of this one that could be better than the best."""
        if node.bound >= self._goal:
            return []
        fallback = np.empty(self._problem.n_customers)
        links = self._links._replace(rules=node.rules)
        yield 3 * CALL + restrict(links, self._lists, fallback)
        links = links._replace(of_customer=self._lists, fallback=fallback)  # no bound reads `of_site`
        ascent = new_ascent(links, np.minimum(node.prices, fallback), scale, _QUICK)
        gap = min(self._goal - node.bound, abs(node.bound) or math.inf)
        yield from climb(ascent, self._run.budget, gap, self._goal)
        if ascent.bound == -math.inf:
            return [node]
        return [] if ascent.bound >= self._goal else self._branch(ascent, max(node.bound, ascent.bound))

    def _branch(self, ascent: Ascent, bound: float) -> list[Node]:
        """Fixes what the reduced costs decide, and splits on the site that is most in doubt."""
        links, best = ascent.links, ascent.best
        self._offer(links, best.chosen)
        self._round(ascent)
        as_chosen = np.where(best.chosen, OPEN, CLOSED).astype(np.int8)
        otherwise = ascent.bound + penalties(links, best)
        rules = np.where((links.rules == FREE) & (otherwise >= self._goal), as_chosen, links.rules)
        if bound >= self._goal or FREE not in rules:  # then only the chosen set is left, and it was offered
            return []
        doubt = (np.minimum(ascent.openness, 1 - ascent.openness) + 1e-3) * (links.opening - best.reduced)
        site = np.argmax(np.where(rules == FREE, doubt, -np.inf))
        against = rules.copy()
        rules[site], against[site] = as_chosen[site], OPEN + CLOSED - as_chosen[site]
        children = [(max(bound, float(otherwise[site])), against), (bound, rules)]
        return [
            Node(least, next(self._numbers), fixed, best.prices)
            for least, fixed in children
            if np.count_nonzero(fixed == OPEN) <= links.most
            and np.count_nonzero(fixed != CLOSED) >= links.fewest
        ]

    def _round(self, ascent: Ascent) -> None:
        """Opens the sites that the relaxation chose most often."""
        links = ascent.links
        count = min(max(round(ascent.openness.sum()), links.fewest), links.most)
        allowed = np.flatnonzero(links.rules != CLOSED)
        favour = ascent.openness[allowed] + (links.rules[allowed] == OPEN)
        sites = allowed[np.argsort(-favour, kind="stable")[:count]]
        self.hints.append(sites)
        self._offer(links, np.bincount(sites, minlength=len(links.rules)).astype(float))

    def _offer(self, links: Links, chosen: Floats) -> None:
        offer_sites(self._problem, self._run, self._links, np.flatnonzero(chosen), cost_of(links, chosen))
