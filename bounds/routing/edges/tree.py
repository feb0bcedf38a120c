"""The tree of the branch and cut, and the rounds of pricing and cutting at each of its nodes."""

import heapq
import itertools
import math
import zlib
from typing import NamedTuple

import numpy as np

from bounds.routing.edges.branching import Brancher, Choice, narrowed, propagate
from bounds.routing.edges.capacities import Capacities
from bounds.routing.edges.formulation import formulate
from bounds.routing.edges.point import ZERO, Point, point_of
from bounds.routing.edges.relaxation import Certificate, Relaxation
from bounds.routing.edges.separation import separate
from bounds.routing.edges.solutions import solution_of
from bounds.routing.edges.variables import MIDDLE, Limits, variables_of
from bounds.routing.options import CLOSED_OPTION, Hints
from bounds.routing.proof import Proof
from lrmodels.methods.run import Run
from lrmodels.problems.memory import usable_bytes
from lrmodels.problems.routing.problem import LocationRouting

_ROOT_STALL, _NODE_STALL = (5, 0.005), (1, 0.05)
"""Cutting ends when so many rounds together close less than this share of the gap."""
_PLUNGE = 0.5
"""The search stays with a child whose bound is in this lower share of the gap."""


class Node(NamedTuple):
    bound: float
    number: int
    """Falls, so that of equal nodes the newest comes first."""
    limits: bytes
    """The parent's, compressed."""
    choice: Choice | None
    up: bool


