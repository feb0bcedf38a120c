"""The engine's outline. Opening costs are too large for annealing to cross, so sets of sites run a race."""

import numpy as np

from bounds.routing.options import Hints
from heuristics.routing.conversion import plan_of, sizes_of
from heuristics.routing.plan import Plan, empty_plan
from heuristics.routing.ruin_recreate.estimates import radial_estimate
from heuristics.routing.ruin_recreate.heats import Heats
from heuristics.routing.ruin_recreate.race import Race
from heuristics.routing.ruin_recreate.site_sets import best_sets, opening_set
from heuristics.routing.ruin_recreate.trial import Trials
from lrmodels.methods.run import Run
from lrmodels.problems.routing.problem import LocationRouting, RoutingSolution

_RACE_LENGTH = 6000  # iterations a customer. A larger budget is better spent on more races.
_WARM_UP = 0.02  # of the budget
_ROOMY = 1.5  # times the demand
_FIRST_RANKING_WORK = 1e8


def search(problem: LocationRouting, run: Run, hints: Hints | None = None) -> None:
    """Builds a first plan, and then runs as many races as the budget is good for."""
    trials = Trials(problem, run)
    heats, rng = Heats(trials), np.random.default_rng(run.seed)
    plan = _first_plan(heats, rng)
    trials.offer(plan)
    trials.calibrate(plan)
    [leader] = heats.run([trials.entrant(plan)], run.budget.share(_WARM_UP))
    trials.calibrate(leader.plan)
    tried: set[bytes] = set()
    while not run.budget.exhausted:
        races_left = max(
            1, round(heats.length(run.budget) / heats.lanes / (_RACE_LENGTH * problem.n_customers))
        )
        race = Race(heats, rng, run.budget.share(1 / races_left), hints or Hints())
        leader = race.run(leader)
        tried |= race.tried
    run.report(site_sets=len(tried))


def _first_plan(heats: Heats, rng: np.random.Generator) -> Plan:
    """The user's start, or cheapest insertion on the sites that a descent on the radial estimate ends at."""
    trials, network, run = heats.trials, heats.trials.network, heats.trials.run
    if isinstance(run.best, RoutingSolution):
        return plan_of(network, sizes_of(network, run.best), run.best.routes)
    estimate = radial_estimate(network, max(1, network.total_demand / max(1, network.vehicle_capacity)))
    sizes = opening_set(network, estimate)
    if not run.budget.exhausted:
        [sizes] = best_sets(network, estimate, sizes, 1, _FIRST_RANKING_WORK, rng, run.budget.share(0.1))
    plan = trials.moved(empty_plan(network), sizes, heats.new_random())
    if not trials.is_feasible(
        plan
    ):  # annealing will pack these sites; until then, roomier ones give an answer
        trials.offer(
            trials.moved(empty_plan(network), opening_set(network, estimate, _ROOMY), heats.new_random())
        )
    return plan
