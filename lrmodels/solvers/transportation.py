"""The cheapest flows on given links. A vertex of this LP is whole where demands and capacities are."""

import math

import numpy as np

from lrmodels.methods.budget import Budget
from lrmodels.problems.capacitated.problem import CapacitatedLocation, Flow
from lrmodels.problems.values import Floats, Ints
from lrmodels.solvers.arrays import Program

_NOISE = 1e-11  # of a demand


def quantity_unit(problem: CapacitatedLocation) -> float:
    """1, or a power of two that brings the demands to where a solver's absolute tolerances do no harm."""
    typical = float(np.median(problem.demand[problem.demand > 0])) if problem.demand.any() else 1.0
    return 1.0 if 0.5 <= typical <= 1e4 else 2.0 ** round(math.log2(typical / 16))


class Transportation:
    """`links` has rows (customer, site). With a `shortfall_cost` a unit, demand may be left unmet."""

    def __init__(
        self, problem: CapacitatedLocation, links: Ints, demand: Floats, shortfall_cost: float | None = None
    ) -> None:
        self._problem, self._links, self._demand, self._unit = problem, links, demand, quantity_unit(problem)
        (customers, sites), columns = links.T, np.arange(len(links))
        needy, used = np.flatnonzero(demand), np.unique(sites)
        cost = np.append(problem.unit_cost[customers, sites], np.full(len(needy), shortfall_cost or 0.0))
        upper = np.append(
            np.full(len(links), math.inf), np.full(len(needy), math.inf if shortfall_cost else 0)
        )
        self._program = Program(
            cost, upper, solver="simplex", presolve="off", primal_feasibility_tolerance=1e-10
        )
        wanted, shortfalls = demand[needy] / self._unit, np.arange(len(needy))
        served = (np.searchsorted(needy, customers), columns, 1), (shortfalls, len(links) + shortfalls, 1)
        self._program.add_rows(wanted, wanted, *served)
        self._program.add_rows(
            0, problem.capacity[used] / self._unit, (np.searchsorted(used, sites), columns, 1)
        )

    def forbid(self, links: Ints) -> None:
        """By their places in the list."""
        self._program.limit(links, 0, 0)

    def restrain(self, pairs: Ints) -> None:
        """The shares of demand on a pair of links add up to 1 at most. Vertices need not be whole then."""
        links = pairs.ravel()
        shares = self._unit / self._demand[self._links[links, 0]]
        self._program.add_rows(-math.inf, np.ones(len(pairs)), (np.arange(len(links)) // 2, links, shares))

    def solve(self, budget: Budget, *, whole: bool = True) -> Floats | None:
        """The quantity on each link; None if there are no such flows, or no time."""
        values = self._program.solve(budget).values if self._demand.any() else np.zeros(0)
        if values is None:
            return None
        quantities = self._unit * values[: len(self._links)]
        if whole and self._problem.whole_flows:
            return np.round(quantities)
        return np.where(quantities > _NOISE * self._demand[self._links[:, 0]], quantities, 0.0)


def exact_flows(problem: CapacitatedLocation, links: Ints) -> list[Flow]:
    """None at all if the links cannot meet the demand, which the checker then reports."""
    quantities = Transportation(problem, links, problem.demand).solve(Budget())
    if quantities is None:
        return []
    return [Flow(*flow) for flow in zip(*links.T.tolist(), quantities.tolist(), strict=True) if flow[2]]
