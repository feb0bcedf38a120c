"""The bounds. Importing this loads neither numba nor Pyomo."""

from lrmodels.methods.method import Method
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation

METHODS = (
    Method(
        name="lagrangian",
        problem=UncapacitatedLocation,
        kind="bound",
        summary="the value of the strong LP, by the volume algorithm",
        function="bounds.uncapacitated.lagrangian:bound",
    ),
)
