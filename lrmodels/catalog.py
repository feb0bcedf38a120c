"""The methods that live in `lrmodels` itself. Importing this loads neither numba nor Pyomo."""

from lrmodels.methods.method import Method
from lrmodels.problems.features import ALL_FEATURES, Feature
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation

_ONE_ROUTE_A_SITE = ALL_FEATURES - {Feature.SEVERAL_ROUTES, Feature.SIZES}

METHODS = (
    Method(
        name="auto",
        problem=LocationRouting,
        kind="default",
        summary="the best that we have; for now, ruin-recreate",
        function="lrmodels.methods.auto:routing",
    ),
    Method(
        name="lr1",
        problem=LocationRouting,
        kind="model",
        summary="one path for each site in an auxiliary network, with lazy capacity-subtour cuts",
        function="lrmodels.models.routing.lr1:FORMULATION",
        features=_ONE_ROUTE_A_SITE,
        parameters="lrmodels.models.routing.lr1:Parameters",
    ),
    Method(
        name="ulp",
        problem=UncapacitatedLocation,
        kind="model",
        summary="the assignment MIP, in its strong or its aggregated form",
        function="lrmodels.models.uncapacitated.ulp:FORMULATION",
        parameters="lrmodels.models.uncapacitated.ulp:Parameters",
    ),
)
