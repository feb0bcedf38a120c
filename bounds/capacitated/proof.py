"""Hands the whole problem to HiGHS, where it is small enough."""

import math

import numpy as np

from bounds.capacitated.program import Part, PartProgram
from lrmodels.methods.budget import Budget
from lrmodels.methods.run import Run
from lrmodels.problems.capacitated.conflicts import conflict_table
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution
from lrmodels.solvers.transportation import exact_flows


def proof_size(problem: CapacitatedLocation) -> int:
    """About the number of rows of the whole MIP."""
    return problem.n_sites * (problem.n_customers + len(problem.incompatible))


def prove(problem: CapacitatedLocation, run: Run, budget: Budget) -> None:
    """Starts from the best solution. It is one iteration, of at most as many nodes as there are left."""
    sites = np.setdiff1d(np.arange(problem.n_sites), problem.must_close)
    is_link = np.isfinite(problem.unit_cost) & (problem.demand > 0)[:, None]
    is_link[:, list(problem.must_close)] = False
    whole = Part(sites, np.argwhere(is_link), problem.demand, problem.min_open or 0, problem.open_range[1])
    start = None
    if isinstance(run.best, CapacitatedSolution):
        sent = np.zeros(is_link.shape)
        for customer, site, quantity in run.best.flows:
            sent[customer, site] += quantity
        start = np.array(run.best.sites), sent[is_link]
    nodes = int(min(budget.iterations_left, 2**31 - 1))
    program = PartProgram(
        problem, conflict_table(problem), whole, None, mip_max_nodes=nodes, mip_feasibility_tolerance=1e-8
    )
    choice, answer = program.solve(budget, start)
    budget.spend()
    if choice:
        solution = problem.solution_from(
            exact_flows(problem, whole.links[choice.usable]), choice.opened.tolist()
        )
        run.record.offer(solution, tentative=True)  # the solver's tolerances may admit what is not feasible
    if answer.bound == math.inf:
        run.prove_infeasible("the solver proves that no flows keep all capacities and incompatibilities")
    else:
        run.record.prove_by_solver(answer.bound)
