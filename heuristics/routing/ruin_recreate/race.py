"""A race of site sets: short trials for many, and longer ones for the better half."""

import itertools
import math

import numpy as np

from bounds.routing.options import Hints
from heuristics.routing.conversion import routes_of
from heuristics.routing.network import CLOSED
from heuristics.routing.ruin_recreate.estimates import Estimate, radial_estimate, route_estimate
from heuristics.routing.ruin_recreate.heats import Heats
from heuristics.routing.ruin_recreate.site_sets import best_sets, rounded_set
from heuristics.routing.ruin_recreate.trial import Candidate
from lrmodels.methods.budget import Budget

_FIRST_TRIAL = 20  # iterations a customer
_FIRST_HEAT = 0.25  # about this share of the race
_NARROWEST, _WIDEST = 4, 48
_RANKING_WORK = 40  # steps of each estimate for each iteration of the race


class Race:
    def __init__(self, heats: Heats, rng: np.random.Generator, budget: Budget, hints: Hints) -> None:
        self._heats, self._rng, self._budget, self._hints = heats, rng, budget, hints
        self._trials, self._network = heats.trials, heats.trials.network
        self._length = heats.length(budget)
        self.tried: set[bytes] = set()

    def run(self, leader: Candidate, places: int) -> tuple[list[Candidate], Candidate]:
        """The last field of up to `places`, best first, and the best of all. Some budget may be left."""
        n = self._trials.problem.n_customers
        width = int(np.clip(self._length * _FIRST_HEAT / (_FIRST_TRIAL * n), _NARROWEST, _WIDEST))
        self.tried.add(leader.sizes.tobytes())
        routes = leader.plan.totals[0]["routes"]
        estimates = [
            radial_estimate(self._network, routes * self._rng.uniform(*span))
            for span in ((0.75, 1), (0.5, 0.75))
        ]
        field = [leader, *self._newcomers(leader, width - 1, estimates)]
        for left in range(math.ceil(math.log2(width / places)), 0, -1):
            if len(field) == 1 or self._budget.exhausted:
                break
            heat = self._budget.share(min(1, len(field) / width) / left)
            length = self._heats.length(heat) / len(field)
            field = self._heats.run(field, heat)
            width = max(places, math.ceil(width / 2))
            if width > 3 and (new := self._newcomers(field[0], math.ceil(width / 3), [])):
                field += self._heats.run(new, self._budget.share(0.3 / left))
            self.tried.update(candidate.sizes.tobytes() for candidate in field)
            leader = self._trials.better(leader, field)
            field = self._contenders(field, length / n)[:width]
        return field, leader

    def _newcomers(self, leader: Candidate, count: int, estimates: list[Estimate]) -> list[Candidate]:
        """The leader's plan on untried site sets: the best by a bound, these estimates and its own routes."""
        if self._budget.exhausted:
            return []
        estimates = [*estimates, route_estimate(self._network, routes_of(leader.plan))]
        wanted, work = count + len(self.tried), _RANKING_WORK * self._length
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
                found.append(self._heats.entrant(leader.plan, sizes))
        return found

    def _contenders(self, field: list[Candidate], effort: float) -> list[Candidate]:
        """Best first, without those too far behind after trials of `effort` iterations a customer."""
        field = _distinct(field)
        opened = np.flatnonzero(field[0].sizes != CLOSED)
        routing = field[0].score - self._network.menu["cost"][opened, field[0].sizes[opened]].sum()
        margin = abs(routing) * (0.005 + 0.4 / math.sqrt(1 + effort))
        return [candidate for candidate in field if candidate.score <= field[0].score + margin]


def _distinct(field: list[Candidate]) -> list[Candidate]:
    """Best first, and only the best one for each site set."""
    distinct: dict[bytes, Candidate] = {}
    for candidate in sorted(field, key=lambda candidate: candidate.score):
        distinct.setdefault(candidate.sizes.tobytes(), candidate)
    return list(distinct.values())
