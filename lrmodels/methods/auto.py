"""`auto`: for each problem type, the best use of the budget that we know."""

from lrmodels.methods.routing_bound import bound_routing
from lrmodels.methods.run import Run
from lrmodels.methods.solving import delegate
from lrmodels.problems.routing.problem import LocationRouting


def routing(problem: LocationRouting, run: Run) -> None:
    """The engine gets the whole budget, unless only a bound is wanted."""
    if run.bound_only:
        bound_routing(problem, run)
    else:
        delegate("ruin-recreate", problem, run)
