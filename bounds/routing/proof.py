"""How much is left to prove, and what has been."""

import math

from lrmodels.methods.run import Run
from lrmodels.problems.routing.limits import cost_ceiling
from lrmodels.problems.routing.problem import LocationRouting, RoutingSolution

_CLOSE_ENOUGH = 2e-7
"""No solution is looked for that is better than the best by less than this share."""


class Proof:
    def __init__(self, problem: LocationRouting, run: Run) -> None:
        self._problem, self._run = problem, run
        self._ceiling = 2 * cost_ceiling(problem) or 1.0

    @property
    def cutoff(self) -> float:
        """Solutions of this cost or more are not looked for. It never rises."""
        cost = self._run.record.cost
        if cost is None:
            return self._ceiling
        close = cost - _CLOSE_ENOUGH * abs(cost)
        return min(close, cost - 0.999) if self._problem.whole_costs else close

    def reach(self, bound: float) -> None:
        """Takes a bound on the solutions that cost less than the cutoff. It allows for rounding errors."""
        bound = min(bound, self.cutoff)
        if bound == self._ceiling:
            self._run.prove_infeasible("a complete search shows that no routes keep all the rules")
        elif bound > -math.inf:
            self._run.record.prove_rigorous(bound)

    def offer(self, solution: RoutingSolution | None) -> None:
        """Passes it on if it is a solution. If not, that is no violation for the user to see."""
        if solution is not None:
            self._run.record.offer(solution, tentative=True)
