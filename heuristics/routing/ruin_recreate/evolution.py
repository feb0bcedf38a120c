"""A population of plans that trade routes, and that shrinks to its best two as the budget runs out.

A child competes with its own parent alone. So the plans stay different, and a gain in one region is kept
whatever the other regions look like.
"""

import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from heuristics.randomness import Random
from heuristics.routing.plan import copy_of, empty_plan
from heuristics.routing.ruin_recreate.annealing import adopt, anneal
from heuristics.routing.ruin_recreate.crossover import cross, new_exchange
from heuristics.routing.ruin_recreate.heats import Heats
from heuristics.routing.ruin_recreate.state import leeway, penalties_of
from heuristics.routing.ruin_recreate.trial import Candidate
from lrmodels.methods.budget import Budget

_MEMBERS = 0.25  # times the root of the iterations a customer
_FOUNDING_SHARE = 0.33
_SHRINKING = 1.2  # the power of the share of the budget that is left
_LEAST_ITERATIONS, _ITERATIONS_A_CENTRE, _MOST_ITERATIONS = 100, 20, 10_000  # of a child
_HOT, _COLD = 0.4, 0.06  # in typical legs


def evolve(heats: Heats, rng: np.random.Generator, field: list[Candidate], budget: Budget) -> list[Candidate]:
    """From the leaders of a race to the last members, each best first."""
    population = _Population(heats, rng, [*field, *_founders(heats, field, budget)], budget)
    try:
        if heats.lanes > 1:  # `cross` compiles on this thread, where Ctrl-C can break that off
            population.breed(heats.new_random(), children=1)
        with ThreadPoolExecutor(heats.lanes) as pool:
            others = [pool.submit(population.breed, heats.new_random()) for _ in range(heats.lanes - 1)]
            population.breed(heats.new_random())
        for other in others:
            other.result()
    finally:
        heats.trials.offer(population.members[0].plan)
    return population.members


def _founders(heats: Heats, field: list[Candidate], budget: Budget) -> list[Candidate]:
    """Plans built afresh: every other one on the winner's sites, and the rest on the field's in turn."""
    size = int(_MEMBERS * math.sqrt(heats.length(budget) / heats.trials.problem.n_customers))
    nothing, founders = empty_plan(heats.trials.network), list[Candidate]()
    models = itertools.cycle([model for other in field for model in (field[0], other)])
    while len(founders) < max(1, size - len(field)) and not budget.exhausted:
        founders.append(heats.entrant(nothing, next(models).sizes))
    return heats.run(founders, budget.share(_FOUNDING_SHARE)) if founders else []


class _Population:
    """Several cores may breed at once. A member is replaced, and never changed."""

    def __init__(
        self, heats: Heats, rng: np.random.Generator, members: list[Candidate], budget: Budget
    ) -> None:
        self._trials, self._rng, self._budget = heats.trials, rng, budget.share(1)
        self._founded = len(members)
        self._lock = threading.Lock()
        self.members = sorted(members, key=self._rank)

    def breed(self, random: Random, children: float = math.inf) -> None:
        """Makes children, and anneals the region in which each differs from its parent."""
        trials, network, budget = self._trials, self._trials.network, self._budget
        child, best = empty_plan(network), empty_plan(network)
        search, exchange = trials.search_for(self.members[0], random), new_exchange(child)
        search.controls["leeway"] = leeway(network, strict=False)  # a child's region is small on any map
        while children and not budget.exhausted:
            children -= 1
            parent, donor = self._couple()
            cross(network, parent.plan, donor.plan, child, search, exchange)
            if parent.sizes.tobytes() != donor.sizes.tobytes():
                adopt(network, child, search, parent.sizes)
            to_beat = min(parent.score if trials.is_feasible(parent.plan) else math.inf, network.missing / 2)
            best.totals["cost"] = to_beat
            wanted = _LEAST_ITERATIONS + _ITERATIONS_A_CENTRE * search.controls[0]["centres"]
            iterations = int(min(wanted, _MOST_ITERATIONS, budget.iterations_left))
            cooling = (_COLD / _HOT) ** (1 / iterations)
            anneal(network, child, best, search, iterations, trials.temperature(_HOT), cooling)
            budget.spend(iterations)
            if (cost := float(best.totals[0]["cost"])) < to_beat:
                self._admit(Candidate(copy_of(best), cost, penalties_of(search)), parent)

    def _couple(self) -> tuple[Candidate, Candidate]:
        """Two different members, of as many as the budget still keeps."""
        with self._lock:
            size = math.ceil(self._founded * (1 - self._budget.fraction_used) ** _SHRINKING)
            self.members = self.members[: max(2, size)]
            first, second = self._rng.permutation(len(self.members))[:2]
            return self.members[first], self.members[second]

    def _admit(self, child: Candidate, parent: Candidate) -> None:
        """In its parent's place, unless it costs the same as a member, which it then probably is."""
        with self._lock:
            if all(member is not parent for member in self.members):  # another core has replaced it
                parent = self.members[0]
                if self._rank(child) >= self._rank(parent):
                    return
            if any(math.isclose(member.score, child.score, rel_tol=1e-10) for member in self.members):
                return
            others = [member for member in self.members if member is not parent]
            self.members = sorted([*others, child], key=self._rank)
            self._trials.offer_now_and_then(self.members[0].plan)

    def _rank(self, member: Candidate) -> tuple[bool, float]:
        return not self._trials.is_feasible(member.plan), member.score
