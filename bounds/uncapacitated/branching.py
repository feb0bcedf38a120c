"""Branch and bound on sites, with the Lagrangian bound and fixing by reduced cost at every node."""

import math
from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from bounds.site_rules import FREE, OPEN
from bounds.site_tree import PROOFS_APART, Frontier, Node, Relaxed, rounded_sites, split
from bounds.uncapacitated import lagrangian
from bounds.uncapacitated.links import CALL, Links, offer_sites
from bounds.uncapacitated.lists import new_lists
from bounds.uncapacitated.relaxation import cost_of, restrict
from bounds.uncapacitated.volume import Ascent, Pace, climb, new_ascent
from lrmodels.methods.run import Run
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation
from lrmodels.problems.values import Floats, Ints

_QUICK = Pace(first_step=0.3, last_step=0.02, patience=5, weight=0.2)


class Tree:
    """It works in slices, so that a search can take turns with it."""

    def __init__(self, problem: UncapacitatedLocation, run: Run, links: Links) -> None:
        self._problem, self._run, self._links = problem, run, links
        self._lists = new_lists(problem.n_customers, len(links.of_customer.cost))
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
        frontier, visited = Frontier(self._problem), 1
        frontier.add(self._branch(root, root.bound))
        while frontier and not run.budget.exhausted:
            self._prove(frontier.least_bound)
            frontier.add((yield from self._visit(frontier.pop(), root.scale)))
            run.report(nodes=(visited := visited + 1))
        if not frontier:
            lagrangian.prove(run, self._links, self._goal)

    @property
    def _goal(self) -> float:
        """It never rises, so all that was pruned earlier has a bound of at least this."""
        return lagrangian.goal(self._problem, self._run, self._links)

    def _prove(self, least: float) -> None:
        if (self._run.record.lower_bound or 0.0) * (1 + PROOFS_APART) < least < self._goal:
            lagrangian.prove(self._run, self._links, least)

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
        """Offers the site sets that the relaxation suggests, and splits the node."""
        links, best = ascent.links, ascent.best
        self._offer(links, best.chosen)
        self._round(ascent)
        if bound >= self._goal:
            return []
        node, gains = Node(bound, links.rules, best.prices), links.opening - best.reduced
        relaxed = Relaxed(ascent.bound, best.reduced, best.chosen > 0, links.fewest, links.most)
        children = split(node, relaxed, ascent.openness, gains, self._goal)
        # An only child without a free site has just the chosen set, and that was offered.
        is_chosen_set = len(children) == 1 and ((children[0].rules == OPEN) == relaxed.chosen).all()
        return [] if is_chosen_set and FREE not in children[0].rules else children

    def _round(self, ascent: Ascent) -> None:
        """Opens the sites that the relaxation chose most often."""
        links = ascent.links
        sites = rounded_sites(links.rules, ascent.openness, links.fewest, links.most)
        self.hints.append(sites)
        self._offer(links, np.bincount(sites, minlength=len(links.rules)).astype(float))

    def _offer(self, links: Links, chosen: Floats) -> None:
        offer_sites(self._problem, self._run, self._links, np.flatnonzero(chosen), cost_of(links, chosen))
