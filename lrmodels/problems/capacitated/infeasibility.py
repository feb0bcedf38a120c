"""Simple proofs that a capacitated problem has no solution."""

import math
from collections.abc import Iterator

import numpy as np

from lrmodels.problems.capacitated.problem import FLOW_TOLERANCE, CapacitatedLocation
from lrmodels.problems.values import show


def capacitated_obstacles(problem: CapacitatedLocation) -> Iterator[str]:
    """Each is a proof in words. With none, links or incompatibilities may still leave no solution."""
    slack = 1 if problem.whole_flows else 1 + 3 * FLOW_TOLERANCE
    capacity = problem.capacity.copy()
    capacity[list(problem.must_close)] = 0
    optional = np.sort(np.delete(capacity, problem.must_open))[::-1]
    most = problem.open_range[1]
    supply, demand = (
        math.fsum([*capacity[list(problem.must_open)], *optional][:most]),
        math.fsum(problem.demand),
    )
    if demand > slack * supply:
        limited = most < problem.n_sites - len(problem.must_close)
        sites = f"with at most {most} open, the sites" if limited else "the sites"
        yield f"the total demand is {show(demand)}, and {sites} can send {show(supply)} at most"
    if problem.unit_cost.max() == math.inf:
        within_reach = np.where(np.isfinite(problem.unit_cost), capacity, 0).sum(axis=1)
        for customer in np.flatnonzero(problem.demand > slack * within_reach).tolist():
            needs = f"{problem.customer_label(customer)} has a demand of {show(problem.demand[customer])}"
            yield f"{needs}, and the sites that it has links to can send {show(within_reach[customer])}"
    if most == 1:
        for pair in problem.incompatible[problem.demand[problem.incompatible].all(axis=1)][:1].tolist():
            rivals = " and ".join(map(problem.customer_label, pair))
            yield f"{rivals} are incompatible, and only one site may open"
