"""The best bound on a location-routing problem that we can get in the time."""

import dataclasses

from lrmodels.methods.registry import list_methods
from lrmodels.methods.run import Run
from lrmodels.methods.solving import delegate
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.routing.simple_bound import simple_bound

_MOST_ARCS = 100_000


def bound_routing(problem: LocationRouting, run: Run) -> None:
    """The simple bound at once. Then the strongest model that is small enough branches for the time left."""
    run.prove(simple_bound(problem))
    fitting = {method.name for method in list_methods(problem)}
    if "lr1" in fitting and problem.n_sites * problem.n_customers**2 <= _MOST_ARCS:
        delegate(
            "lr1", problem, dataclasses.replace(run, bound_only=False), parameters={"strengthened": True}
        )
