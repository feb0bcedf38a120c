"""Branch and bound on sites with the Lagrangian bound, for problems without incompatibilities."""

import math

import numpy as np

from bounds.capacitated.lagrangian import Ascent, climb
from bounds.capacitated.relaxation import Links
from bounds.site_rules import CLOSED, FREE, OPEN, Rules, initial_rules
from bounds.site_tree import PROOFS_APART, Frontier, Node, Relaxed, proving_bound, rounded_sites, split
from lrmodels.methods.run import Run
from lrmodels.problems.capacitated.problem import FLOW_TOLERANCE, CapacitatedLocation
from lrmodels.problems.values import Flags, Floats
from lrmodels.solvers.transportation import Transportation

_FIRST_STEP, _LAST_STEP = 0.3, 0.03  # as shares of a node's gap
_TURN, _TURN_SHARE = 10_000, 0.4  # the most sets of prices in a turn, and its largest share of what is left


class Tree:
    """It works in turns, and goes on where it stopped."""

    def __init__(self, problem: CapacitatedLocation, run: Run, links: Links, prices: Floats) -> None:
        self._problem, self._run, self._links = problem, run, links
        self._frontier, self._visited = Frontier(problem), 0
        self._frontier.add([Node(run.record.lower_bound or 0.0, initial_rules(problem), prices)])
        self._settled: set[bytes] = set()
        self._undecided = math.inf
        """The least bound of a leaf that the LP solver failed on."""

    def take_turn(self) -> None:
        """Only the end of the run breaks off a visit. Without a solution there is nothing to prune by."""
        run, stage = self._run, self._run.budget.share(_TURN_SHARE)
        end = run.budget.spent + min(_TURN, stage.iterations)
        while self._frontier and run.best and run.budget.spent < end and stage.seconds_left:
            self._frontier.add(self._visit(self._frontier.pop()))
            self._visited += 1
            least = min(self._frontier.least_bound, self._undecided, self._goal)
            if least == self._goal or least > (run.record.lower_bound or 0.0) * (1 + PROOFS_APART):
                run.record.prove_rigorous(least)
        run.report(nodes=self._visited)

    @property
    def _goal(self) -> float:
        """It never rises, so all that was pruned earlier has a bound of at least this."""
        return proving_bound(self._problem, self._run.record.cost or 0.0)

    def _visit(self, node: Node) -> list[Node]:
        """Returns nodes that hold all the solutions of this one that could be better than the best."""
        if FREE not in node.rules:
            if not self._settle(node):
                self._undecided = min(self._undecided, node.bound)
            return []
        fewest, most = self._fewest(node.rules), self._problem.open_range[1]
        if not (ascent := self._ascend(node, fewest)):
            return []
        best = ascent.best
        node = Node(max(node.bound, best.value), node.rules, best.prices)
        rounded = np.full_like(node.rules, CLOSED)
        rounded[rounded_sites(node.rules, ascent.openness, fewest, most)] = OPEN
        self._settle(node._replace(rules=rounded))
        relaxed = Relaxed(best.value, best.reduced, best.chosen, fewest, most)
        return split(node, relaxed, ascent.openness, self._links.opening - best.reduced, self._goal)

    def _fewest(self, rules: Rules) -> int:
        """No fewer sites can cover the demand under these rules. More than all, if none can."""
        capacity, demand = self._links.capacity, self._links.demand.sum() * (1 - 3 * FLOW_TOLERANCE)
        largest = np.sort(capacity[rules == FREE])[::-1]
        totals = np.cumsum([capacity[rules == OPEN].sum(), *largest])
        needed = int(np.count_nonzero(rules == OPEN) + np.searchsorted(totals, demand))
        return max(needed, self._problem.min_open or 0) if totals[-1] >= demand else len(rules) + 1

    def _ascend(self, node: Node, fewest: int) -> Ascent | None:
        """None if the node has nothing better than the best solution."""
        problem, goal = self._problem, self._goal
        if node.bound >= goal or fewest > problem.open_range[1]:
            return None
        gap = (goal - node.bound) / (float(node.prices @ self._links.demand) or goal)
        steps = _FIRST_STEP * gap, _LAST_STEP * gap
        ascent = climb(problem, self._links, node.rules, node.prices, self._run.budget, *steps, fewest, goal)
        return ascent if ascent.best.value < goal else None

    def _settle(self, leaf: Node) -> bool:
        """Whether the one site set of this node is now known not to beat the best solution."""
        is_open = leaf.rules == OPEN
        name = np.packbits(is_open).tobytes()
        if name in self._settled or not self._ascend(leaf, self._fewest(leaf.rules)) or self._offer(is_open):
            self._settled.add(name)
        return name in self._settled

    def _offer(self, is_open: Flags) -> bool:
        """The cheapest flows from these sites, over all links. False if the solver gives none."""
        problem = self._problem
        links = np.argwhere(np.isfinite(problem.unit_cost) & is_open & (problem.demand > 0)[:, None])
        quantity = Transportation(problem, links, problem.demand).solve(self._run.budget)
        if quantity is None:
            return False
        flows = zip(*links[quantity > 0].T.tolist(), quantity[quantity > 0].tolist(), strict=True)
        solution = problem.solution_from(flows, np.flatnonzero(is_open).tolist())
        return self._run.record.offer(solution, tentative=True) is not None
