"""A race of site sets: short trials for many, longer ones for the better half, and a final for the winner."""

import itertools
import math

import numpy as np

from bounds.routing.options import Hints
from heuristics.routing.conversion import routes_of
from heuristics.routing.network import CLOSED
from heuristics.routing.plan import Plan, empty_plan
from heuristics.routing.ruin_recreate.estimates import Estimate, radial_estimate, route_estimate
from heuristics.routing.ruin_recreate.heats import Heats
from heuristics.routing.ruin_recreate.site_sets import best_sets, rounded_set
from heuristics.routing.ruin_recreate.trial import Candidate, has_long_routes
from lrmodels.methods.budget import Budget
from lrmodels.problems.values import Ints

_HEATS_SHARE = 0.55  # at most; the final gets the rest
_FIRST_TRIAL = 20  # iterations a customer
_NARROWEST, _WIDEST = 4, 48
_REDIVIDING_HEATS = 4
_RANKING_WORK = 40  # steps of the estimate for each iteration of the race, which is about 2% of its time


class Race:
    def __init__(self, heats: Heats, rng: np.random.Generator, budget: Budget, hints: Hints) -> None:
        self._heats, self._rng, self._budget, self._hints = heats, rng, budget, hints
        self._trials, self._network = heats.trials, heats.trials.network
        self._length = heats.length(budget)
        self.tried: set[bytes] = set()

    def run(self, leader: Candidate) -> Candidate:
        """The winner, which is never worse than a feasible leader."""
        n = self._trials.problem.n_customers
        width = int(np.clip(self._length * _HEATS_SHARE / 5 / (_FIRST_TRIAL * n), _NARROWEST, _WIDEST))
        rounds = math.ceil(math.log2(width))
        self.tried.add(leader.sizes.tobytes())
        routes = leader.plan.totals[0]["routes"]
        estimates = [
            radial_estimate(self._network, routes * self._rng.uniform(*span))
            for span in ((0.75, 1), (0.5, 0.75))
        ]
        field = [leader, *self._newcomers(leader, width - 1, estimates)]
        heats = self._budget.share(_HEATS_SHARE)
        for left in range(rounds, 0, -1):
            if len(field) == 1 or self._budget.exhausted:
                break
            heat = heats.share(min(1, len(field) / width) / left)
            length = self._heats.length(heat) / len(field)
            field = self._heats.run(field, heat)
            width = math.ceil(width / 2)
            if left > 2 and (new := self._newcomers(field[0], math.ceil(width / 3), [])):
                field += self._heats.run(new, heats.share(0.3 / left))
            self.tried.update(candidate.sizes.tobytes() for candidate in field)
            leader = self._better(leader, field)
            field = self._contenders(field, length / n)[:width]
        finalist = self._redivided(field[0]) if has_long_routes(field[0].plan) else field[0]
        final = self._heats.run([finalist] * self._heats.lanes, self._budget)
        return self._better(leader, final)

    def _redivided(self, winner: Candidate) -> Candidate:
        """The best of the winner and of plans built afresh on its sites, by halving again.

        Annealing hardly changes how a few long routes divide the map, and every plan of the race has
        inherited the leader's division.
        """
        if winner.plan.totals[0]["routes"] == 1 or self._budget.exhausted:
            return winner
        nothing, stage = empty_plan(self._network), self._budget.share(_HEATS_SHARE)
        field = [winner, *(self._entrant(nothing, winner.sizes) for _ in range(2**_REDIVIDING_HEATS - 1))]
        for left in range(_REDIVIDING_HEATS, 0, -1):
            field = self._heats.run(field, stage.share(1 / left))[: len(field) // 2]
        return field[0]

    def _entrant(self, plan: Plan, sizes: Ints) -> Candidate:
        return self._trials.entrant(self._trials.moved(plan, sizes, self._heats.new_random()))

    def _newcomers(self, leader: Candidate, count: int, estimates: list[Estimate]) -> list[Candidate]:
        """The leader's plan on untried site sets: the best by a bound, these estimates and its own routes."""
        estimates = [*estimates, route_estimate(self._network, routes_of(leader.plan))]
        wanted, work = count + len(self.tried), _RANKING_WORK * self._length / 3
        rankings = [
            best_sets(self._network, e, leader.sizes, wanted, work, self._rng, self._budget)
            for e in estimates
        ]
        hinted = [rounded_set(self._network, shares) for shares in self._hints.best(wanted)]
        found: list[Candidate] = []
        for sizes in itertools.chain(*itertools.zip_longest(hinted, *rankings)):
            if len(found) == count or self._budget.exhausted:
                break
            if sizes is not None and sizes.tobytes() not in self.tried:
                self.tried.add(sizes.tobytes())
                found.append(self._entrant(leader.plan, sizes))
        return found

    def _contenders(self, field: list[Candidate], effort: float) -> list[Candidate]:
        """Best first, without those too far behind after trials of `effort` iterations a customer."""
        field = _distinct(field)
        opened = np.flatnonzero(field[0].sizes != CLOSED)
        routing = field[0].score - self._network.menu["cost"][opened, field[0].sizes[opened]].sum()
        margin = abs(routing) * (0.005 + 0.4 / math.sqrt(1 + effort))
        return [candidate for candidate in field if candidate.score <= field[0].score + margin]

    def _better(self, leader: Candidate, field: list[Candidate]) -> Candidate:
        """The best feasible one. An infeasible leader gives way, as its penalties are out of date."""
        feasible = [c for c in (*field, leader) if self._trials.is_feasible(c.plan)]
        return min(feasible or field, key=lambda candidate: candidate.score)


def _distinct(field: list[Candidate]) -> list[Candidate]:
    """Best first, and only the best one for each site set."""
    distinct: dict[bytes, Candidate] = {}
    for candidate in sorted(field, key=lambda candidate: candidate.score):
        distinct.setdefault(candidate.sizes.tobytes(), candidate)
    return list(distinct.values())
