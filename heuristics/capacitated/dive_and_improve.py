"""`dive-and-improve`, our engine for capacitated location. It proves the bound that it dives on."""

import math
from dataclasses import dataclass

import numpy as np

from bounds.capacitated import lagrangian
from bounds.capacitated.branching import Tree
from bounds.capacitated.proof import proof_size, prove
from bounds.capacitated.relaxation import Point, list_links
from heuristics.capacitated.dive import dive_on_flows, dive_on_sites
from heuristics.capacitated.greedy import greedy_plan
from heuristics.capacitated.improve import choose_sites, improve
from heuristics.capacitated.plan import Plan, Setting
from lrmodels.methods.parameters import require
from lrmodels.methods.run import Run
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution

_ROOT_SHARE, _FIRST_DIVE_SHARE, _MORE_DIVES_SHARE = 0.3, 0.5, 0.1
_MOST_DIVES = 30
_SMALL = 3000  # rows of a whole MIP that is solved at once
_PROVABLE = 100_000  # rows of one that is tried when the search stalls
_FEW_SITES = 15  # open ones. With so few, the tree is quicker than the parts.
_LARGEST_LEAF = 300_000  # links from open sites, which the tree hands to an LP
_PATIENCE = 2  # sweeps without a gain, before parts grow
_LARGEST_PART = 24  # sites. A search that gains nothing with these has stalled.
_OFFER_SECONDS = 0.5


@dataclass(frozen=True)
class Parameters:
    sites: int = 10
    """How many sites a part has at first. It grows when the search stalls."""

    def __post_init__(self) -> None:
        require(self.sites >= 2, "sites must be at least 2")


def search(problem: CapacitatedLocation, run: Run) -> None:
    """An iteration is one set of prices, or one part."""
    if not (links := list_links(problem, run.budget)):
        return
    setting = Setting(problem, run, links)
    plan = setting.plan_of(run.best) if isinstance(run.best, CapacitatedSolution) else greedy_plan(setting)
    setting.offer(plan)
    precision = lagrangian.PRECISE if run.bound_only else lagrangian.ROUGH
    root = lagrangian.root_ascent(
        problem, run, links, run.budget.share(0.9 if run.bound_only else _ROOT_SHARE), precision
    )
    if proof_size(problem) <= _SMALL or not problem.demand.any():
        if not run.budget.exhausted:
            prove(problem, run, run.budget)
        return

    stage = run.budget.share(_FIRST_DIVE_SHARE)
    for dive in range(_MOST_DIVES):
        if stage.exhausted:
            break
        is_open = dive_on_sites(setting, root, 0.3 if dive else 0.0, stage)
        if (dived := dive_on_flows(setting, is_open, None, run.budget)) and dived.cost < plan.cost:
            setting.offer(plan := dived)
        stage = stage if dive else run.budget.share(_MORE_DIVES_SHARE)
    tree = None if len(problem.incompatible) else Tree(problem, run, links, root.best.prices)
    _improve_parts(setting, plan, root.best, tree)


def _improve_parts(setting: Setting, plan: Plan, point: Point, tree: Tree | None) -> None:
    """Sweeps over the customers. After each sweep, all flows are solved again, across the parts' borders."""
    problem, run, budget = setting.problem, setting.run, setting.run.budget
    count, stalls, offered_at = run.parameters.sites, 0, budget.elapsed
    try:
        while not budget.exhausted:
            opened = np.count_nonzero(plan.is_open)
            if tree and (stalls or opened <= _FEW_SITES) and opened * problem.n_customers <= _LARGEST_LEAF:
                tree.take_turn()
                if isinstance(run.best, CapacitatedSolution):
                    plan = min(plan, setting.plan_of(run.best), key=lambda known: known.cost)
            before, waiting = plan.cost, problem.demand > 0
            while waiting.any() and not budget.exhausted:
                urgent = waiting & (plan.unmet > 0)
                customer = int(setting.rng.choice(np.flatnonzero(urgent if urgent.any() else waiting)))
                sites = choose_sites(setting, plan, point, customer, count)
                waiting[plan.links[np.isin(plan.links[:, 1], sites), 0]] = waiting[customer] = False
                plan = improve(setting, plan, point, sites, customer, budget)
                budget.spend()
                if budget.iterations == math.inf and budget.elapsed > offered_at + _OFFER_SECONDS:
                    setting.offer(plan)  # checking a large plan takes longer than solving a part
                    offered_at = budget.elapsed
            if (reflowed := dive_on_flows(setting, plan.is_open, plan, budget)) and reflowed.cost < plan.cost:
                plan = reflowed
            setting.offer(plan)
            stalls = stalls + 1 if plan.cost >= before else 0
            count += stalls > 0 and stalls % _PATIENCE == 0
            if count >= min(problem.n_sites, _LARGEST_PART) and proof_size(problem) <= _PROVABLE:
                return prove(problem, run, budget)
    finally:
        setting.offer(plan)
