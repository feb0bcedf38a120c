"""`auto`: for each problem type, the best use of the budget that we know."""

from lrmodels.methods.run import Run
from lrmodels.methods.solving import delegate
from lrmodels.problems.routing.problem import LocationRouting


def routing(problem: LocationRouting, run: Run) -> None:
    """The engine gets the whole budget."""
    delegate("ruin-recreate", problem, run)
