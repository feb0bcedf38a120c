"""The end of a race where routes are long, few or limited, or the budget is small: one long trial."""

from heuristics.routing.plan import empty_plan
from heuristics.routing.ruin_recreate.heats import Heats
from heuristics.routing.ruin_recreate.trial import Candidate, has_long_routes
from lrmodels.methods.budget import Budget

_REDIVIDING_SHARE = 0.55
_REDIVIDING_HEATS = 4


def final(heats: Heats, winner: Candidate, budget: Budget) -> list[Candidate]:
    """The outcomes, one a core, best first."""
    if has_long_routes(winner.plan) and winner.plan.totals[0]["routes"] > 1 and not budget.exhausted:
        winner = _redivided(heats, winner, budget.share(_REDIVIDING_SHARE))
    return heats.run([winner] * heats.lanes, budget)


def _redivided(heats: Heats, winner: Candidate, budget: Budget) -> Candidate:
    """The best of the winner and of plans built afresh on its sites, by halving.

    Annealing hardly changes how a few long routes divide the map, and every plan of the race has
    inherited the leader's division.
    """
    nothing, field = empty_plan(heats.trials.network), [winner]
    while len(field) < 2**_REDIVIDING_HEATS and not budget.exhausted:
        field.append(heats.entrant(nothing, winner.sizes))
    for left in range(_REDIVIDING_HEATS, 0, -1):
        field = heats.run(field, budget.share(1 / left))[: max(1, len(field) // 2)]
    return field[0]
