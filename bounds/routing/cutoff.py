"""Which solutions a proof may leave out: those that are no better than the best one known."""

import math

import numpy as np

from lrmodels.methods.run import Run
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.values import Floats

_CLOSE = 2e-7
"""A solution that is better by less than this share does not count. `optimal` allows five times as much."""


class Cutoff:
    def __init__(self, problem: LocationRouting, run: Run) -> None:
        self._run, self._whole = run, problem.whole_costs
        self._ceiling = 2 * _dearest(problem) + 1

    @property
    def value(self) -> float:
        """A part of the search whose bound is above this is left out. It never rises."""
        cost = self._run.record.cost
        if cost is None:
            return self._ceiling
        target = min(self._run.record.target_gap or 0, 1)  # with more, a lower cost would raise the cutoff
        close = cost - max(_CLOSE, 0.999 * target) * abs(cost)
        return min(close, cost - 1 + 1e-6) if self._whole else close

    def prove(self, open_bound: float) -> None:
        """Reports the bound for the whole problem, given one for the parts that were not left out."""
        if self._run.record.cost is None and open_bound > self._ceiling:
            self._run.prove_infeasible("a complete search shows that no routes keep all the rules")
        else:
            value = self.value
            self._run.prove(min(open_bound, math.ceil(value) if self._whole else value))


def _dearest(problem: LocationRouting) -> float:
    """No solution costs more."""
    m = problem.n_sites

    def most(costs: Floats) -> float:
        return float(np.max(costs, axis=1, where=np.isfinite(costs), initial=0).sum())

    opening = sum(max(0, *(size.cost for size in menu)) for menu in problem.sizes)
    assignment = 0 if problem.assignment_cost is None else most(problem.assignment_cost)
    travel = most(problem.travel[m:]) + most(problem.travel[:m, m:].T)
    return opening + assignment + travel + problem.route_cost * problem.n_customers
