"""The best bound on a location-routing problem that we can get in the time."""

import dataclasses

from lrmodels.methods.registry import list_methods
from lrmodels.methods.run import Run
from lrmodels.methods.solving import delegate
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.routing.route_count import count_routes
from lrmodels.problems.routing.simple_bound import simple_bound

_COLUMNS_A_SECOND = 4000
"""A model of this many variables for each second of the limit leaves half of the time to the solver."""
_MOST_COLUMNS = 250_000


def bound_routing(problem: LocationRouting, run: Run) -> None:
    """The simple bound at once. Then the strongest model that is small enough branches for the time left."""
    run.prove(simple_bound(problem))
    if model := _strongest_model(problem, min(_COLUMNS_A_SECOND * run.budget.seconds, _MOST_COLUMNS)):
        delegate(
            model, problem, dataclasses.replace(run, bound_only=False), parameters={"strengthened": True}
        )


def _strongest_model(problem: LocationRouting, columns: float) -> str | None:
    arcs = problem.n_sites * problem.n_customers**2
    if arcs <= columns and any(method.name == "lr1" for method in list_methods(problem)):
        return "set-partitioning" if count_routes(problem).routes <= columns / 4 else "lr1"
    if count_routes(problem).routes <= columns:
        return "set-partitioning"
    return "three-index" if 3 * problem.n_customers**3 <= columns else None
