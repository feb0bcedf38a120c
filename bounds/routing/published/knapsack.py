"""The knapsack problem of the KP + ATSP bound. It needs no whole numbers."""

import math

import numpy as np
import pyomo.environ as pyo

from lrmodels.methods.budget import Budget
from lrmodels.problems.values import Floats
from lrmodels.solvers.backend import Options
from lrmodels.solvers.cut_loop import CutLoop

_SLACK = 1e-9
"""A share by which every comparison of sums gives way, so that rounding errors only weaken the bound."""


def cheapest_cover(
    costs: Floats, capacities: Floats, demand: float, budget: Budget, options: Options
) -> float:
    """(2.19) to (2.21): a lower bound on the cost of sites that hold the demand, exact if there is time.

    At least one site is taken. Costs are finite and not negative. Infinity means that no set will do.
    """
    if not len(costs) or capacities.sum() < demand * (1 - _SLACK):
        return math.inf
    model = pyo.ConcreteModel("knapsack")
    model.open = pyo.Var(range(len(costs)), domain=pyo.Binary)
    model.cost = pyo.Objective(expr=sum(costs.item(i) * y for i, y in model.open.items()))
    model.some_site = pyo.Constraint(expr=sum(model.open.values()) >= 1)
    if demand:
        shares = np.maximum(capacities / demand, 10 * _SLACK)  # HiGHS drops smaller coefficients
        held = sum(shares.item(i) * y for i, y in model.open.items())
        model.holds_demand = pyo.Constraint(expr=held >= 1 - _SLACK)
    return max(float(costs.min()), CutLoop(model, options).solve(budget).bound)
