"""The checker for uncapacitated location. It shares no code with any search or model."""

import math
from collections.abc import Iterator

import numpy as np

from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation, UncapacitatedSolution
from lrmodels.problems.values import Floats
from lrmodels.problems.verdict import Verdict, site_violations, unknown_indices


def check_uncapacitated(problem: UncapacitatedLocation, solution: UncapacitatedSolution) -> Verdict:
    """Holds a solution to every rule of the problem, and computes its cost from the data alone."""
    if malformed := tuple(_malformed(problem, solution)):
        return Verdict(malformed)
    violations = (*site_violations(problem, solution.sites), *_service_violations(problem, solution))
    components = {
        "opening": math.fsum(problem.opening_cost[list(solution.sites)]),
        "service": math.fsum(service_costs(problem, solution)),
    }
    return Verdict(violations, components)


def service_costs(problem: UncapacitatedLocation, solution: UncapacitatedSolution) -> Floats:
    """What each customer costs at the site that it is assigned to."""
    return problem.service_cost[np.arange(problem.n_customers), list(solution.assignment)]


def _malformed(problem: UncapacitatedLocation, solution: UncapacitatedSolution) -> Iterator[str]:
    yield from unknown_indices("site", [*solution.sites, *solution.assignment], problem.n_sites)
    if len(solution.assignment) != problem.n_customers:
        yield f"the assignment has {len(solution.assignment)} entries for {problem.n_customers} customers"


def _service_violations(problem: UncapacitatedLocation, solution: UncapacitatedSolution) -> Iterator[str]:
    faults = {
        "which is not open": ~np.isin(solution.assignment, solution.sites),
        "and there is no such link": np.isinf(service_costs(problem, solution)),
    }
    for fault, customers in faults.items():
        for customer in np.flatnonzero(customers).tolist():
            site = problem.site_label(solution.assignment[customer])
            yield f"{problem.customer_label(customer)} is served from {site}, {fault}"
