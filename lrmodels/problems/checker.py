"""The one door to each problem type's checker and simple proofs of infeasibility."""

from lrmodels.errors import InputError
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.capacitated.checker import check_capacitated
from lrmodels.problems.capacitated.infeasibility import capacitated_obstacles
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution
from lrmodels.problems.routing.checker import check_routing
from lrmodels.problems.routing.infeasibility import routing_obstacles
from lrmodels.problems.routing.problem import LocationRouting, RoutingSolution
from lrmodels.problems.uncapacitated.checker import check_uncapacitated
from lrmodels.problems.uncapacitated.infeasibility import uncapacitated_obstacles
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation, UncapacitatedSolution
from lrmodels.problems.verdict import Verdict


def check(problem: Problem, solution: Solution) -> Verdict:
    """The violations and the cost of a solution."""
    if isinstance(problem, LocationRouting) and isinstance(solution, RoutingSolution):
        return check_routing(problem, solution)
    if isinstance(problem, UncapacitatedLocation) and isinstance(solution, UncapacitatedSolution):
        return check_uncapacitated(problem, solution)
    if isinstance(problem, CapacitatedLocation) and isinstance(solution, CapacitatedSolution):
        return check_capacitated(problem, solution)
    raise InputError(f"a {type(solution).__name__} is not a solution of this {problem.kind} problem")


def why_infeasible(problem: Problem) -> str | None:
    """A simple proof, in words, that the problem has no solution; None where there is no simple one."""
    fewest, most = problem.open_range
    if isinstance(problem, CapacitatedLocation) and not problem.demand.any():
        fewest = max(problem.min_open or 0, len(problem.must_open))  # nobody has to serve
    if fewest > most:
        return f"the number of open sites must be at least {fewest}, and can be at most {most}"
    if isinstance(problem, LocationRouting):
        return next(routing_obstacles(problem), None)
    if isinstance(problem, UncapacitatedLocation):
        return next(uncapacitated_obstacles(problem), None)
    if isinstance(problem, CapacitatedLocation):
        return next(capacitated_obstacles(problem), None)
    return None
