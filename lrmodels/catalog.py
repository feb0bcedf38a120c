"""The methods that live in `lrmodels` itself. Importing this loads neither numba nor Pyomo."""

from lrmodels.methods.method import Method
from lrmodels.problems.routing.problem import LocationRouting

METHODS = (
    Method(
        name="auto",
        problem=LocationRouting,
        kind="default",
        summary="the best that we have; for now, ruin-recreate",
        function="lrmodels.methods.auto:routing",
    ),
)