class Tree:
    def __init__(
        self, problem: LocationRouting, capacities: Capacities, proof: Proof, run: Run, hints: Hints
    ) -> None:
        self.problem, self.capacities, self.run = problem, capacities, run
        self.proof, self.hints = proof, hints
        self.variables = variables_of(problem)
        propagate(self.variables, self.variables.limits)
        self.relaxation = Relaxation(self.variables, formulate(problem, self.variables, self.capacities))
        self.brancher = Brancher(self.relaxation, run.budget)
        self.waiting: list[Node] = []
        self.numbers = itertools.count(0, -1)
        self.unsettled = math.inf
        """The least bound of the nodes that had to be given up."""
        self.nodes = self.rounds = self.stored = 0

    def explore(self) -> None:
        lowest = math.fsum(min(0, *(size.cost for size in menu)) for menu in self.problem.sizes)
        node: Node | None = Node(lowest, 0, zlib.compress(self.variables.limits.data, 1), None, False)
        room = usable_bytes() // 2
        while node and not self.run.budget.exhausted:
            children = self._expand(node) if node.bound < self.proof.cutoff else []
            self.stored += sum(len(child.limits) // 2 + 200 for child in children)
            node = self._next(children)
            self._prove(node.bound if node else math.inf)
            if self.stored > room:
                self.run.note("branch-and-cut stopped early, as its tree would not fit in memory")
                break
        self.run.report(nodes=self.nodes, pivots=self.relaxation.lp.pivots)

    def _prove(self, current: float) -> None:
        """`current` is the bound of the node in hand."""
        self.proof.reach(min(current, self.waiting[0].bound if self.waiting else math.inf, self.unsettled))

    def _next(self, children: list[Node]) -> Node | None:
        """The first child while it is promising, and otherwise the node of the least bound."""
        for child in children[1:]:
            heapq.heappush(self.waiting, child)
        if children:
            node = children[0]
            least = self.waiting[0].bound if self.waiting else node.bound
            if node.bound > least and node.bound - least > _PLUNGE * (self.proof.cutoff - least):
                node = heapq.heappushpop(self.waiting, node)
        elif self.waiting:
            node = heapq.heappop(self.waiting)
        else:
            return None
        self.stored -= len(node.limits) // 2 + 200
        return node

    def _expand(self, node: Node) -> list[Node]:
        """The nodes that take this one's place."""
        self.nodes += 1
        limits: Limits = np.frombuffer(zlib.decompress(node.limits), np.int32).reshape(2, -1).copy()
        if node.choice:
            limits = narrowed(self.variables, limits, node.choice, node.up)
        if (limits[0] > limits[1]).any():
            return []
        self.relaxation.restrict(limits)
        bound, point = self._tighten(node)
        if node.choice:
            self.brancher.learn(node.choice, node.up, min(bound, self.proof.cutoff) - node.bound)
        if bound >= self.proof.cutoff:
            return []
        if point is None:
            self.unsettled = min(self.unsettled, bound)
            return []
        self._hint(bound)
        objective = self.relaxation.lp.objective
        choice = self.brancher.choose(point, objective, self._gap(objective)) or self._unfixed()
        if choice is None:
            self._offer()
            return []  # nothing but the point is left
        packed = zlib.compress(limits.data, 1)
        return [Node(bound, next(self.numbers), packed, choice, up) for up in (True, False)]

    def _tighten(self, node: Node) -> tuple[float, Point | None]:
        """Prices and cuts while that pays. Gives the bound, and the last point if the node is to be split."""
        relaxation, budget, bound = self.relaxation, self.run.budget, node.bound
        patience, share = _NODE_STALL if node.choice else _ROOT_STALL
        objectives: list[float] = []
        while not budget.exhausted:
            budget.spend()
            self.rounds += 1
            ending = relaxation.lp.solve(budget, steepest=node.choice is None)
            if ending == "infeasible":
                refutation = relaxation.refute()
                if refutation and refutation.bound > 0:
                    return math.inf, None
                if refutation and relaxation.price(refutation.wanted):
                    continue
            if ending in ("infeasible", "failed"):
                break
            certificate = relaxation.read()
            bound = max(bound, certificate.bound)
            self._prove(bound)
            whole = np.abs(relaxation.values - np.round(relaxation.values)).max() <= 10 * ZERO
            if ending == "optimal" and whole:
                self._offer()
            if ending != "optimal" or bound >= self.proof.cutoff:
                break

            objectives.append(objective := relaxation.lp.objective)
            little = 0 if whole else share * self._gap(objective)
            stalled = len(objectives) > patience and abs(objective - objectives[-1 - patience]) < little
            only_pricing_left = objective >= self.proof.cutoff
            point, cuts = point_of(self.variables, relaxation.columns, relaxation.values), None
            if not stalled and not only_pricing_left:
                cuts = separate(self.variables, self.capacities, point, self.rounds)
            changed = self._fix(certificate) or cuts is not None
            if changed or only_pricing_left or objective - certificate.bound > little:
                changed |= relaxation.price(certificate.wanted)
            if not changed:
                return bound, point
            relaxation.shed()
            if cuts is not None:
                relaxation.add_cuts(cuts)
        return bound, None

    def _gap(self, objective: float) -> float:
        """What is left to close. Without a solution, or with a poor one, it is a guess."""
        return max(min(self.proof.cutoff - objective, 0.02 * abs(objective)), 1e-9 * abs(objective)) or 1.0

    def _fix(self, certificate: Certificate) -> bool:
        """Fixes each variable that would lift the bound to the cutoff. True if that moves the LP's point."""
        relaxation, (bound, reduced, _) = self.relaxation, certificate
        lower, upper = relaxation.limits
        room = (self.proof.cutoff - bound) * (1 + 1e-9)
        np.copyto(upper, lower, where=reduced > room)
        np.copyto(lower, upper, where=reduced < -room)
        propagate(self.variables, relaxation.limits)
        np.minimum(lower, upper, out=lower)
        relaxation.restrict(relaxation.limits)
        values, columns = relaxation.values, relaxation.columns
        return bool(((values > upper[columns] + 1e-4) | (values < lower[columns] - 1e-4)).any())

    def _offer(self) -> None:
        """The LP's point, which is whole, if it is a solution."""
        used = self.relaxation.columns[self.relaxation.values > 0.5]
        self.proof.offer(solution_of(self.variables, used))

    def _hint(self, bound: float) -> None:
        """Tells a search which sites and sizes the LP favours."""
        v, relaxation = self.variables, self.relaxation
        shares = np.zeros((len(v.opened), v.size_index.max() + 2))
        shares[v.size_site, v.size_index + 1] = relaxation.values[relaxation.place[v.size]]
        shares[:, CLOSED_OPTION] = 1 - shares.sum(axis=1)
        self.hints.add(bound, shares)

    def _unfixed(self) -> Choice | None:
        """A way to split a node whose point is whole, but no solution or not proved to be the best."""
        relaxation, v, middle = self.relaxation, self.variables, self.variables.role[MIDDLE]
        columns, values = relaxation.columns, np.round(relaxation.values)
        free = (values > relaxation.limits[0, columns]) & ~np.isin(columns, middle)
        free |= np.isin(columns, v.opened[v.may_idle]) & (values < relaxation.limits[1, columns])
        if not free.any():
            return None
        k = np.flatnonzero(free)[columns[free].argmax()]
        return Choice(int(columns[k]), max(1, int(values[k])), float(values[k]))
