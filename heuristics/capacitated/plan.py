"""Open sites and flows under change. Demand may be unmet, at a cost that no saving makes up for."""

import math
from typing import NamedTuple

import numpy as np

from bounds.capacitated.relaxation import Links
from lrmodels.methods.run import Run
from lrmodels.problems.capacitated.conflicts import conflict_table
from lrmodels.problems.capacitated.problem import FLOW_TOLERANCE, CapacitatedLocation, CapacitatedSolution
from lrmodels.problems.values import Flags, Floats, Ints


class Plan(NamedTuple):
    is_open: Flags
    links: Ints
    """Rows (customer, site) that carry something."""
    quantity: Floats
    unmet: Floats
    """By customer."""
    cost: float


class Setting:
    """What every step of a search needs."""

    def __init__(self, problem: CapacitatedLocation, run: Run, links: Links) -> None:
        self.problem, self.run, self.links = problem, run, links
        self.conflicts = conflict_table(problem)
        self.rng = np.random.default_rng(run.seed)
        least = problem.demand.min(where=problem.demand > 0, initial=math.inf)
        step = 1.0 if problem.whole_flows else least / 10
        self.shortfall_cost = float(10 * links.cost.max(initial=0) + 2 * links.opening.max() / step) or 1.0
        """Of a unit: more than opening a site for it."""

    def plan(self, is_open: Flags, links: Ints, quantity: Floats) -> Plan:
        problem, links, quantity = self.problem, links[quantity > 0], quantity[quantity > 0]
        unmet = problem.demand - np.bincount(links[:, 0], quantity, problem.n_customers)
        unmet[unmet <= (0 if problem.whole_flows else FLOW_TOLERANCE / 2) * problem.demand] = 0
        supply = (problem.unit_cost[links[:, 0], links[:, 1]] * quantity).sum()
        cost = problem.opening_cost[is_open].sum() + supply + self.shortfall_cost * unmet.sum()
        return Plan(is_open, links, quantity, unmet, float(cost))

    def plan_of(self, solution: CapacitatedSolution) -> Plan:
        """A link that the solution lists twice is one link here."""
        ends = np.array([flow[:2] for flow in solution.flows], dtype=np.int64).reshape(-1, 2)
        links, place = np.unique(ends, axis=0, return_inverse=True)
        quantity = np.bincount(place.ravel(), [flow.quantity for flow in solution.flows], len(links))
        return self.plan(
            np.isin(np.arange(self.problem.n_sites), solution.sites), links, quantity.astype(float)
        )

    def offer(self, plan: Plan) -> None:
        """Hands the plan to the checker, if it meets all demand and is the best so far."""
        known = self.run.record.cost
        if not plan.unmet.any() and (known is None or plan.cost < known):
            flows = zip(*plan.links.T.tolist(), plan.quantity.tolist(), strict=True)
            self.run.offer(self.problem.solution_from(flows, np.flatnonzero(plan.is_open).tolist()))
