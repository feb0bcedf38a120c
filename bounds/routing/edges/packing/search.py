"""Sets of sites, best first. The one of the least bound always gets the next piece of work."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator

from bounds.routing.edges.capacities import Capacities
from bounds.routing.edges.packing.lagrangian import GivenUp, Lagrangian, Sites
from bounds.routing.edges.packing.listing import Listing
from bounds.routing.proof import Proof
from lrmodels.methods.budget import Budget
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.values import Floats

_STAGES = ((2, 0.5, 3e7), (5, 0.1, 1.5e8), (7, 0.05, math.inf))
"""The memory's size; the first step, in typical legs; the work of listing that calls for the next stage."""
_PATIENCE = 25
_MOST_SITE_SETS, _MOST_TASKS = 40, 20_000
"""With more, the choice of sites is the difficulty, and not the packing."""

_Task = Iterator[float]
"""Yields rising bounds on a part of the solutions. It ends when that part is done with."""


class PackingSearch:
    def __init__(
        self, problem: LocationRouting, capacities: Capacities, proof: Proof, budget: Budget
    ) -> None:
        self._problem, self._proof, self._budget = problem, proof, budget
        self._lagrangian = Lagrangian(problem, capacities, budget)
        self._first = self._lagrangian.first_multipliers()
        self._leg = float(self._first.mean()) or 1.0
        self._tasks: list[tuple[float, int, _Task]] = []
        self._numbers = itertools.count(0, -1)
        self._site_sets = 0

    def explore(self) -> bool:
        """Whether the proof is complete."""
        problem, proof = self._problem, self._proof
        free = set(range(problem.n_sites)) - {*problem.must_open, *problem.must_close}
        self._add(-math.inf, self._root(Sites(tuple(problem.must_open), tuple(sorted(free)))))
        while self._tasks and self._tasks[0][0] < proof.cutoff:
            proof.reach(self._tasks[0][0])
            if self._budget.exhausted or self._site_sets > _MOST_SITE_SETS or len(self._tasks) > _MOST_TASKS:
                return False
            self._budget.spend()
            bound, _, task = heapq.heappop(self._tasks)
            try:
                self._add(max(bound, next(task, math.inf)), task)
            except GivenUp:
                return False
        proof.reach(math.inf)
        return True

    def _add(self, bound: float, task: _Task) -> None:
        if bound < math.inf:
            heapq.heappush(self._tasks, (bound, next(self._numbers), task))

    def _root(self, sites: Sites) -> _Task:
        size, step, _ = _STAGES[0]
        bound, multipliers = yield from self._ascend(sites, self._first, size, step, most=_PATIENCE)
        walks = self._lagrangian.walks(sites.opened + sites.free, multipliers, self._lagrangian.memory(size))
        self._add(bound, self._split(sites, walks.costs, multipliers, bound))

    def _split(self, sites: Sites, costs: dict[int, Floats], multipliers: Floats, bound: float) -> _Task:
        fewest, most = self._problem.open_range
        if not fewest - len(sites.free) <= len(sites.opened) <= most:
            return
        own, carried = self._lagrangian.bound(sites, costs, multipliers)
        yield (bound := max(bound, own))
        if not sites.free:
            yield from self._settle(sites, multipliers, bound)
            return
        site = max(sites.free, key=carried.__getitem__)
        free = tuple(other for other in sites.free if other != site)
        for opened in (sites.opened, (*sites.opened, site)):
            self._add(bound, self._split(Sites(opened, free), costs, multipliers, bound))

    def _settle(self, sites: Sites, multipliers: Floats, bound: float) -> _Task:
        """Lists the solutions up to ever higher limits, with better multipliers whenever that gets slow."""
        self._site_sets += 1
        for size, step, most_work in _STAGES:
            found, multipliers = yield from self._ascend(sites, multipliers, size, step)
            bound, rise = max(bound, found), 0.3 * self._leg
            listing = Listing(self._lagrangian, sites.opened, multipliers, self._lagrangian.memory(size))
            while listing.work < most_work:
                limit, before = min(bound + rise, self._proof.cutoff), listing.work
                best = listing.best(limit)
                if best:
                    self._proof.offer(self._problem.solution_from(best[1], sites.opened))
                    yield best[0]
                    raise GivenUp  # the checker's cost is higher, by a capacity's last digits
                yield (bound := limit)
                rise *= (
                    1.5 if listing.work < max(1e6, 2 * before) else 0.7 if listing.work > 5 * before else 1
                )

    def _ascend(
        self, sites: Sites, multipliers: Floats, size: int, step: float, most: int = 400
    ) -> Generator[float, None, tuple[float, Floats]]:
        """Until the bound stalls. Returns the best bound and its multipliers."""
        trials = self._lagrangian.ascend(sites, multipliers, self._lagrangian.memory(size), step * self._leg)
        bests = [-math.inf]
        for bound, trial in itertools.islice(trials, most):
            multipliers = trial if bound > bests[-1] else multipliers
            bests.append(max(bound, bests[-1]))
            yield bests[-1]
            if len(bests) > _PATIENCE and bests[-1] - bests[-_PATIENCE] < 0.03 * self._leg:
                break
        return bests[-1], multipliers
