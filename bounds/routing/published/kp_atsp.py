"""The KP + ATSP bound of Albareda-Sambola, Díaz and Fernández (2005), section 2.3 of the thesis.

A knapsack problem bounds the cost of opening sites and of the routes' last legs. An asymmetric travelling
salesman problem bounds the cost of all other legs.
"""

import math
from dataclasses import dataclass

import numpy as np

from bounds.routing.atsp import solve_atsp
from bounds.routing.published.knapsack import cheapest_cover
from bounds.routing.subset_sums import profitable_capacities
from lrmodels.methods.run import Run
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.solvers.backend import Options

_KNAPSACK_SHARE = 0.5


@dataclass(frozen=True)
class Parameters:
    profitable: bool = False
    """Count only the part of each capacity that some set of customers can fill."""


def bound(problem: LocationRouting, run: Run) -> None:
    """Each term is its problem's optimum, or its dual bound if the budget runs out."""
    options = Options(threads=run.workers, seed=run.seed)
    knapsack = _knapsack_term(problem, run, options)
    if knapsack == math.inf:
        run.prove_infeasible("the sites at which a route can end cannot hold the demand")
        return
    assignment = 0.0 if problem.assignment_cost is None else math.fsum(problem.assignment_cost.min(axis=1))

    def prove(atsp: float) -> None:
        if atsp == math.inf:
            run.prove_infeasible("no paths from different sites visit every customer once")
        else:
            run.prove(knapsack + atsp + assignment)

    costs = problem.travel.copy()
    costs[:, : problem.n_sites] = 0
    atsp = solve_atsp(costs, run.budget, options, roots=problem.n_sites, on_bound=prove)
    run.report(knapsack=knapsack, atsp=atsp.lower if atsp.lower < math.inf else None, atsp_solved=atsp.proved)
    if not atsp.proved:
        run.note("the run ended before the ATSP was solved, so its dual bound is used")


def _knapsack_term(problem: LocationRouting, run: Run, options: Options) -> float:
    m, budget, demand = problem.n_sites, run.budget.share(_KNAPSACK_SHARE), math.fsum(problem.demand)
    capacities, opening = np.array([size for [size] in problem.sizes]).T
    capacities = np.minimum(capacities, min(demand, problem.vehicle_capacity or math.inf))
    if run.parameters.profitable:
        profitable = profitable_capacities(capacities, problem.demand, budget.share(_KNAPSACK_SHARE))
        if profitable is None:
            run.note("the sums of demands were too many to list, so the whole capacities are used")
        else:
            capacities = profitable
    costs = opening + problem.route_cost + problem.travel[m:, :m].min(axis=0)
    usable = np.isfinite(costs)
    return cheapest_cover(costs[usable], capacities[usable], demand, budget, options)
