"""A solution as lists of records, from which each kind of plan file is made."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from lrmodels.formats.json_nodes import plain
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution
from lrmodels.problems.routing.checker import legs, load
from lrmodels.problems.routing.problem import LocationRouting, RoutingSolution, Size
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation, UncapacitatedSolution

Record = dict[str, Any]


class Delivery(NamedTuple):
    site: int
    customer: int
    figures: Record


class Plan:
    """A feasible solution, with its problem's names and numbers."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution = problem, solution
        self.deliveries = _deliveries(problem, solution)
        self.sizes = _sizes(problem, solution)

    def sites(self) -> list[Record]:
        """One for each open site, in the solution's order."""
        sent = defaultdict(list)
        for site, _, figures in self.deliveries:
            sent[site].append(figures["quantity"])
        return [
            {
                "site": self.problem.site_name(site),
                "capacity": plain(capacity),
                "load": plain(math.fsum(sent[site])),
                "customers": len(sent[site]),
                "opening_cost": plain(cost),
            }
            for site, (capacity, cost) in self.sizes.items()
        ]

    def routes(self) -> list[Record]:
        """One for each route, and none for facility location."""
        problem, solution = self.problem, self.solution
        if not isinstance(problem, LocationRouting) or not isinstance(solution, RoutingSolution):
            return []
        return [
            {
                "route": number,
                "site": problem.site_name(route.site),
                "stops": len(route.customers),
                "load": plain(load(problem, route)),
                "travel_cost": plain(math.fsum(legs(problem, route))),
            }
            for number, route in enumerate(solution.routes)
        ]

    def named(self, delivery: Delivery) -> Record:
        site, customer, figures = delivery
        return {
            "site": self.problem.site_name(site),
            "customer": self.problem.customer_name(customer),
        } | figures

    def rows(self) -> list[Record]:
        """One for each delivery, and one without a customer for each open site that serves nobody."""
        problem, rows = self.problem, []
        axes = ("lon", "lat") if problem.metric.name == "great-circle" else ("x", "y")
        for delivery in self.deliveries:
            rows.append(self.named(delivery) | self._size(delivery.site))
            if problem.customer_points is not None:
                rows[-1].update(
                    zip(axes, map(plain, problem.customer_points[delivery.customer]), strict=True)
                )
        serving = {delivery.site for delivery in self.deliveries}
        idle = [site for site in self.sizes if site not in serving]
        return rows + [
            {"site": problem.site_name(site), "customer": None} | self._size(site) for site in idle
        ]

    def _size(self, site: int) -> Record:
        if isinstance(self.problem, UncapacitatedLocation):
            return {}
        return {"site_capacity": plain(self.sizes[site].capacity)}


def _deliveries(problem: Problem, solution: Solution) -> list[Delivery]:
    if isinstance(problem, LocationRouting) and isinstance(solution, RoutingSolution):
        return [
            Delivery(
                site, customer, {"route": route, "stop": stop, "quantity": plain(problem.demand[customer])}
            )
            for route, (site, customers) in enumerate(solution.routes)
            for stop, customer in enumerate(customers, start=1)
        ]
    if isinstance(problem, UncapacitatedLocation) and isinstance(solution, UncapacitatedSolution):
        sent = [
            (s, c, problem.demand[c], problem.service_cost[c, s]) for c, s in enumerate(solution.assignment)
        ]
    else:
        assert isinstance(problem, CapacitatedLocation)
        assert isinstance(solution, CapacitatedSolution)
        sent = [(s, c, amount, amount * problem.unit_cost[c, s]) for c, s, amount in solution.flows if amount]
    return [
        Delivery(site, customer, {"quantity": plain(quantity), "cost": plain(cost)})
        for site, customer, quantity, cost in sorted(sent)
    ]


def _sizes(problem: Problem, solution: Solution) -> dict[int, Size]:
    if isinstance(problem, LocationRouting) and isinstance(solution, RoutingSolution):
        return {
            site: problem.sizes[site][size] for site, size in zip(solution.sites, solution.sizes, strict=True)
        }
    if isinstance(problem, CapacitatedLocation):
        return {site: Size(problem.capacity[site], problem.opening_cost[site]) for site in solution.sites}
    assert isinstance(problem, UncapacitatedLocation)
    return {site: Size(math.inf, problem.opening_cost[site]) for site in solution.sites}
