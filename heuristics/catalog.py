"""The searches. Importing this does not load numba."""

from lrmodels.methods.method import Method
from lrmodels.problems.routing.problem import LocationRouting

METHODS = (
    Method(
        name="ruin-recreate",
        problem=LocationRouting,
        kind="engine",
        summary="a race of site sets, each annealed by ruin and recreate",
        function="heuristics.routing.ruin_recreate.engine:search",
        parameters="heuristics.routing.ruin_recreate.parameters:Parameters",
    ),
)
